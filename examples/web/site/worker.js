// Runs the library, one job at a time, away from the page.

/** @typedef {{ lines: string[], milliseconds: number, empty?: boolean }} Result */
/** @typedef {{ field: string, message: string }} Failure */
/** @typedef {{ progress: number } | { result: Result } | { failure: Failure }} Reply */
/** @typedef {{ job: string, values: Record<string, string> }} Request */

/** @param {Reply} reply */
const send = (reply) => postMessage(reply);

Object.assign(globalThis, { reportProgress: (/** @type {number} */ progress) => send({ progress }) });

/** A module with one function that has a local of type v128. It is valid just where the browser has simd128. */
const PROBE = new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 3, 2, 1, 0, 10, 6, 1, 4, 1, 1, 123, 11]);

/** @typedef {Pick<typeof import("./pkg/plain.js"), "sum" | "formula" | "coefficients">} Library */

/** @returns {Promise<Library>} */
async function load() {
  const library = await (WebAssembly.validate(PROBE) ? import("./pkg/simd.js") : import("./pkg/plain.js"));
  await library.default();
  return library;
}

const ready = load();

/**
 * @param {Library} library
 * @param {Request} request
 * @returns {Omit<Result, "milliseconds">}
 */
function run({ coefficients, formula, sum }, { job, values }) {
  if (job !== "sum") {
    return { lines: (job === "formula" ? formula : coefficients)(values.power, values.form) };
  }
  const answer = sum(values.power, values.n, values.from, values.modulus);
  const result = { lines: [answer.digits], empty: answer.empty };
  answer.free();
  return result;
}

addEventListener("message", async (/** @type {MessageEvent<Request>} */ event) => {
  try {
    const library = await ready;
    const start = performance.now();
    const result = run(library, event.data);
    send({ result: { ...result, milliseconds: performance.now() - start } });
  } catch (error) {
    // The library throws strings. Anything else, such as running out of memory, ends this worker.
    if (typeof error !== "string") {
      reportError(error);
      return;
    }
    const colon = error.indexOf(": ");
    send({ failure: { field: error.slice(0, colon), message: error.slice(colon + 2) } });
  }
});
