// Brings what a panel has to say onto the screen. On a phone it often lands below the edge.

/**
 * Whether the reader is still at a panel. A long job must not pull back someone who has moved on.
 * @param {HTMLElement} section
 */
function isAttended(section) {
  const focused = document.activeElement?.closest("section");
  if (focused && focused !== section) return false;
  const { top, bottom } = section.getBoundingClientRect();
  return bottom > 0 && top < innerHeight;
}

/**
 * Scrolls as little as will show a part of a panel.
 * @param {HTMLElement} section
 * @param {Element} part
 */
export function reveal(section, part) {
  if (!isAttended(section)) return;
  const behavior = matchMedia("(prefers-reduced-motion: reduce)").matches ? "instant" : "smooth";
  part.scrollIntoView({ block: "nearest", behavior });
}
