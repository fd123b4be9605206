"""Python's objects, as the extension module takes them."""

from __future__ import annotations

import math
from fractions import Fraction
from numbers import Rational
from typing import Any, Protocol, SupportsIndex


class Expression(Protocol):
    """A SymPy expression."""

    @property
    def free_symbols(self) -> set[Any]: ...


def upper_bound(end: SupportsIndex | float) -> SupportsIndex | None:
    """`None` for infinity, be it `math.inf` or SymPy's `oo`."""
    if hasattr(end, "__index__"):
        return end
    if end == math.inf:
        return None
    if end == -math.inf:
        raise ValueError("a sum cannot run to minus infinity; put -k for k and count up")
    raise TypeError(f"the end of a sum must be an integer or math.inf, not {type(end).__name__}")


def constant_or_text(term: str | SupportsIndex | Fraction | Expression) -> str | tuple[SupportsIndex, SupportsIndex]:
    """A constant stays a pair of integers, since `str` refuses a long one."""
    if isinstance(term, SupportsIndex):
        return term, 1
    if isinstance(term, Rational):
        return term.numerator, term.denominator
    return text(term)


def text(term: object) -> str:
    """The text of a term. That of a SymPy expression is given only if it reads back as the same."""
    if isinstance(term, str):
        return term
    if not hasattr(term, "free_symbols"):
        raise TypeError(f"a term must be a string, a SymPy expression or an integer, not {type(term).__name__}")
    _check_node(term)
    if len({str(symbol) for symbol in term.free_symbols}) < len(term.free_symbols):
        raise ValueError("the term has two different symbols with one name")
    return str(term)


def _check_node(node: Any) -> None:  # noqa: ANN401
    """SymPy's `I`, `oo` and `f(k)` would all read as products of letters."""
    if getattr(node, "is_Float", False):
        raise TypeError(f"the term has the float {node} in it; write it as a fraction")
    is_operation = any(getattr(node, kind, False) for kind in ["is_Add", "is_Mul", "is_Pow"])
    is_letter = getattr(node, "is_Symbol", False) and len(str(node)) == 1
    is_function = type(node).__name__ in ["binomial", "factorial"]
    if not (is_operation or is_letter or is_function or getattr(node, "is_Rational", False)):
        raise ValueError(
            f"the term has {node} in it, but may have only fractions, symbols of one letter, factorials and binomials"
        )
    for argument in node.args:
        _check_node(argument)
