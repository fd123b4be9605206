// The three panels, and how each presents its result.

import { followAddress } from "./address.js";
import { find, numberedList } from "./dom.js";
import { fold } from "./fold.js";
import { typeset } from "./mathml.js";
import { Panel } from "./panel.js";
import { stirlingSteps } from "./stirling.js";

const FOLDED_CHARACTERS = 240;
const FOLDED_ENTRIES = 40;
/** More than these would stall the page in layout. Copy and Download always give everything. */
const UNFOLDED_CHARACTERS = 100_000;
const TYPESET_CHARACTERS = 20_000;

/**
 * @param {number} count
 * @param {string} noun
 */
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string} text */
function foldable(text) {
  const label = text.length > UNFOLDED_CHARACTERS ? "Show more" : "Show all";
  const unfolded = text.length > FOLDED_CHARACTERS ? { label, draw: () => fold(text, UNFOLDED_CHARACTERS) } : undefined;
  return { text, folded: fold(text, FOLDED_CHARACTERS), unfolded };
}

/**
 * @param {string[]} entries
 * @param {number} start
 */
function list(entries, start) {
  const element = numberedList(start, start + entries.length - 1);
  for (const entry of entries) element.appendChild(document.createElement("li")).append(fold(entry, FOLDED_CHARACTERS));
  return element;
}

/**
 * The digits of a rounded value, without its exponent and its leading zeros.
 * @param {string} text
 */
const significant = (text) => text.replace(/e.*|[-.]/g, "").replace(/^0+/, "");

const sumPanel = new Panel("sum", ({ lines: [text], empty, hasIndexN }, { digits }) => {
  const isRounded = digits.trim() && text !== "0";
  const length = isRounded
    ? `Rounded to ${counted(significant(text).length, "digit")}`
    : counted(text.replace(/[-/]/g, "").length, "digit");
  const notes = [length, empty && "the range is empty", hasIndexN && "n was taken as the index, since the term has no k"];
  return { summary: notes.filter(Boolean).join(" · "), boxes: [foldable(text)] };
});

const formulaPanel = new Panel("formula", ({ lines: [formula], latex: bare, modulus }) => {
  const text = modulus ? `Mod(${formula}, ${modulus})` : formula;
  const latex = modulus ? `${bare} \\pmod{${modulus}}` : bare;
  if (text.length > TYPESET_CHARACTERS) return { summary: "Too long to typeset", boxes: [{ ...foldable(text), latex }] };
  const folded = typeset(formula);
  if (modulus) folded.append(Object.assign(document.createElement("span"), { textContent: `(mod\u00a0${modulus})` }));
  return { summary: "Copy gives it as text", boxes: [{ text, latex, folded }] };
});

const rowPanel = new Panel("row", ({ lines, steps }, { form }) => {
  const start = Number(find(document, `#row option[value="${form}"]`, HTMLOptionElement).dataset.first ?? 0);
  const isLong = lines.length > FOLDED_ENTRIES;
  const row = {
    text: lines.join("\n"),
    folded: list(lines.slice(0, FOLDED_ENTRIES), start),
    unfolded: isLong ? { label: "Show all", draw: () => list(lines, start) } : undefined,
  };
  return {
    summary: `${counted(lines.length, "number")}, from k = ${start}${isLong ? `; the first ${FOLDED_ENTRIES} when folded` : ""}`,
    boxes: steps ? [row, stirlingSteps(lines, steps)] : [row],
  };
});

followAddress([sumPanel, formulaPanel, rowPanel]);
