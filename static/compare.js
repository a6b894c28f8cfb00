// The compare page: ?from=A&to=B, where A and B are the api URLs of two releases.

import { comparePackage, licenseOf } from "./diff.js";
import { ROOT, element } from "./dom.js";
import { addControls } from "./tables.js";

/** @typedef {import("./diff.js").Diff} Diff */
/** @typedef {import("./diff.js").Side} Side */
/** @typedef {import("./diff.js").Change} Change */
/** @typedef {import("./diff.js").Package} Package */
/** @typedef {{name: string, version: string, arch?: string, api: string}} Summary */
/** @typedef {Summary & {movedTo?: string, page: string, gaps?: unknown[], packages: {entry: string, scope: string}[]}} Release */

/** How many digits of an entry's id stand for its package. */
const PACKAGE_DIGITS = 7;
const FILTER_FROM = 12;

class UnknownRelease extends Error {}

/** @param {string} path */
async function load(path) {
  const response = await fetch(new URL(path, ROOT), { cache: "no-cache" });
  if (!response.ok) throw response.status === 404 && path.includes("/products/") ? new UnknownRelease() : new Error(path);
  return response.json();
}

/** The path of a release's JSON from the site's root. Nothing else is ever fetched. @param {string} given */
function pathOf(given) {
  const path = /(?:^|\/)(api\/v1\/products\/[\w-][\w.-]*\/[\w-][\w.-]*\.json)$/.exec(given.trim())?.[1];
  const elsewhere = /^https?:/i.test(given) && new URL(given).origin !== ROOT.origin;
  if (!path || elsewhere || path.endsWith("__changes.json")) throw new UnknownRelease();
  return path;
}

/** @param {Release} release */
function byPackage(release) {
  /** @type {Map<string, Release["packages"]>} */
  const groups = new Map();
  for (const item of release.packages) {
    const key = item.entry.slice(0, PACKAGE_DIGITS);
    groups.set(key, [...(groups.get(key) ?? []), item]);
  }
  return groups;
}

/** Compares two releases. It fetches only the data of packages that differ. @param {Release} from @param {Release} to */
export async function compare(from, to) {
  const [before, after] = [from, to].map(byPackage);
  /** @param {Release["packages"] | undefined} items */
  const print = (items) => items?.map((item) => item.entry + item.scope).join();
  const different = new Set([...before.keys(), ...after.keys()].filter((key) => print(before.get(key)) !== print(after.get(key))));
  const files = await Promise.all([...new Set([...different].map((key) => key.slice(0, 2)))].map((digits) => load(`api/v1/compare/${digits}.json`)));
  const packages = files.flatMap((file) => Object.entries(/** @type {Record<string, Package>} */ (file)));
  /** @type {Diff} */
  const diff = { added: [], removed: [], changed: [] };
  let missing = [...different].flatMap((key) => [before.get(key) ?? [], after.get(key) ?? []].flat()).length;
  for (const [, pkg] of packages.sort(([a], [b]) => (a < b ? -1 : 1))) {
    const key = Object.keys(pkg.entries)[0].slice(0, PACKAGE_DIGITS);
    if (!different.has(key)) continue;
    const [old, now] = [before, after].map((groups) =>
      (groups.get(key) ?? []).filter((item) => item.entry in pkg.entries).map((item) => ({ entry: pkg.entries[item.entry], scope: item.scope })));
    missing -= old.length + now.length;
    comparePackage(diff, pkg, old, now);
  }
  // The site was updated between two requests, and a part of the answer would be lacking.
  if (missing > 0) throw new Error("the releases and their entries do not fit");
  return diff;
}

/** @param {Side} side @param {string} text */
const link = (side, text) => element("a", { href: new URL(side.entry.page, ROOT).href }, text);

/** @param {string} scope */
const scopeTag = (scope) => element("span", { class: `tag ${scope}` }, scope);

/** A version for a narrow place. @param {string} version */
const short = (version) => (/^(sha\d+:)?[0-9a-f]{40,}$/.test(version) ? `${version.slice(0, version.indexOf(":") + 13)}…` : version || "no version");

/** @param {Side} side */
function nameCell(side) {
  const { digest, version, imageArch, name } = side.entry;
  const detail = [imageArch, digest && side.label !== version && `@${version.split(":")[1].slice(0, 7)}`].filter(Boolean).join(" ");
  return [link(side, name), ...(detail ? [" ", element("span", { class: "quiet" }, detail)] : [])];
}

/** @typedef {Record<string, (Node | string)[]>} Cells */

/** @param {Side} side @returns {Cells} */
const sideCells = (side) => ({ package: nameCell(side), version: [short(side.label)], scope: [scopeTag(side.scope)], license: [licenseOf(side)] });

