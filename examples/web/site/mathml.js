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

/** @param {Element[]} inside */
function bracketed(inside) {
  const isTall = inside.some((element) => element.matches("mfrac") || element.querySelector("mfrac"));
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
 * @param {string} text One expression in n, with `+ - * / ^`, brackets and `binomial(a, b)`.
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
    while (eat("*")) factors.push(...(/\d/.test(tokens.at(-1) ?? "") ? [node("mo", "·")] : []), power());
    if (!eat("/")) return factors;
    if (!factors.some((factor) => factor.querySelector("mfrac"))) return [node("mfrac", node("mrow", ...factors), power())];
    // A fraction goes beside a factor that has two storeys, not around it.
    const numerator = factors[0].matches("mn") ? factors.splice(0, 1) : [node("mn", "1")];
    return [node("mfrac", ...numerator, power()), ...factors];
  }

  /** @returns {Element} */
  function power() {
    const base = atom();
    return eat("^") ? node("msup", base, atom()) : base;
  }

  /** @returns {Element} */
  function atom() {
    if (eat("(")) return bracketed(sum(")"));
    if (eat("binomial(")) {
      const stack = node("mfrac", node("mrow", ...sum(",")), node("mrow", ...sum(")")));
      stack.setAttribute("linethickness", "0");
      return bracketed([stack]);
    }
    return eat("n") ? node("mi", "n") : node("mn", tokens.pop() ?? "");
  }

  const element = Object.assign(document.createElement("div"), { className: "mathematics" });
  element.append(...sum().map((term) => node("math", term)));
  return element;
}
