// Finding and making elements.

/**
 * @template {Element} T
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
export function find(parent, selector, type) {
  const element = parent.querySelector(selector);
  if (!(element instanceof type)) throw new Error(`the page has no ${selector}`);
  return element;
}

/**
 * A fresh copy of one of the page's templates.
 * @param {string} id
 */
export const fromTemplate = (id) => document.importNode(find(document, `#${id}`, HTMLTemplateElement).content, true);

/**
 * An empty list, with room for its longest label.
 * @param {number} start
 * @param {number} last
 */
export function numberedList(start, last) {
  const list = Object.assign(document.createElement("ol"), { start });
  list.style.setProperty("--label-digits", String(String(last).length));
  return list;
}