/** @param {Change} change @param {string[]} texts @returns {Cells} */
const changeCells = ({ from, to }, texts) => ({
  package: nameCell(to),
  from: [link(from, texts[0])],
  to: [texts[1]],
  scope: from.scope === to.scope ? [scopeTag(to.scope)] : [scopeTag(from.scope), " → ", scopeTag(to.scope)],
});

/** The rows of each section. @param {Diff} diff @returns {Record<string, Cells[]>} */
function groups({ added, removed, changed }) {
  /** @param {(change: Change) => boolean} test */
  const some = (test) => changed.filter(test).map((change) => changeCells(change, change.labels.map(short)));
  return {
    added: added.map(sideCells),
    removed: removed.map(sideCells),
    upgraded: some((change) => change.direction === "upgrade"),
    downgraded: some((change) => change.direction === "downgrade"),
    replaced: some((change) => change.direction === "unordered"),
    relicensed: changed.filter((change) => change.license).map((change) => changeCells(change, [change.from, change.to].map(licenseOf))),
    rebuilt: some((change) => change.hash),
    rescoped: some((change) => change.from.scope !== change.to.scope),
  };
}

/** Fills the sections, and returns a link to each that has rows. @param {Diff} diff */
function show(diff) {
  return Object.entries(groups(diff)).flatMap(([id, rows]) => {
    const section = document.getElementById(id);
    const table = section?.querySelector("table");
    const count = section?.querySelector(".count");
    if (!section || !table || !count || rows.length === 0) return [];
    const title = section.querySelector("h2")?.textContent?.trim() ?? id;
    const columns = [...table.querySelectorAll("th")].map((th) => th.dataset.column ?? "");
    for (const cells of rows) {
      table.tBodies[0].append(element("tr", {}, ...columns.map((name) => element("td", name === "to" ? { class: "to" } : {}, ...(cells[name] ?? [])))));
    }
    count.textContent = rows.length.toLocaleString("en");
    section.hidden = false;
    if (rows.length >= FILTER_FROM) {
      table.dataset.filter = title;
      addControls(table);
    }
    return [element("a", { href: `#${id}` }, `${title}: ${count.textContent}`), " "];
  });
}

/** Names the sides that may hold more than they list. @param {Release[]} sides */
function showGaps(sides) {
  const note = document.getElementById("gaps");
  if (!note) return;
  const links = sides.filter((side) => side.gaps).map((side) =>
    element("a", { href: new URL(side.page, ROOT).href }, `${side.name} ${short(side.version)}`));
  note.querySelector("[data-sides]")?.append(...links.flatMap((one, i) => (i ? [", ", one] : [one])));
  note.hidden = links.length === 0;
}

/** Offers every release, by product. @param {HTMLSelectElement} select @param {Summary[]} releases */
function offer(select, releases) {
  select.append(new Option("Choose…", ""));
  let group = element("optgroup", {});
  for (const [i, release] of releases.entries()) {
    const folder = (/** @type {Summary} */ one) => one.api.split("/")[3];
    if (i === 0 || folder(release) !== folder(releases[i - 1])) group = select.appendChild(element("optgroup", { label: release.name }));
    group.append(new Option([release.name, short(release.version), release.arch].filter(Boolean).join(" "), release.api));
  }
}

/** Runs the page. @param {HTMLFormElement} form */
export async function start(form) {
  const status = /** @type {HTMLElement} */ (document.querySelector("#changes [role=status]"));
  const say = (/** @type {string} */ what) => (status.textContent = status.dataset[what] ?? "");
  const given = new URLSearchParams(location.search);
  const selects = [...form.querySelectorAll("select")];
  say("busy");
  try {
    const list = await load("api/v1/products.json");
    for (const select of selects) offer(select, [...list.products, ...list.components]);
    /** @type {(Release | undefined)[]} */
    const [from, to] = await Promise.all(selects.map(async (select) => {
      const address = given.get(select.name);
      const release = address ? await load(pathOf(address)) : undefined;
      select.value = release?.api ?? "";
      return release;
    }));
    if (from && to) {
      const links = show(await compare(from, to));
      showGaps([from, to]);
      if (links.length) status.replaceChildren(...links);
      else say("same");
    } else {
      // With one side given, the other starts at the release before it.
      if (to) selects[0].selectedIndex = selects[1].selectedIndex + Number(Boolean(selects[1].selectedOptions[0].nextElementSibling));
      say("choose");
    }
  } catch (error) {
    say(error instanceof UnknownRelease ? "unknown" : "failed");
  }
  status.dataset.done = "";
}
