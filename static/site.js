// What every page gets from JavaScript. Search is loaded when it is first needed.

import { ROOT, debounce, element } from "./dom.js";

const search = () => import("./search.js");

// A page that has moved redirects without JavaScript too, but that loses the anchor.
const redirect = document.querySelector('meta[http-equiv="refresh"]')?.getAttribute("content")?.split("url=")[1];
if (redirect && location.hash) location.replace(redirect + location.hash);

/** Puts a copy button after each value that asks for one. @param {ParentNode} parent */
function addCopyButtons(parent) {
  for (const code of parent.querySelectorAll("code.copy")) {
    if (!code.nextElementSibling?.matches(".copier")) code.after(element("button", { type: "button", class: "copier", "aria-live": "polite" }, "Copy"));
  }
}

document.addEventListener("click", async ({ target: button }) => {
  const code = button instanceof HTMLElement && button.matches(".copier") && button.previousElementSibling;
  if (!code) return;
  try {
    await navigator.clipboard.writeText(code.textContent ?? "");
    button.textContent = "Copied";
  } catch {
    // There is no clipboard without https, so leave the value ready to be copied.
    getSelection()?.selectAllChildren(code);
    button.textContent = "Selected";
  }
  setTimeout(() => (button.textContent = "Copy"), 1500);
});

/** @typedef {{text: string, html: string}} Row */

/** @param {Element | null} table @returns {Row[]} */
const rowsOf = (table) =>
  [...(table?.querySelectorAll(":scope > tbody > tr") ?? [])].map((row) => ({
    text: [...row.children].map((cell) => cell.textContent).join(" ").toLowerCase(),
    html: row.outerHTML,
  }));

/** Fetches the rows of all of a table's pages. @param {HTMLTableElement} table */
async function allRows(table) {
  const { pages, first, more } = table.dataset;
  if (!pages) return rowsOf(table);
  const lists = await Promise.all(
    Array.from({ length: Number(pages) }, async (_, i) => {
      const response = await fetch(`./${i === 0 ? first : `${more}${i + 1}.html`}`);
      if (!response.ok) throw new Error(`page ${i + 1}: ${response.status}`);
      const text = await response.text();
      const start = text.indexOf(`<table id="${table.id}"`);
      const holder = element("template", {});
      // This is the site's own markup, in which every value is escaped.
      holder.innerHTML = text.slice(start, text.indexOf("</table>", start));
      return rowsOf(holder.content.firstElementChild);
    }),
  );
  return lists.flat();
}

const MAX_SHOWN = 1000;

/** Gives a table a filter that covers all its pages. @param {HTMLTableElement} table */
function addFilter(table) {
  const label = `Filter: ${table.dataset.filter}`;
  const input = element("input", { type: "search", "aria-label": label, placeholder: table.dataset.pages ? "Filter all pages" : "Filter" });
  const status = element("span", { class: "quiet", role: "status" });
  table.before(element("div", { class: "filter" }, input, status));
  const own = table.tBodies[0];
  const pager = table.nextElementSibling?.matches(".pager") ? table.nextElementSibling : null;
  /** @type {Promise<Row[]> | undefined} */
  let rows;
  const run = debounce(async (latest) => {
    const wanted = input.value.toLowerCase().split(/\s+/).filter(Boolean);
    let body = own;
    status.textContent = wanted.length ? "Filtering…" : "";
    try {
      if (wanted.length) {
        const all = await (rows ??= allRows(table));
        if (!latest()) return;
        const found = all.filter((row) => wanted.every((word) => row.text.includes(word)));
        body = element("tbody", {});
        body.innerHTML = found.slice(0, MAX_SHOWN).map((row) => row.html).join("");
        addCopyButtons(body);
        status.textContent = `${found.length} of ${all.length} rows${found.length > MAX_SHOWN ? `; the first ${MAX_SHOWN} are shown` : ""}`;
      }
    } catch {
      rows = undefined;
      status.textContent = "The other pages could not be loaded, so nothing is filtered.";
    }
    table.tBodies[0].replaceWith(body);
    pager?.toggleAttribute("hidden", body !== own);
  });
  input.addEventListener("input", () => run());
}

addCopyButtons(document);
for (const table of document.querySelectorAll("table")) if (table.dataset.filter) addFilter(table);

for (const link of document.querySelectorAll("header nav a")) {
  const section = /** @type {HTMLAnchorElement} */ (link).href.replace(/index\.html$/, "");
  if (section !== ROOT.href && location.href.startsWith(section)) link.setAttribute("aria-current", "true");
}

const forms = [...document.querySelectorAll("form")].filter((form) => form.matches(".search"));
for (const form of forms) {
  if (form.id === "query") search().then((module) => module.showResults(form));
  else form.addEventListener("input", () => search().then((module) => module.suggest(form)), { once: true });
}

document.addEventListener("keydown", (event) => {
  const typing = event.target instanceof Element && event.target.matches("input, select, textarea");
  if (event.key !== "/" || typing || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  const input = forms.at(-1)?.querySelector("input");
  input?.focus();
  input?.select();
});
