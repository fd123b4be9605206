// One form with its worker, its progress, its errors and its result.

/** @import { Failure, Reply, Result } from "./worker.js" */

/**
 * How a result looks. `unfolded` draws the long version, if there is one.
 * @typedef {object} View
 * @property {string} summary
 * @property {string} text What is copied and downloaded.
 * @property {Node | string} folded
 * @property {{ label: string, draw: () => Node | string }} [unfolded]
 */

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

export class Panel {
  /** @type {Worker | undefined} It outlives each job, so that its code loads once. */
  #worker;
  /** @type {View | undefined} */
  #view;
  #section;
  #present;

  /**
   * @param {string} job The id of the section, and the worker's name for its job.
   * @param {(result: Result, values: Record<string, string>) => View} present
   */
  constructor(job, present) {
    this.#section = find(document, `#${job}`, HTMLElement);
    this.#present = present;
    this.#section.append(find(document, "#panel", HTMLTemplateElement).content.cloneNode(true));
    this.#part("form").addEventListener("submit", (event) => {
      event.preventDefault();
      this.start();
    });
    this.#section.querySelector("select")?.addEventListener("change", () => this.start());
    this.#section.addEventListener("keydown", (event) => event.key === "Escape" && this.#cancel());
    this.#part(".cancel").addEventListener("click", () => this.#cancel());
    this.#part(".unfold").addEventListener("click", () => this.#draw(this.#part(".unfold").ariaExpanded !== "true"));
    this.#part(".copy").addEventListener("click", () => this.#copy());
    this.#part(".download").addEventListener("click", () => this.#download());
  }

  start() {
    if (this.#isWorking()) this.#dropWorker();
    for (const error of this.#section.querySelectorAll(".error, .status")) error.textContent = "";
    for (const input of this.#section.querySelectorAll("input")) input.ariaInvalid = null;
    this.#part(".result").hidden = true;
    this.#part(".working").hidden = false;
    this.#part("progress").removeAttribute("value");

    const fields = [...new FormData(find(this.#section, "form", HTMLFormElement))];
    const values = Object.fromEntries(fields.map(([name, value]) => [name, String(value)]));
    this.#worker ??= new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    this.#worker.onmessage = (/** @type {MessageEvent<Reply>} */ { data }) => {
      if ("progress" in data) find(this.#section, "progress", HTMLProgressElement).value = data.progress;
      else if ("failure" in data) this.#fail(data.failure);
      else this.#show(this.#present(data.result, values), data.result.milliseconds);
    };
    this.#worker.onerror = (event) => {
      this.#dropWorker();
      this.#fail({ field: "", message: `the calculation stopped: ${event.message ?? "its code did not load"}` });
    };
    this.#worker.postMessage({ job: this.#section.id, values });
  }

  /** @param {string} selector */
  #part(selector) {
    return find(this.#section, selector, HTMLElement);
  }

  #isWorking() {
    return !this.#part(".working").hidden;
  }

  /** A busy worker reads no messages, so the only way to stop it is to end it. */
  #dropWorker() {
    if (this.#worker) this.#worker.onmessage = null;
    this.#worker?.terminate();
    this.#worker = undefined;
  }

  /** @param {string} status */
  #finish(status) {
    if (document.activeElement === this.#part(".cancel")) this.#part("[type=submit]").focus();
    this.#part(".working").hidden = true;
    this.#part(".status").textContent = status;
  }

  #cancel() {
    if (!this.#isWorking()) return;
    this.#dropWorker();
    this.#finish("Cancelled.");
  }

  /** @param {Failure} failure */
  #fail({ field, message }) {
    this.#finish("");
    const id = `#${this.#section.id}-${field}`;
    this.#part(field ? `${id}-error` : ".general").textContent = `${message[0].toUpperCase()}${message.slice(1)}.`;
    if (field) this.#part(id).ariaInvalid = "true";
  }

  /**
   * @param {View} view
   * @param {number} milliseconds
   */
  #show(view, milliseconds) {
    const time = milliseconds < 1000 ? `${milliseconds.toFixed(1)} ms` : `${(milliseconds / 1000).toFixed(2)} s`;
    this.#finish(`${view.summary} · ${time}`);
    this.#view = view;
    this.#part(".copy").textContent = "Copy";
    this.#part(".result").hidden = false;
    this.#draw(false);
  }

  /** @param {boolean} open */
  #draw(open) {
    const { folded = "", unfolded } = this.#view ?? {};
    this.#part(".value").replaceChildren(open && unfolded ? unfolded.draw() : folded);
    const textContent = open ? "Fold" : unfolded?.label;
    Object.assign(this.#part(".unfold"), { hidden: !unfolded, textContent, ariaExpanded: String(open) });
  }

  async #copy() {
    try {
      await navigator.clipboard.writeText(this.#view?.text ?? "");
      this.#part(".copy").textContent = "Copied";
    } catch {
      this.#part(".general").textContent = "The browser would not let this page copy. Use Download.";
    }
  }

  #download() {
    const href = URL.createObjectURL(new Blob([`${this.#view?.text}\n`], { type: "text/plain" }));
    Object.assign(document.createElement("a"), { href, download: `powersum-${this.#section.id}.txt` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}
