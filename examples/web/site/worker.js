// Runs the library, one job at a time, away from the page.

import init, { coefficients, formula, sum } from "./pkg/powersum_wasm.js";

/** @typedef {{ lines: string[], milliseconds: number, empty?: boolean }} Result */
/** @typedef {{ field: string, message: string }} Failure */
/** @typedef {{ progress: number } | { result: Result } | { failure: Failure }} Reply */
/** @typedef {{ job: string, values: Record<string, string> }} Request */

/** @param {Reply} reply */
const send = (reply) => postMessage(reply);

Object.assign(globalThis, { reportProgress: (/** @type {number} */ progress) => send({ progress }) });

const ready = init();

/**
 * @param {Request} request
 * @returns {Omit<Result, "milliseconds">}
 */
function run({ job, values }) {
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
    await ready;
    const start = performance.now();
    const result = run(event.data);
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
