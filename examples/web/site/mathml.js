// Typesets the library's text formulas as MathML, which browsers draw with no script or font of ours.

/**
 * @param {string} tag
 * @param {...(Node | string)} children
 */
function node(tag, ...children) {
  const element = document.createElementNS("http://www.w3.org/1998/Math/MathML", tag);
  element.append(...children);
  return element;
}

/** About so many characters fit across a phone. */
const LINE_CHARACTERS = 26;

/**
 * Whether these have a sum in brackets, and are too long for a line unless that is broken.
 * @param {Element[]} elements
 */
function needBreaking(elements) {
  const length = elements.reduce((total, element) => total + (element.textContent ?? "").length, 0);
  return length > LINE_CHARACTERS && elements.some((element) => element.matches(".group, mrow:has(> .group)"));
}

/**
 * The pieces between which a line may break.
 * @param {Element} element
 * @returns {Element[]}
 */
const pieces = (element) => (needBreaking([element]) ? [...element.children].flatMap(pieces) : [element]);

/** @param {Element} element */
const hasTwoStoreys = (element) => element.matches("mfrac") || Boolean(element.querySelector("mfrac"));

/**
 * @param {Element[]} inside
 * @param {string} [pair] The opening and the closing bracket.
 */
function bracketed(inside, pair = "()") {
  const isTall = inside.some(hasTwoStoreys);
  const bracket = (/** @type {string} */ symbol) => {
    const element = node("mo", symbol);
    element.setAttribute("stretchy", "false");
    // Stretching needs a mathematics font, which many devices lack. A larger bracket needs none.
    if (isTall) element.classList.add("tall");
    return element;
  };
  return node("mrow", bracket(pair[0]), ...inside, bracket(pair[1]));
}

/**
 * An exponent or one side of a fraction. Its place holds it together, so a lone group loses its brackets.
 * @param {Element[]} factors
 */
function storey(factors) {
  if (factors.length === 0) return node("mn", "1");
  const isGroup = factors.length === 1 && factors[0].matches(".group");
  return node("mrow", ...(isGroup ? [...factors[0].children].slice(1, -1) : multiplied(factors)));
}

/**
 * Factors stand side by side, but for a dot before any that starts with a digit.
 * @param {Element[]} factors
 */
function multiplied(factors) {
  const needsDot = (/** @type {number} */ place) => place > 0 && /^\d/.test(factors[place].textContent ?? "");
  return factors.flatMap((factor, place) => (needsDot(place) ? [node("mo", "·"), factor] : [factor]));
}

/**
 * @param {Element[]} factors
 * @param {Element} denominator
 */
function quotient(factors, denominator) {
  const fraction = (/** @type {Element[]} */ above) => node("mfrac", storey(above), storey([denominator]));
  // No line can break inside a fraction.
  if (needBreaking(factors)) return [fraction([]), ...factors];
  if (!factors.some(hasTwoStoreys)) return [fraction(factors)];
  // A fraction goes beside a factor that has two storeys, not around it. Over a number it is a plain coefficient.
  const isAbove = (/** @type {Element} */ factor) => (denominator.matches("mn") ? factor.matches("mn") : !hasTwoStoreys(factor));
  const beside = factors.filter((factor) => !isAbove(factor));
  return [fraction(factors.filter(isAbove)), ...beside];
}

/**
 * A quotient on one line, for an exponent or a subscript, where two storeys would be too small to read.
 * @param {Element[]} factors
 * @param {Element} denominator
 */
function slashed(factors, denominator) {
  const slash = node("mo", "/");
  slash.setAttribute("lspace", "0");
  slash.setAttribute("rspace", "0");
  return [node("mrow", ...multiplied(factors), slash, denominator)];
}

/**
 * @param {string} name
 * @param {Element[]} operands
 */
function applied(name, operands) {
  const [first, second] = operands;
  switch (name) {
    case "binomial": {
      const stack = node("mfrac", first, second);
      stack.setAttribute("linethickness", "0");
      return bracketed([stack]);
    }
    case "harmonic":
      if (!second) return node("msub", node("mi", "H"), first);
      return node("msubsup", node("mi", "H"), first, bracketed([second]));
    case "floor":
      return bracketed([first], "⌊⌋");
    case "ceil":
      return bracketed([first], "⌈⌉");
    default: {
      const listed = operands.flatMap((operand) => [node("mo", ","), operand]).slice(1);
      return node("mrow", node("mi", name), bracketed(listed));
    }
  }
}

/**
 * @param {string} text One expression, with `+ - * / ^ !`, brackets and functions such as `binomial(a, b)`.
 * @returns {HTMLElement} One `math` element for each term, or each piece of a long one, so that it wraps.
 */
export function typeset(text) {
  const tokens = (text.match(/\d+|[a-z]+|\S/g) ?? []).reverse();
  const eat = (/** @type {string} */ token) => tokens.at(-1) === token && Boolean(tokens.pop());
  let scriptDepth = 0;

  /**
   * Reads what is set small, as an exponent or a subscript.
   * @template T
   * @param {() => T} read
   */
  function script(read) {
    scriptDepth++;
    const result = read();
    scriptDepth--;
    return result;
  }

  /** @returns {Element[]} */
  function sum() {
    const terms = [node("mrow", ...product())];
    while (tokens.at(-1) === "+" || tokens.at(-1) === "-") {
      const sign = node("mo", tokens.pop() === "+" ? "+" : "−");
      sign.setAttribute("form", "infix");
      terms.push(node("mrow", sign, ...product()));
    }
    return terms;
  }

  /** @returns {Element[]} */
  function product() {
    if (eat("-")) return [node("mo", "−"), ...product()];
    const divided = scriptDepth > 0 ? slashed : quotient;
    let factors = [power()];
    for (;;) {
      if (eat("*")) factors.push(power());
      else if (eat("/")) factors = divided(factors, power());
      else return multiplied(factors);
    }
  }

  /** @returns {Element} */
  function power() {
    const operand = atom();
    const base = eat("!") ? node("mrow", operand, node("mo", "!")) : operand;
    if (!eat("^")) return base;
    // A second superscript beside that of a harmonic number would read as part of it.
    const raised = base.matches("msubsup") ? bracketed([base]) : base;
    return node("msup", raised, storey([script(power)]));
  }

  /** A function's operands, and its closing bracket. */
  function operands() {
    const list = [node("mrow", ...sum())];
    while (eat(",")) list.push(node("mrow", ...sum()));
    eat(")");
    return list;
  }

  /** @returns {Element} */
  function atom() {
    if (eat("(")) {
      const group = bracketed(sum());
      group.classList.add("group");
      eat(")");
      return group;
    }
    const token = tokens.pop() ?? "";
    if (/\d/.test(token)) return node("mn", token);
    if (!eat("(")) return node("mi", token);
    return applied(token, token === "harmonic" ? script(operands) : operands());
  }

  const element = Object.assign(document.createElement("div"), { className: "mathematics" });
  element.append(...sum().flatMap(pieces).map((term) => node("math", term)));
  return element;
}
