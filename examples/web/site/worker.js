// Runs the library, one job at a time, away from the page.

/**
 * @typedef {object} Result
 * @property {string[]} lines
 * @property {number} milliseconds
 * @property {boolean} [empty] Whether a sum's range is empty.
 * @property {boolean} [hasIndexN] Whether a sum's term has n for its index.
 * @property {string} [latex]
 * @property {string} [modulus] That of a formula, or nothing.
 * @property {Steps} [steps]
 * @property {Failure} [failure] Why a row comes without its steps.
 */
/** @typedef {Omit<import("./pkg/powers_plain.js").Steps, "free" | symbol>} Steps */
/** @typedef {{ field: string, message: string }} Failure */
/** @typedef {{ progress: number | null } | { result: Result } | { failure: Failure } | { isUnloaded: true }} Reply */
/** @typedef {{ job: string, values: Record<string, string> }} Request */

/** @param {Reply} reply */
const send = (reply) => postMessage(reply);

Object.assign(globalThis, { reportProgress: (/** @type {number} */ progress) => send({ progress }) });

/** A module with one function that has a local of type v128. It is valid just where the browser has simd128. */
const PROBE = new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 3, 2, 1, 0, 10, 6, 1, 4, 1, 1, 123, 11]);

const hasVectors = WebAssembly.validate(PROBE);

class DownloadError extends Error {}

/**
 * A module with its wasm, which is fetched only the first time.
 * @template {{ default: () => Promise<unknown> }} Module
 * @param {Promise<Module>} loading
 */
async function started(loading) {
  try {
    const module = await loading;
    await module.default();
    return module;
  } catch (cause) {
    // That is how both `import` and `fetch` fail.
    throw cause instanceof TypeError ? new DownloadError() : cause;
  }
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
 * The library throws strings, as `field: message`.
 * @param {string} error
 * @returns {Failure}
 */
function readFailure(error) {
  const colon = error.indexOf(": ");
  return { field: error.slice(0, colon), message: error.slice(colon + 2) };
}

/** @param {import("./pkg/powers_plain.js").Printed} printed */
function readFormula(printed) {
  const result = { lines: [printed.text], latex: printed.latex, modulus: printed.modulus };
  printed.free();
  return result;
}

/** @param {import("./pkg/powers_plain.js").Steps} steps */
function readSteps(steps) {
  const { n, top, factorials, binomials, products, total } = steps;
  steps.free();
  return { n, top, factorials, binomials, products, total };
}

/**
 * A row, and for Stirling numbers the steps of the sum up to n. The row stands even if the steps fail.
 * @param {Powers} powers
 * @param {Record<string, string>} values
 */
function coefficients(powers, { power, form, n }) {
  const row = new powers.Row(power, form);
  const lines = row.numbers();
  try {
    if (form !== "stirling" || !n.trim()) return { lines };
    // The steps report no progress, and a full bar would look stuck.
    send({ progress: null });
    return { lines, steps: readSteps(row.stirlingSteps(n)) };
  } catch (error) {
    if (typeof error !== "string") throw error;
    return { lines, failure: readFailure(error) };
  } finally {
    row.free();
  }
}

/**
 * Loads what a job needs, and gives the job.
 * @param {Request} request
 * @returns {Promise<() => Omit<Result, "milliseconds">>}
 */
async function prepare({ job, values }) {
  const { power, form, n, from, modulus, digits } = values;
  const powers = await loadPowers();
  if (job === "row") return () => coefficients(powers, values);
  const isPlain = job === "formula" ? !from.trim() : !digits.trim() && !INFINITY.test(n) && !INFINITY.test(from);
  const needsTerms = !isPlain || powers.isTerm(power) || modulus.trim();
  const terms = needsTerms ? await loadTerms() : undefined;
  if (job === "formula") {
    return () => {
      if (!terms) return readFormula(powers.formula(power, form));
      const m = terms.plainPower(power, from, modulus);
      return readFormula(m ? powers.formula(m, form) : terms.formula(power, form, from, modulus));
    };
  }
  return () => {
    const answer = terms ? terms.sum(power, n, from, modulus, digits) : powers.sum(power, n, from);
    const result = { lines: [answer.digits], empty: answer.empty, hasIndexN: terms?.hasIndexN(power) };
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
    if (typeof error === "string") send({ failure: readFailure(error) });
    else if (error instanceof DownloadError) send({ isUnloaded: true });
    else reportError(error);
  }
});
