// Keeps what is typed in the address, as in `#sum-power=3&sum-n=100`, for a reload or a link.
// The part after `#` never reaches the server.

/** @import { Panel } from "./panel.js" */
/** @typedef {HTMLInputElement | HTMLSelectElement} Field */

/** Browsers limit how often a page may change its address, so typing is saved after a pause. */
const PAUSE_MILLISECONDS = 300;

/** @param {Field} field */
const initial = (field) => (field instanceof HTMLSelectElement ? field.options[0].value : field.defaultValue);

/**
 * @param {Field} field
 * @param {string} value
 */
function accepts(field, value) {
  if (field instanceof HTMLInputElement) return true;
  return [...field.options].some((option) => option.value === value);
}

/**
 * Gives each field its value in the address, or else its initial one.
 * @param {Field[]} fields
 * @returns {boolean} Whether any of them changed.
 */
function restore(fields) {
  // In an address that is written by hand, the + of `k+1` is no space.
  const saved = new URLSearchParams(location.hash.slice(1).replaceAll("+", "%2B"));
  const before = fields.map((field) => field.value);
  for (const field of fields) {
    const value = saved.get(field.id);
    field.value = value !== null && accepts(field, value) ? value : initial(field);
  }
  return fields.some((field, place) => field.value !== before[place]);
}

/** @param {Field[]} fields */
function save(fields) {
  const changed = fields.filter((field) => field.value !== initial(field));
  const saved = new URLSearchParams(changed.map((field) => [field.id, field.value]));
  const address = new URL(location.href);
  address.hash = String(saved).replaceAll("+", "%20");
  if (address.href === location.href) return;
  try {
    history.replaceState(null, "", address);
  } catch {
    // A browser may refuse a very long address. The page works without it.
  }
}

/**
 * Starts the panels from the address, and from then on keeps the two in step.
 * @param {Panel[]} panels
 */
export function followAddress(panels) {
  /** @type {number | undefined} */
  let timer;
  const saveNow = () => {
    clearTimeout(timer);
    save(panels.flatMap((panel) => panel.fields));
  };
  addEventListener("submit", saveNow);
  addEventListener("change", saveNow);
  addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(saveNow, PAUSE_MILLISECONDS);
  });

  addEventListener("hashchange", () => {
    clearTimeout(timer);
    for (const panel of panels) {
      if (restore(panel.fields)) panel.start();
    }
  });
  for (const panel of panels) {
    restore(panel.fields);
    panel.start();
  }
}
