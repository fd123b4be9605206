// Shows how a row of Stirling numbers makes a sum, term by term. The worker has done the arithmetic.

import { numberedList } from "./dom.js";

/** @import { Content } from "./output.js" */
/** @import { Steps } from "./worker.js" */

/** A folded list keeps this many terms at each end. */
const END_TERMS = 4;
/** Up to this many terms are not worth folding. */
const FOLDED_TERMS = 12;
/** The longest number that is shown whole, in the folded box and in the unfolded one. */
const FOLDED_DIGITS = 30;
const UNFOLDED_DIGITS = 240;
/** The folded box has room for more of the total, since that is the answer. */
const TOTAL_DIGITS = 120;

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
function node(tag, className, ...children) {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

/**
 * The two ends of a long number, with its length. The gap has no spaces, so that it reads as one factor.
 * @param {string} number
 * @param {number} room
 */
function shortened(number, room) {
  if (number.length <= room) return number;
  const end = Math.floor(room / 5);
  return `${number.slice(0, end)}…${number.slice(-end)} (${number.length.toLocaleString("en")}\u00a0digits)`;
}

/**
 * The steps in words, with each number cut to `room` digits.
 * @param {string[]} row s(m, 0) to s(m, m).
 * @param {Steps} steps
 * @param {number} room
 */
function wording(row, steps, room) {
  const m = row.length - 1;
  const count = steps.products.length;
  const cut = (/** @type {string} */ number) => shortened(number, room);

  const notes = [];
  if (count <= m) notes.push(`The terms with k > ${steps.n} are 0, since C(${steps.top}, k+1) is 0 there.`);
  if (m === 0) notes.push("The term counts 0^0 = 1 too, so 1 is taken off.");
  if (steps.n === "0") notes.push("With n = 0 there are no powers to add.");

  const total = shortened(steps.total, Math.max(room, TOTAL_DIGITS));
  return {
    heading: `Σ k! · s(${m}, k) · C(${cut(steps.top)}, k+1), for k = 0 to ${m}`,
    term(/** @type {number} */ k) {
      const factors = [steps.factorials[k], row[k], steps.binomials[k]];
      return `${factors.map(cut).join(" · ")} = ${cut(steps.products[k])}`;
    },
    notes,
    total: `${powers(cut(steps.n), m)} = ${total}`,
  };
}

/**
 * The sum of powers, written out.
 * @param {string} n
 * @param {number} m
 */
function powers(n, m) {
  if (n === "0") return "The empty sum";
  if (n === "1") return `1^${m}`;
  if (n === "2") return `1^${m} + 2^${m}`;
  return `1^${m} + … + ${n}^${m}`;
}

/**
 * @param {ReturnType<typeof wording>} words
 * @param {number[][]} runs The values of k to show, with a gap between one run and the next.
 */
function draw({ heading, term, notes, total }, runs) {
  const lists = runs.flatMap((run, place) => {
    const list = numberedList(run[0], runs.flat().at(-1) ?? 0);
    list.append(...run.map((k) => node("li", "", term(k))));
    if (place === 0) return [list];
    const hidden = run[0] - runs[place - 1].length;
    return [node("p", "gap", `… ${hidden.toLocaleString("en")} more terms …`), list];
  });
  return node(
    "div",
    "steps",
    node("p", "heading", heading),
    node("div", "terms", ...lists),
    ...notes.map((note) => node("p", "note", note)),
    node("p", "total", total),
  );
}

/**
 * @param {string[]} row s(m, 0) to s(m, m).
 * @param {Steps} steps
 * @returns {Content}
 */
export function stirlingSteps(row, steps) {
  const all = [...steps.products.keys()];
  const hasGap = all.length > FOLDED_TERMS;
  const runs = hasGap ? [all.slice(0, END_TERMS), all.slice(-END_TERMS)] : [all];
  const longest = Math.max(...steps.products.map((product) => product.length), steps.top.length);
  const isShortened = hasGap || longest > FOLDED_DIGITS;
  const unfolded = {
    label: Math.max(longest, steps.total.length) > UNFOLDED_DIGITS ? "Show more" : "Show all",
    draw: () => draw(wording(row, steps, UNFOLDED_DIGITS), [all]),
  };

  const whole = wording(row, steps, Infinity);
  const terms = all.map((k) => `k = ${k}: ${whole.term(k)}`);
  return {
    name: "steps",
    text: [whole.heading, ...terms, ...whole.notes, whole.total].join("\n"),
    folded: draw(wording(row, steps, FOLDED_DIGITS), runs),
    unfolded: isShortened ? unfolded : undefined,
  };
}
