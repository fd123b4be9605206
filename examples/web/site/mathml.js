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

/** @param {Element} element */
const hasTwoStoreys = (element) => element.matches("mfrac") || Boolean(element.querySelector("mfrac"));

/** @param {Element[]} inside */
function bracketed(inside) {
  const isTall = inside.some(hasTwoStoreys);
  const bracket = (/** @type {string} */ symbol) => {
    const element = node("mo", symbol);
    element.setAttribute("stretchy", "false");
    // Stretching needs a mathematics font, which many devices lack. A larger bracket needs none.
    if (isTall) element.classList.add("tall");
    return element;
  };
  return node("mrow", bracket("("), ...inside, bracket(")"));
}

/**
 * One side of a fraction. The bar holds it together, so a lone group loses its brackets.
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
  if (!factors.some(hasTwoStoreys)) return [fraction(factors)];
  // A fraction goes beside a factor that has two storeys, not around it. Over a number it is a plain coefficient.
  const isAbove = (/** @type {Element} */ factor) => (denominator.matches("mn") ? factor.matches("mn") : !hasTwoStoreys(factor));
  const beside = factors.filter((factor) => !isAbove(factor));
  return multiplied([fraction(factors.filter(isAbove)), ...beside]);
}

/**
 * @param {string} text One expression, with `+ - * / ^ !`, brackets and `binomial(a, b)`.
 * @returns {HTMLElement} One `math` element for each term, so that a long sum wraps.
 */
export function typeset(text) {
  const tokens = (text.match(/\d+|binomial\(|\S/g) ?? []).reverse();
  const eat = (/** @type {string} */ token) => tokens.at(-1) === token && Boolean(tokens.pop());

  /**
   * @param {string} [end]
   * @returns {Element[]}
   */
  function sum(end = "") {
    const terms = [node("mrow", ...product())];
    while (tokens.length > 0 && !eat(end)) {
      const sign = node("mo", tokens.pop() === "+" ? "+" : "−");
      sign.setAttribute("form", "infix");
      terms.push(node("mrow", sign, ...product()));
    }
    return terms;
  }

  /** @returns {Element[]} */
  function product() {
    if (eat("-")) return [node("mo", "−"), ...product()];
    const factors = [power()];
    while (eat("*")) factors.push(power());
    return eat("/") ? quotient(factors, power()) : multiplied(factors);
  }

  /** @returns {Element} */
  function power() {
    const operand = atom();
    const base = eat("!") ? node("mrow", operand, node("mo", "!")) : operand;
    return eat("^") ? node("msup", base, atom()) : base;
  }

  /** @returns {Element} */
  function atom() {
    if (eat("(")) {
      const group = bracketed(sum(")"));
      group.classList.add("group");
      return group;
    }
    if (eat("binomial(")) {
      const stack = node("mfrac", node("mrow", ...sum(",")), node("mrow", ...sum(")")));
      stack.setAttribute("linethickness", "0");
      return bracketed([stack]);
    }
    const token = tokens.pop() ?? "";
    return node(/\d/.test(token) ? "mn" : "mi", token);
  }

  const element = Object.assign(document.createElement("div"), { className: "mathematics" });
  element.append(...sum().map((term) => node("math", term)));
  return element;
}
