/** The site's root. */
export const ROOT = new URL("..", import.meta.url);

/**
 * Makes an element. Strings among its children stay text.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {...(Node | string)} children
 */
export function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/**
 * Returns a function that runs a task once its caller has paused. The task is
 * told whether it is still the latest, so a slow answer cannot replace a newer one.
 * @param {(latest: () => boolean) => unknown} task
 * @returns {(delay?: number) => void}
 */
export function debounce(task) {
  let turn = 0;
  return (delay = 120) => {
    const mine = ++turn;
    setTimeout(() => mine === turn && task(() => mine === turn), delay);
  };
}

/** Puts a copy button after each value that asks for one. @param {ParentNode} parent */
export function addCopyButtons(parent) {
  for (const code of parent.querySelectorAll("code.copy")) {
    if (code.nextElementSibling?.matches(".copier")) continue;
    code.after(element("button", { type: "button", class: "copier", "aria-live": "polite" }, "Copy"));
  }
}
