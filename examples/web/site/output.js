// One box of a result, with the buttons that unfold, copy and download it.

import { find, fromTemplate } from "./dom.js";

/**
 * What a box holds. `unfolded` draws the long version, if there is one.
 * @typedef {object} Content
 * @property {string} [name] Tells a panel's second box from its first.
 * @property {string} text What is copied and downloaded.
 * @property {string} [latex]
 * @property {Node | string} folded
 * @property {{ label: string, draw: () => Node | string }} [unfolded]
 */

/**
 * @param {string} text
 * @param {string} name
 */
function download(text, name) {
  const href = URL.createObjectURL(new Blob([`${text}\n`], { type: "text/plain" }));
  Object.assign(document.createElement("a"), { href, download: `powersum-${name}.txt` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * @param {Content} content
 * @param {string} job Names the downloaded file, unless the content has a name.
 */
export function output({ name, text, latex, folded, unfolded }, job) {
  const element = find(fromTemplate("output"), ".output", HTMLElement);
  const part = (/** @type {string} */ selector) => find(element, selector, HTMLElement);

  /** @param {boolean} open */
  function draw(open) {
    part(".value").replaceChildren(open && unfolded ? unfolded.draw() : folded);
    const textContent = open ? "Fold" : unfolded?.label;
    Object.assign(part(".unfold"), { hidden: !unfolded, textContent, ariaExpanded: String(open) });
  }

  /**
   * @param {string} button
   * @param {string} copied
   */
  async function copy(button, copied) {
    // The clipboard holds one text, so only one button may say that it was copied.
    for (const other of document.querySelectorAll(".copy")) other.textContent = "Copy";
    for (const other of document.querySelectorAll(".copy-latex")) other.textContent = "Copy LaTeX";
    try {
      await navigator.clipboard.writeText(copied);
      part(button).textContent = "Copied";
      part(".error").textContent = "";
    } catch {
      part(".error").textContent = "The browser would not let this page copy. Download gives the text.";
    }
  }

  if (name) part(".value").ariaLabel = name;
  part(".copy-latex").hidden = !latex;
  part(".unfold").addEventListener("click", () => draw(part(".unfold").ariaExpanded !== "true"));
  part(".copy").addEventListener("click", () => copy(".copy", text));
  part(".copy-latex").addEventListener("click", () => copy(".copy-latex", latex ?? ""));
  part(".download").addEventListener("click", () => download(text, name ?? job));
  draw(false);
  return element;
}
