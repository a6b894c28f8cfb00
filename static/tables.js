// Filters and sorts a long table over all its pages. The state is in the address, as in
// ?shipped=ssl&shipped.ecosystem=rpm&shipped.sort=-package

import { addCopyButtons, debounce, element } from "./dom.js";

const STEP = 1000;
/** The columns that get a list of their values to choose from. */
const FACETS = ["ecosystem", "scope", "license"];
/** The classes of tags that sort by what they mean, the most pressing first. */
const RANKS = ["critical", "high", "medium", "low", "affected", "under_investigation", "fixed", "not_affected"];
const VERSION = /(\d+(?:\.\d+)+)([-.~]?(?:alpha|beta|rc|pre|dev|snapshot))?/i;
const collator = new Intl.Collator("en", { numeric: true, sensitivity: "base" });

/** @param {Element | null} table */
const rowsOf = (table) => [...(table?.querySelectorAll(":scope > tbody > tr") ?? [])];

/** Fetches the rows of all of a table's pages. @param {HTMLTableElement} table @param {Element[]} own */
async function allRows(table, own) {
  const { pages, first, more } = table.dataset;
  if (!pages) return own;
  const lists = await Promise.all(
    Array.from({ length: Number(pages) }, async (_, i) => {
      const response = await fetch(`./${i === 0 ? first : `${more}${i + 1}.html`}`);
      if (!response.ok) throw new Error(`page ${i + 1}: ${response.status}`);
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      const rows = rowsOf(page.getElementById(table.id));
      // An anchor alone means the table's first page, which this need not be.
      for (const link of page.querySelectorAll("td a[href^='#']")) {
        if (!location.pathname.endsWith(`/${first}`)) link.setAttribute("href", `${first}${link.getAttribute("href")}`);
      }
      return rows;
    }),
  );
  return lists.flat();
}

/** The values that a cell has for a facet: each licence or scope, or its whole text. @param {Element} cell */
function valuesOf(cell) {
  const parts = [...cell.querySelectorAll("a, .tag:is(.shipped, .external, .upstream, .build)")];
  return (parts.length ? parts : [cell]).map((part) => part.textContent?.trim() ?? "").filter(Boolean);
}

/** What a cell sorts by. A cell with nothing to say has no key, and comes last. @param {Element} cell */
function keyOf(cell) {
  const text = cell.querySelector(":scope > small") ? "" : (cell.textContent ?? "").trim().replace(/(\d),(?=\d{3})/g, "$1");
  const rank = cell.firstElementChild?.matches("a") ? -1 : RANKS.findIndex((name) => cell.querySelector(`.tag.${name}`));
  // Within a class of severity, the higher score is the more pressing.
  const score = rank < RANKS.indexOf("affected") ? Number(cell.querySelector(".quiet")?.textContent) || 0 : 0;
  if (rank >= 0) return `${rank} ${Math.round(100 - 10 * score)} ${text}`;
  // What has no rank comes after what has, and 2.0-rc.1 before 2.0.
  return text && `${RANKS.length} ${text.replace(VERSION, (_, number, early) => `${number} ${early ? `0${early}` : 1}`)}`;
}

/**
 * Sorts rows by a column. The rows of versions and of releases come newest first, in an order
 * that their text does not show.
 * @param {Element[]} rows @param {number} at @param {number} direction @param {boolean} newestFirst
 */
function sorted(rows, at, direction, newestFirst) {
  if (newestFirst) return direction > 0 ? rows.toReversed() : rows;
  return rows
    .map((row) => ({ row, key: keyOf(row.children[at]) }))
    .sort((a, b) => Number(!a.key) - Number(!b.key) || direction * collator.compare(a.key, b.key))
    .map(({ row }) => row);
}

/** Fills a list of choices, and keeps what is chosen. @param {HTMLSelectElement} select @param {string[]} values */
function offer(select, values) {
  const chosen = select.value;
  const distinct = [...new Set([...values, chosen])].filter(Boolean).sort(collator.compare);
  select.replaceChildren(select.options[0], ...distinct.map((value) => new Option(value, value)));
  select.value = chosen;
}

