// One form with its worker, its progress, its errors and its result.

import { find, fromTemplate } from "./dom.js";
import { output } from "./output.js";
import { reveal } from "./reveal.js";

/** @import { Content } from "./output.js" */
/** @import { Failure, Reply, Result } from "./worker.js" */

/**
 * How a result looks: a line about it, and its boxes.
 * @typedef {{ summary: string, boxes: Content[] }} View
 */

/** A job that ends sooner than this is not worth a scroll to its progress bar. */
const SLOW_MILLISECONDS = 300;

const NOT_LOADED = "the code for this could not be downloaded; check your connection, and try again";

export class Panel {
  /** @type {Worker | undefined} It outlives each job, so that its code loads once. */
  #worker;
  /** Whether the reader asked for this job. One that the page starts by itself must not scroll it. */
  #isAsked = false;
  /** @type {number | undefined} */
  #slowTimer;
  #section;
  #present;

  /**
   * @param {string} job The id of the section, and the worker's name for its job.
   * @param {(result: Result, values: Record<string, string>) => View} present
   */
  constructor(job, present) {
    this.#section = find(document, `#${job}`, HTMLElement);
    this.#present = present;
    this.#section.append(fromTemplate("panel"));
    this.#part("form").addEventListener("submit", (event) => {
      event.preventDefault();
      this.start({ isAsked: true });
    });
    this.#section.querySelector("select")?.addEventListener("change", () => this.start({ isAsked: true }));
    this.#section.addEventListener("input", () => this.#withdraw());
    this.#section.addEventListener("keydown", (event) => event.key === "Escape" && this.#cancel());
    this.#part(".cancel").addEventListener("click", () => this.#cancel());
  }

  get id() {
    return this.#section.id;
  }

  get fields() {
    return [...this.#section.querySelectorAll("input"), ...this.#section.querySelectorAll("select")];
  }

  start({ isAsked = false } = {}) {
    this.#isAsked = isAsked;
    clearTimeout(this.#slowTimer);
    this.#slowTimer = setTimeout(() => this.#reveal(this.#part(".working")), SLOW_MILLISECONDS);
    if (this.#isWorking()) this.#dropWorker();
    for (const error of this.#section.querySelectorAll(".error, .status")) error.textContent = "";
    for (const input of this.#section.querySelectorAll("input")) input.ariaInvalid = null;
    this.#part(".result").hidden = true;
    this.#part(".working").hidden = false;
    this.#setProgress(null);

    const fields = [...new FormData(find(this.#section, "form", HTMLFormElement))];
    const values = Object.fromEntries(fields.map(([name, value]) => [name, String(value)]));
    this.#worker ??= new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    this.#worker.onmessage = (/** @type {MessageEvent<Reply>} */ { data }) => {
      if ("progress" in data) this.#setProgress(data.progress);
      else if ("isUnloaded" in data) this.#crash(NOT_LOADED);
      else if ("failure" in data) this.#fail(data.failure);
      else this.#show(data.result, values);
    };
    this.#worker.onerror = ({ message }) => this.#crash(message ? `the calculation stopped: ${message}` : NOT_LOADED);
    this.#worker.postMessage({ job: this.#section.id, values });
  }

  /** Brings its progress, its error or its answer onto the screen, wherever the reader is. */
  showOutcome() {
    const error = this.#section.querySelector(".error:not(:empty)");
    const outcome = this.#part(this.#isWorking() ? ".working" : ".answer");
    (error?.closest(".field") ?? error ?? outcome).scrollIntoView({ block: "nearest" });
  }

  /** @param {string} selector */
  #part(selector) {
    return find(this.#section, selector, HTMLElement);
  }

  /** @param {Element} part */
  #reveal(part) {
    if (this.#isAsked) reveal(this.#section, part);
    this.#section.dispatchEvent(new Event("settled", { bubbles: true }));
  }

  #isWorking() {
    return !this.#part(".working").hidden;
  }

  /** @param {number | null} done The share that is done, if it is known. */
  #setProgress(done) {
    if (done === null) this.#part("progress").removeAttribute("value");
    else this.#part("progress").setAttribute("value", String(done));
  }

  /** A busy worker reads no messages, so the only way to stop it is to end it. */
  #dropWorker() {
    if (this.#worker) this.#worker.onmessage = null;
    this.#worker?.terminate();
    this.#worker = undefined;
  }

  /** @param {string} status */
  #finish(status) {
    clearTimeout(this.#slowTimer);
    if (document.activeElement === this.#part(".cancel")) this.#part("[type=submit]").focus();
    this.#part(".working").hidden = true;
    this.#part(".status").textContent = status;
  }

  #cancel() {
    if (!this.#isWorking()) return;
    this.#dropWorker();
    this.#finish("Cancelled.");
  }

  /** An answer, or a job under way, belongs to the input as it was. */
  #withdraw() {
    if (this.#isWorking()) this.#dropWorker();
    this.#finish("");
    this.#part(".result").hidden = true;
  }

  /**
   * A worker remembers a failed download, so the next job gets a new one.
   * @param {string} message
   */
  #crash(message) {
    this.#dropWorker();
    this.#fail({ field: "", message });
  }

  /** @param {Failure} failure */
  #fail(failure) {
    this.#finish("");
    this.#blame(failure);
  }

  /** @param {Failure} failure */
  #blame({ field, message }) {
    const id = `#${this.#section.id}-${field}`;
    const error = this.#part(field ? `${id}-error` : ".general");
    error.textContent = `${message[0].toUpperCase()}${message.slice(1)}.`;
    if (field) this.#part(id).ariaInvalid = "true";
    this.#reveal(error.closest(".field") ?? error);
  }

  /**
   * @param {Result} result
   * @param {Record<string, string>} values
   */
  #show(result, values) {
    const view = this.#present(result, values);
    const { milliseconds, failure } = result;
    const time = milliseconds < 1000 ? `${milliseconds.toFixed(1)} ms` : `${(milliseconds / 1000).toFixed(2)} s`;
    this.#finish(`${view.summary} · ${time}`);
    this.#part(".result").replaceChildren(...view.boxes.map((content) => output(content, this.#section.id)));
    this.#part(".result").hidden = false;
    if (failure) this.#blame(failure);
    else this.#reveal(this.#part(".answer"));
  }
}
