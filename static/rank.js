// The ranking of index/rank.go, which explains it. A test holds the two together.

import { HASH, fold, identifiers, joined, words } from "./analyse.js";

/** @typedef {import("./shards.js").Shards} Store */
/** @typedef {Map<number, number>} Scores */
/** @typedef {{text: string, kind?: string, ecosystem?: string}} Query */

const SCORE = { name: 3000, identifier: 2000, alias: 1000, nameAndVersion: 500, wholeTag: 40, word: 10, prefix: 7, tag: 6, part: 4, typo: 3, release: 2, text: 2 };
const MIN_PART = 3;
const MAX_WORD = 32;
const MAX_TYPOS = 12;
const MAX_PARTS = 12;
const OPAQUE = /^(pkg[:%]|cpe:|urn:|https?:\/\/)/;
const VERSION_LIKE = /^v?\d/;
const ADVISORY = String.raw`((?:cve|ghsa|[a-z-]+-\d{4})[-:][^␣]+)`;
const STATUS = "(fixed|affected|not[_␣]affected|under[_␣]investigation)";
const ID_AND_STATUS = new RegExp(`^${ADVISORY}␣${STATUS}$|^${STATUS}␣${ADVISORY}$`);
const NAME_AND_VERSION = /^([^␣]+?)(?:[@:]|==?)(v?\d[^␣]*)$|^([^␣]+?)[-_](v?\d+\.[^␣]*)$/;

/** @param {Scores} scores @param {Iterable<[number, number]>} other */
function merge(scores, other) {
  for (const [id, score] of other) scores.set(id, Math.max(scores.get(id) ?? 0, score));
  return scores;
}

/** Gives each term's entries its score. @param {Store} store @param {[string, number][]} terms */
async function score(store, terms) {
  /** @type {Scores} */
  const scores = new Map();
  const lists = await Promise.all(terms.map(([term]) => store.get(term)));
  lists.forEach((ids, i) => merge(scores, ids.map((id) => [id, terms[i][1]])));
  return scores;
}

/** @param {string[]} terms @param {number} worth @returns {[string, number][]} */
const each = (terms, worth) => terms.map((term) => [term, worth]);

/** The entries that match all items. @param {Promise<Scores>[]} items */
async function every(items) {
  const [all = /** @type {Scores} */ (new Map()), ...rest] = await Promise.all(items);
  for (const found of rest) {
    for (const [id, sum] of all) {
      const more = found.get(id);
      if (more) all.set(id, sum + more);
      else all.delete(id);
    }
  }
  return all;
}

/** @param {string[]} a @param {string[]} b */
function oneTypo(a, b) {
  while (a.length && a[0] === b[0]) [a, b] = [a.slice(1), b.slice(1)];
  while (a.length && a.at(-1) === b.at(-1)) [a, b] = [a.slice(0, -1), b.slice(0, -1)];
  return Math.max(a.length, b.length) === 1 || (a.length === 2 && b.length === 2 && a[0] === b[1] && a[1] === b[0]);
}

/** @param {Store} store @param {string} text */
async function word(store, text) {
  const length = [...text].length;
  const found = await score(store, [[`w${text}!w`, SCORE.word], [`w${text}!m`, SCORE.text]]);
  if (/^\d*$/.test(text)) return found;
  const known = found.size > 0;
  const longer = length > 1 ? await store.scan(`w${text}`) : [];
  const terms = [
    ...each(longer.filter((term) => /![wj]$/.test(term)), SCORE.prefix),
    ...each(longer.filter((term) => term.endsWith("!s") && length >= MIN_PART), SCORE.part),
  ];
  if (!known && length >= MIN_PART && length <= MAX_WORD) {
    const near = (await store.vocabulary(text)).filter((term) => oneTypo([...text], [...term.slice(1, -2)]));
    terms.push(...each(near.sort().slice(0, MAX_TYPOS), SCORE.typo));
  }
  return merge(found, await score(store, terms));
}

