// The search box's suggestions, and the search page.

import { ROOT, debounce, element } from "./dom.js";
import { nearest, rank } from "./rank.js";
import { Shards } from "./shards.js";

/** @typedef {import("./shards.js").Hit} Hit */

const store = new Shards(new URL("search/", ROOT));
const PAGE_SIZE = 10;
const SUGGESTIONS = 7;

/** @param {number[]} ids */
const hits = (ids) => Promise.all(ids.map((id) => store.hit(id)));

/** A result's content, which starts with its name. @param {Hit} hit */
const describe = (hit) => [
  element("b", {}, hit.name),
  " ",
  element("span", { class: "tag" }, hit.kind === "package" ? hit.ecosystem : hit.kind.replace("license", "licence")),
  " ",
  element("span", { class: "quiet" }, hit.detail),
];

/** @param {Hit} hit */
const address = (hit) => new URL(hit.url, ROOT).href;

/** @param {KeyboardEvent} event */
const stepOf = (event) => ({ ArrowDown: 1, ArrowUp: -1 })[event.key] ?? 0;

/** Makes a search box suggest results while one types. @param {HTMLFormElement} form */
export function suggest(form) {
  const input = /** @type {HTMLInputElement} */ (form.querySelector("input"));
  const list = element("ul", { class: "suggestions", role: "listbox", "aria-label": "Suggestions", id: `suggestions-${[...document.forms].indexOf(form)}` });
  /** @type {Hit[]} */
  let shown = [];
  let chosen = -1;
  /** @param {Hit[]} found @param {number} at */
  const show = (found, at = -1) => {
    [shown, chosen] = [found, at];
    list.replaceChildren(...found.map((hit, i) => element("li", { role: "option", id: `${list.id}-${i}`, "aria-selected": String(i === at) }, ...describe(hit))));
    list.hidden = found.length === 0;
    input.setAttribute("aria-expanded", String(!list.hidden));
    if (at < 0) input.removeAttribute("aria-activedescendant");
    else input.setAttribute("aria-activedescendant", `${list.id}-${at}`);
  };
  const run = debounce(async (latest) => {
    // On a failure Enter still leads to the search page, which says what is wrong.
    const found = await rank(store, { text: input.value }).then((ids) => hits(ids.slice(0, SUGGESTIONS))).catch(() => []);
    // Arrow keys can be quicker than the network, so what they chose stays chosen.
    if (latest() && document.activeElement === input) show(found, found.findIndex((hit) => hit.url === shown[chosen]?.url));
  });
  form.append(list);
  for (const [name, value] of [["role", "combobox"], ["aria-autocomplete", "list"], ["aria-controls", list.id]]) input.setAttribute(name, value);
  input.addEventListener("input", () => {
    show(shown);
    run();
  });
  input.addEventListener("blur", () => show([]));
  input.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && shown.length) show([]);
    else if (stepOf(event) && shown.length) show(shown, ((chosen + 1 + stepOf(event) + shown.length + 1) % (shown.length + 1)) - 1);
    else if (event.key === "Enter" && chosen >= 0) location.href = address(shown[chosen]);
    else return;
    event.preventDefault();
  });
  list.addEventListener("mousedown", (event) => {
    event.preventDefault();
    const at = [...list.children].findIndex((item) => event.composedPath().includes(item));
    if (at >= 0) location.href = address(shown[at]);
  });
  show([]);
  run(0);
}

/** Says how a search came out. @param {number} count @param {string} text @param {boolean} narrowed */
function outcome(count, text, narrowed) {
  if (count > 0) return `${count.toLocaleString("en")} result${count > 1 ? "s" : ""}`;
  if (narrowed || !text) return "Nothing matches in this kind and ecosystem.";
  if (/^(cve|ghsa)-/i.test(text)) return `No published statement is about “${text}”. That does not mean that nothing is affected.`;
  return `No published SBOM lists “${text}”.`;
}

/** Runs the search page. @param {HTMLFormElement} form */
export function showResults(form) {
  const [list, status, more] = ["results", "status", "more"].map((id) => /** @type {HTMLElement} */ (document.getElementById(id)));
  const fields = ["q", "kind", "ecosystem"].map((name) => /** @type {HTMLInputElement} */ (form.elements.namedItem(name)));
  let limit = PAGE_SIZE;
  const run = debounce(async (latest) => {
    const [text, kind, ecosystem] = fields.map((field) => field.value);
    const query = new URLSearchParams(fields.filter((field) => field.value).map((field) => [field.name, field.value]));
    history.replaceState(null, "", `?${query}`);
    try {
      const exact = await rank(store, { text, kind, ecosystem });
      const instead = exact.length ? "" : await nearest(store, { text, kind, ecosystem });
      const ids = instead ? await rank(store, { text: instead, kind, ecosystem }) : exact;
      const found = await hits(ids.slice(0, limit));
      if (!latest()) return;
      const focused = list.contains(document.activeElement) && document.activeElement?.getAttribute("href");
      const links = found.map((hit) => element("a", { href: address(hit) }, ...describe(hit)));
      list.replaceChildren(...links.map((link) => element("li", {}, link)));
      links.find((link) => link.getAttribute("href") === focused)?.focus();
      more.hidden = ids.length <= limit;
      status.textContent = query.size === 0 ? "" : outcome(ids.length, text.trim(), Boolean(kind || ecosystem));
      if (instead) status.textContent = `Nothing matches all of “${text.trim()}”. These are the results for “${instead}”, whose pages list every version.`;
    } catch {
      list.replaceChildren();
      more.hidden = true;
      status.textContent = "The search index could not be loaded. Reload the page and try again.";
    }
  });
  const given = new URLSearchParams(location.search);
  for (const field of fields) field.value = given.get(field.name) ?? "";
  form.addEventListener("input", () => {
    limit = PAGE_SIZE;
    run();
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    run(0);
  });
  more.addEventListener("click", () => {
    limit += 2 * PAGE_SIZE;
    run(0);
  });
  document.addEventListener("keydown", (event) => {
    const stops = [fields[0], ...list.querySelectorAll("a")];
    const at = stops.findIndex((stop) => stop === document.activeElement);
    if (!stepOf(event) || (at < 0 && document.activeElement !== document.body)) return;
    event.preventDefault();
    stops[Math.max(at, 0) + stepOf(event)]?.focus();
  });
  if (given.size === 0) fields[0].focus();
  run(0);
}
