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

const hasVectors = WebAssembly.validate(PROBE);

/**
 * A module with its wasm, which is fetched only the first time.
 * @template {{ default: () => Promise<unknown> }} Module
 * @param {Promise<Module>} loading
 */
async function started(loading) {
  const module = await loading;
  await module.default();
  return module;
}

/** @typedef {Omit<typeof import("./pkg/powers_plain.js"), "initSync">} Powers */
/** @typedef {Omit<typeof import("./pkg/terms_plain.js"), "initSync">} Terms */

/** @type {() => Promise<Powers>} */
const loadPowers = () => started(hasVectors ? import("./pkg/powers_simd.js") : import("./pkg/powers_plain.js"));

/** @type {() => Promise<Terms>} */
const loadTerms = () => started(hasVectors ? import("./pkg/terms_simd.js") : import("./pkg/terms_plain.js"));

/** No number has any of these in it. The module for terms reads the whole text. */
const INFINITY = /inf|oo|∞/i;

/**
 * Loads what a job needs, and gives the job.
 * @param {Request} request
 * @returns {Promise<() => Omit<Result, "milliseconds">>}
 */
async function prepare({ job, values: { power, form, n, from, modulus, digits } }) {
  const powers = await loadPowers();
  if (job === "row") return () => ({ lines: powers.coefficients(power, form) });
  const isPlain = job === "formula" ? !from.trim() : !digits.trim() && !INFINITY.test(n) && !INFINITY.test(from);
  const needsTerms = !isPlain || powers.isTerm(power) || modulus.trim();
  const terms = needsTerms ? await loadTerms() : undefined;
  if (job === "formula") {
    return () => {
      if (!terms) return { lines: [powers.formula(power, form)] };
      const m = terms.plainPower(power, from, modulus);
      return { lines: [m ? powers.formula(m, form) : terms.formula(power, form, from, modulus)] };
    };
  }
  return () => {
    const answer = terms ? terms.sum(power, n, from, modulus, digits) : powers.sum(power, n, from);
    const result = { lines: [answer.digits], empty: answer.empty };
    answer.free();
    return result;
  };
}

addEventListener("message", async (/** @type {MessageEvent<Request>} */ event) => {
  try {
    const run = await prepare(event.data);
    const start = performance.now();
    const result = run();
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