/** @param {Store} store @param {string} text */
async function part(store, text) {
  const own = words(text);
  const found = await every(own.slice(0, MAX_PARTS).map((w) => word(store, w)));
  for (const [id, sum] of found) found.set(id, Math.max(1, Math.floor(sum / own.length)));
  const terms = each([`n${text}!g`], SCORE.tag);
  if (VERSION_LIKE.test(text)) {
    const wanted = "v" + text.replace(/^v/, "");
    terms.push([wanted, SCORE.word]);
    for (const separator of ".-+") {
      terms.push(...each(await store.scan(wanted.endsWith(separator) ? wanted : wanted + separator), SCORE.prefix));
    }
  }
  return merge(found, await score(store, terms));
}

/** @param {Store} store @param {string[]} texts */
async function parts(store, texts) {
  texts = texts.slice(0, MAX_PARTS).filter((text) => words(text).length > 0);
  const found = await every(texts.map((text) => part(store, text)));
  const name = texts.filter((text) => !VERSION_LIKE.test(text));
  if (name.length > 0 && name.length < texts.length) {
    for (const [i, source] of ["!a", "!n"].entries()) {
      for (const id of await store.get(`n${name.join("␣")}${source}`)) {
        const sum = found.get(id);
        if (sum) found.set(id, sum + (SCORE.nameAndVersion * (i + 1)) / 4);
      }
    }
  }
  return found;
}

/** @param {Store} store @param {string} text */
async function whole(store, text) {
  const { keys, prefix } = identifiers(text);
  const name = `n${fold(text)}`;
  /** @type {[string, number][]} */
  const terms = [[`${name}!n`, SCORE.name], [`${name}!a`, SCORE.alias], [`${name}!g`, SCORE.wholeTag]];
  for (const [i, key] of keys.entries()) {
    terms.push([`x${key}`, SCORE.identifier - i]);
    if (prefix) terms.push(...each(await store.scan(`x${key}`), SCORE.identifier - keys.length));
  }
  const found = await score(store, terms);
  if (found.size > 1 && keys[0].startsWith("cpe:")) {
    for (const id of await store.get("frelease!k")) {
      const sum = found.get(id);
      if (sum && sum < SCORE.name) found.set(id, sum + SCORE.release);
    }
  }
  return found;
}

/** @param {Store} store @param {string} text */
async function match(store, text) {
  const folded = fold(text);
  if (folded === "") return null;
  const pair = ID_AND_STATUS.exec(folded);
  if (pair) return score(store, [[`n${pair[1] ?? pair[4]}␣${pair[2] ?? pair[3]}!g`, SCORE.wholeTag]]);
  const tries = [whole(store, text)];
  if (OPAQUE.test(folded) || (HASH.test(folded) && folded.length >= 32)) return tries[0];
  tries.push(parts(store, folded.split("␣")));
  const split = NAME_AND_VERSION.exec(folded);
  if (split) tries.push(parts(store, [split[1] ?? split[3], split[2] ?? split[4]]));
  const found = (await Promise.all(tries)).reduce(merge);
  const short = joined(folded);
  if (found.size > 0 || short === folded) return found;
  return merge(await score(store, [[`w${short}!j`, SCORE.word]]), await word(store, short));
}

/** The ids of the entries that match a query, best first. @param {Store} store @param {Query} query */
export async function rank(store, query) {
  let found = await match(store, query.text);
  for (const [value, source] of [[query.kind, "!k"], [query.ecosystem, "!e"]]) {
    if (!value) continue;
    const allowed = await score(store, each([`f${fold(value)}${source}`, ...(value === "product" ? ["frelease!k"] : [])], 1));
    found = new Map([...(found ?? allowed)].filter(([id]) => allowed.has(id)));
  }
  return [...(found ?? [])].sort((a, b) => b[1] - a[1] || a[0] - b[0]).map(([id]) => id);
}

/** The first name in a query that has hits by itself, or "". @param {Parameters<typeof rank>[0]} store @param {Parameters<typeof rank>[1]} query */
export async function nearest(store, query) {
  for (const word of query.text.split(/\s+/).filter(Boolean)) {
    for (const name of [word, word.replace(/(.)(@|[-_]v?\d|[<>=~^]).*/, "$1")]) {
      const isName = name !== query.text && name.length > 2 && !/^[\d<>=~^]/.test(name);
      if (isName && !/^(cve|ghsa)-/i.test(word) && (await rank(store, { ...query, text: name })).length > 0) return name;
    }
  }
  return "";
}
