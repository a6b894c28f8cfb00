// What every page gets from JavaScript. The rest is loaded where it is needed.

import { ROOT, addCopyButtons } from "./dom.js";

const search = () => import("./search.js");

// A page that has moved redirects without JavaScript too, but that loses the anchor.
const redirect = document.querySelector('meta[http-equiv="refresh"]')?.getAttribute("content")?.split("url=")[1];
if (redirect && location.hash) location.replace(redirect + location.hash);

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

addCopyButtons(document);
const tables = [...document.querySelectorAll("table")].filter((table) => table.dataset.filter);
if (tables.length) import("./tables.js").then((module) => tables.forEach(module.addControls));
const compare = document.querySelector("form#compare");
if (compare instanceof HTMLFormElement) import("./compare.js").then((module) => module.start(compare));

/** Opens the folds around what the address points at. */
function reveal() {
  const target = location.hash ? document.getElementById(location.hash.slice(1)) : null;
  const fold = target?.closest("details:not([open])");
  if (!fold) return;
  fold.setAttribute("open", "");
  target?.scrollIntoView();
}
addEventListener("hashchange", reveal);
reveal();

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
