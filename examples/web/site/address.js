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

/**
 * @param {Field[]} fields
 * @param {string | undefined} panel The one that the reader is at, to which a reload returns.
 */
function save(fields, panel) {
  const changed = fields.filter((field) => field.value !== initial(field));
  const saved = new URLSearchParams(changed.map((field) => [field.id, field.value]));
  const address = new URL(location.href);
  address.hash = String(saved).replaceAll("+", "%20");
  if (address.href === location.href && history.state?.panel === panel) return;
  try {
    history.replaceState({ panel }, "", address);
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
  const saveNow = (/** @type {Event} */ { target }) => {
    clearTimeout(timer);
    const panel = target instanceof Element ? target.closest("section")?.id : undefined;
    save(panels.flatMap((each) => each.fields), panel);
  };
  addEventListener("submit", saveNow);
  addEventListener("change", saveNow);
  addEventListener("input", (event) => {
    clearTimeout(timer);
    timer = setTimeout(saveNow, PAUSE_MILLISECONDS, event);
  });

  // Each answer that arrives moves those below it. So the panel that the address is about is shown
  // again after each, until the reader takes over.
  /** @type {Panel | undefined} */
  let linked;
  addEventListener("settled", () => linked?.showOutcome());
  for (const action of ["wheel", "pointerdown", "keydown", "focusin"]) {
    addEventListener(action, () => (linked = undefined), { passive: true });
  }

  addEventListener("hashchange", () => {
    clearTimeout(timer);
    const changed = panels.filter((panel) => restore(panel.fields));
    linked = changed[0];
    for (const panel of changed) panel.start();
  });
  const isTyped = (/** @type {Field} */ field) => field.value !== initial(field);
  for (const panel of panels) restore(panel.fields);
  linked = panels.find(({ id }) => id === history.state?.panel) ?? panels.find(({ fields }) => fields.some(isTyped));
  // The browser would go back to a place that it measured with all the answers on the page.
  if (linked) history.scrollRestoration = "manual";
  for (const panel of panels) panel.start();
}
