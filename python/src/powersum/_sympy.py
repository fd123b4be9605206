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
}

# In a text, the other three are parts of numbers.
LETTERS = set(string.ascii_letters) - set("eElLuU")


def text(expression: Any) -> str:  # noqa: ANN401
    """The text that has the expression's value for every value of its symbols."""
    written = _written(expression)
    if len({str(symbol) for symbol in expression.free_symbols}) < len(expression.free_symbols):
        raise ValueError("the term has two different symbols with one name")
    return written


def _written(node: Any) -> str:  # noqa: ANN401
    if getattr(node, "is_Float", False):
        raise TypeError(f"the term has the float {node} in it; write it as a fraction")
    if getattr(node, "is_Rational", False):
        numerator = _native.to_decimal(node.p, _settings.get())
        return numerator if node.q == 1 else f"{numerator}/{_native.to_decimal(node.q, _settings.get())}"
    if getattr(node, "is_Symbol", False):
        if str(node) not in LETTERS:
            raise ValueError(f"the term has the symbol {node}, but a symbol must be one letter other than e, l and u")
        return str(node)
    if getattr(node, "is_Add", False):
        return " + ".join(map(_operand, node.args))
    if getattr(node, "is_Mul", False) or _is_reciprocal(node):
        # A divisor is written as one, since a power of -1 would nest the term one level deeper.
        factors = node.args if node.is_Mul else [node]
        signed = ["/" + _operand(x.base) if _is_reciprocal(x) else "*" + _operand(x) for x in factors]
        return ("1" + "".join(signed)).removeprefix("1*")

    # A user's own function may have the name of one of SymPy's.
    kind = type(node)
    if kind.__name__ not in TEMPLATES or not str(kind.__module__).startswith("sympy."):
        raise ValueError(
            f"the term has {node} in it, but may have only fractions, symbols, sums, products and "
            + ", ".join(TEMPLATES)
        )
    return TEMPLATES[kind.__name__].format(*map(_operand, node.args))


def _operand(node: Any) -> str:  # noqa: ANN401
    return f"({_written(node)})"


def _is_reciprocal(node: Any) -> bool:  # noqa: ANN401
    return bool(getattr(node, "is_Pow", False) and node.exp.is_Integer and node.exp == -1)
