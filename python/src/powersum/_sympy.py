"""A SymPy expression as the text of a term.

The text is written from the tree, with every operand in brackets. SymPy's own `str` will not do: it
drops brackets that an unevaluated tree needs, and its `I` and `f(k)` would read as products of letters.
"""

from __future__ import annotations

import string
from typing import Any

from . import _native
from ._options import current as _settings

# The text for each of SymPy's classes, with a place for each of its arguments.
TEMPLATES = {
    "Pow": "{}^{}",
    "binomial": "binomial({}, {})",
    "factorial": "factorial({})",
    "harmonic": "harmonic({}, {})",
    "floor": "floor({})",
    "ceiling": "ceil({})",
    "Mod": "mod({}, {})",
    "exp": "exp({})",
    "log": "log({})",
    "Pi": "pi",
    "Exp1": "e",
}

# In a text, e is a constant.
LETTERS = set(string.ascii_letters) - set("eE")

# An index that is named is written as this letter, whatever its name.
INDEX = "k"


def text(expression: Any, index: object, takes_floats: bool) -> str:  # noqa: ANN401
    """The text that has the expression's value for every value of its symbols. A float is its binary value."""
    symbols = expression.free_symbols
    letters = {symbol: _letter(symbol, index) for symbol in symbols if getattr(symbol, "is_Symbol", False)}
    written = _written(expression, letters, takes_floats)
    if len({str(symbol) for symbol in symbols}) < len(symbols):
        raise ValueError("the term has two different symbols with one name")
    return written


def _letter(symbol: object, index: object) -> str:
    name = str(symbol)
    if index is not None and name == str(index):
        return INDEX
    if index is not None and name not in ("n", "N"):
        raise ValueError(f"the term has the symbol {name}, which is neither its index nor n for the upper bound")
    if name not in LETTERS:
        raise ValueError(f"the term has the symbol {name}, but a symbol must be one letter other than e")
    return name


def _written(node: Any, letters: dict[Any, str], takes_floats: bool) -> str:  # noqa: ANN401
    def operand(child: Any) -> str:  # noqa: ANN401
        return f"({_written(child, letters, takes_floats)})"

    if getattr(node, "is_Float", False):
        if not takes_floats:
            raise TypeError(f"the term has the float {node} in it; write it as a fraction, or ask for digits")
        sign, mantissa, exponent, _ = node._mpf_
        return f"{'-' * sign}{_native.to_decimal(mantissa, _settings.get())}*2^({exponent})"
    if getattr(node, "is_Rational", False):
        numerator = _native.to_decimal(node.p, _settings.get())
        return numerator if node.q == 1 else f"{numerator}/{_native.to_decimal(node.q, _settings.get())}"
    if getattr(node, "is_Symbol", False):
        return letters[node]
    if getattr(node, "is_Add", False):
        return " + ".join(map(operand, node.args))
    if getattr(node, "is_Mul", False) or _is_reciprocal(node):
        # A divisor is written as one, since a power of -1 would nest the term one level deeper.
        factors = node.args if node.is_Mul else [node]
        signed = ["/" + operand(x.base) if _is_reciprocal(x) else "*" + operand(x) for x in factors]
        return ("1" + "".join(signed)).removeprefix("1*")

    # A user's own function may have the name of one of SymPy's.
    kind = type(node)
    if kind.__name__ not in TEMPLATES or not str(kind.__module__).startswith("sympy."):
        raise ValueError(
            f"the term has {node} in it, but may have only fractions, symbols, sums, products and "
            + ", ".join(TEMPLATES)
        )
    if kind.__name__ == "harmonic" and len(node.args) == 1:
        return f"harmonic({operand(node.args[0])})"
    if kind.__name__ == "log" and len(node.args) == 2:
        return "/".join(f"log({operand(x)})" for x in node.args)
    return TEMPLATES[kind.__name__].format(*map(operand, node.args))


def _is_reciprocal(node: Any) -> bool:  # noqa: ANN401
    return bool(getattr(node, "is_Pow", False) and node.exp.is_Integer and node.exp == -1)
