// The analyser of index/analyse.go, for queries. A test holds the two together.

const MAX_TEXT = 200;

/** Lowers case one character at a time, as Go does. @param {string} text */
const lower = (text) => [...text].map((c) => [...c.toLowerCase()][0]).join("");

/** Lowers a text's case, and makes one token of it. @param {string} text */
export const fold = (text) => [...lower(text).trim().split(/\s+/).join("␣")].slice(0, MAX_TEXT).join("");

/** @param {string} folded @returns {string[]} */
export const words = (folded) => folded.match(/[\p{L}\p{N}]+/gu) ?? [];

/** The last segment of a name, without its punctuation. @param {string} folded */
export const joined = (folded) => words(folded.slice(folded.lastIndexOf("/") + 1)).join("");

export const HASH = /^(?:[a-z0-9-]+(?::|=|␣)+)*([0-9a-f]{12,})$/;

/** The start of a hash, and the FNV-1a of all of it. @param {string} hex */
function hashKey(hex) {
  if (hex.length < 32) return hex.slice(0, 12);
  let sum = 0x811c9dc5;
  for (const c of hex) sum = Math.imul(sum ^ c.charCodeAt(0), 0x01000193);
  return hex.slice(0, 12) + (sum >>> 0).toString(16).padStart(8, "0");
}

/** @param {string} text @param {number} times */
function unescape(text, times) {
  try {
    for (let i = 0; i < times; i++) text = decodeURIComponent(text);
  } catch {
    // A stray % leaves the text as far as it was decoded.
  }
  return text;
}

/** @param {string} text */
function purlKeys(text) {
  if (text.startsWith("pkg%")) text = unescape(text, 3);
  let path = unescape(text.slice(4).split(/[?#]/)[0], 3).replace(/^\/+|\/+$/g, "");
  const keys = [];
  const at = path.lastIndexOf("@");
  if (at > 0 && path[at - 1] !== "/") {
    const hash = HASH.exec(path.slice(at + 1));
    if (hash && path.includes(":", at)) keys.push(hashKey(hash[1]));
    path = path.slice(0, at);
  }
  if (path.startsWith("pypi/")) path = path.replaceAll("_", "-");
  return [...keys, fold("pkg:" + path)];
}

/** @param {string} name */
function cpeFields(name) {
  /** @type {string[]} */
  let fields = [];
  if (name.startsWith("cpe:2.3:")) {
    fields = name.slice(8).replaceAll("\\:", "\0").split(":").map((f) => f.replaceAll("\\", "").replaceAll("\0", ":"));
  } else if (name.startsWith("cpe:/")) {
    fields = name.slice(5).split(":").map((f) => unescape(f, 1));
  }
  fields = fields.map((f) => (f === "*" ? "" : f));
  while (fields.at(-1) === "") fields.pop();
  return fields;
}

/**
 * The keys of a purl, CPE, hash or namespace, the most exact first. With prefix,
 * longer keys match too.
 * @param {string} text
 * @returns {{keys: string[], prefix: boolean}}
 */
export function identifiers(text) {
  text = lower(text).trim();
  if (/^pkg[:%]/.test(text)) return { keys: purlKeys(text), prefix: false };
  if (text.startsWith("cpe:")) return { keys: [fold(`cpe:${cpeFields(text).join(":")}:`)], prefix: true };
  const urn = /^urn:(?:cdx|uuid):([^/#]*)/.exec(text);
  if (urn) return { keys: [fold(urn[1])], prefix: false };
  const hash = HASH.exec(fold(text));
  if (hash) return { keys: [hashKey(hash[1])], prefix: hash[1].length < 32 };
  return { keys: [fold(text)], prefix: false };
}