/** Gives a table its filter, its lists of values and its sorting. @param {HTMLTableElement} table */
export function addControls(table) {
  const name = table.id.replace(/-rows$/, "");
  const headings = [...table.querySelectorAll("th")];
  const columns = headings.map((th, i) => ({ th, at: i, label: th.textContent ?? "", name: th.dataset.column ?? String(i) }));
  const own = table.tBodies[0];
  const ownRows = rowsOf(table);
  const pager = table.nextElementSibling?.matches(".pager") ? table.nextElementSibling : null;
  /** @type {Promise<Element[]> | undefined} */
  let loading;
  const load = () => (loading ??= allRows(table, ownRows));
  const given = new URLSearchParams(location.search);

  const input = element("input", {
    type: "search", name, "aria-label": `Filter: ${table.dataset.filter}`, placeholder: pager ? "Filter all pages" : "Filter",
  });
  input.value = given.get(name) ?? "";
  const facets = columns.filter((column) => FACETS.includes(column.name)).map((column) => {
    const select = element("select", { name: `${name}.${column.name}`, "aria-label": column.label }, new Option(`${column.label}: any`, ""));
    const chosen = given.get(select.name);
    if (chosen) select.append(new Option(chosen, chosen, true, true));
    /** @param {Element[]} rows */
    const fill = (rows) => offer(select, rows.flatMap((row) => valuesOf(row.children[column.at])));
    fill(ownRows);
    if (pager) {
      for (const event of ["pointerenter", "focus"]) select.addEventListener(event, () => load().then(fill, () => {}), { once: true });
    }
    return { select, at: column.at };
  });
  // A narrow screen has no headings to click, and shows this in their place.
  const order = element("select", { class: "order", name: `${name}.sort`, "aria-label": "Order" }, new Option("Order: as listed", ""));
  for (const column of columns) order.append(new Option(`${column.label} ↑`, column.name), new Option(`${column.label} ↓`, `-${column.name}`));
  order.value = given.get(order.name) ?? "";
  const fields = [input, ...facets.map(({ select }) => select), order];
  const status = element("span", { class: "quiet", role: "status" });
  const more = element("button", { type: "button", class: "more", hidden: "" }, "More rows");
  const controls = element("div", { class: "filter" }, ...fields, status);
  table.before(controls);
  (pager ?? table).after(more);

  // Where releases have periods of support, the supported ones come first instead.
  const newestFirst = ["versions", "releases"].includes(name) && !columns.some((column) => column.name === "support");
  /** @param {Element[]} rows */
  const choose = (rows) => {
    const words = input.value.toLowerCase().split(/\s+/).filter(Boolean);
    const found = rows.filter((row) => {
      const text = [...row.children].map((cell) => cell.textContent).join(" ").toLowerCase();
      const fits = facets.every(({ select, at }) => !select.value || valuesOf(row.children[at]).includes(select.value));
      return fits && words.every((word) => text.includes(word));
    });
    const column = columns.find((one) => one.name === order.value.replace(/^-/, ""));
    if (!column) return found;
    return sorted(found, column.at, order.value.startsWith("-") ? -1 : 1, column.at === 0 && newestFirst);
  };

  let limit = STEP;
  const run = debounce(async (latest) => {
    const active = fields.some((field) => field.value.trim());
    let body = own;
    let found = [];
    status.textContent = active ? "Filtering…" : "";
    try {
      if (active) {
        const all = await load();
        if (!latest()) return;
        found = choose(all);
        body = element("tbody", {}, ...found.slice(0, limit).map((row) => document.importNode(row, true)));
        addCopyButtons(body);
        status.textContent = `${found.length} of ${all.length} rows${found.length > limit ? `; the first ${limit} are shown` : ""}`;
      }
    } catch {
      loading = undefined;
      status.textContent = "The other pages could not be loaded, so nothing is filtered.";
    }
    table.tBodies[0].replaceWith(body);
    pager?.toggleAttribute("hidden", body !== own);
    more.hidden = found.length <= limit;
    for (const column of columns) {
      const direction = { [column.name]: "ascending", [`-${column.name}`]: "descending" }[order.value];
      if (direction) column.th.setAttribute("aria-sort", direction);
      else column.th.removeAttribute("aria-sort");
    }
  });

  /** @param {number} [delay] */
  const changed = (delay) => {
    const address = new URL(location.href);
    for (const field of fields) {
      if (field.value) address.searchParams.set(field.name, field.value);
      else address.searchParams.delete(field.name);
    }
    history.replaceState(null, "", address);
    limit = STEP;
    run(delay);
  };
  controls.addEventListener("input", ({ target }) => changed(target === input ? undefined : 0));
  more.addEventListener("click", () => {
    limit += STEP;
    run(0);
  });
  for (const column of columns) {
    const button = element("button", { type: "button" }, column.label);
    column.th.replaceChildren(button);
    button.addEventListener("click", () => {
      order.value = { [column.name]: `-${column.name}`, [`-${column.name}`]: "" }[order.value] ?? column.name;
      changed(0);
    });
  }
  if (fields.some((field) => field.value)) {
    table.closest("details")?.setAttribute("open", "");
    run(0);
  }
}
