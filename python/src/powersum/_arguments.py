"""Python's objects, as the extension module takes them."""

from __future__ import annotations

import math
from fractions import Fraction
from numbers import Rational
from typing import Any, Protocol, SupportsIndex

from . import _sympy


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
        raise ValueError("a sum cannot run to minus infinity; put -k for k, and count up from -start")
    raise TypeError(f"the end of a sum must be an integer or math.inf, not {type(end).__name__}")


def constant_or_text(term: str | SupportsIndex | Fraction | Expression) -> str | tuple[SupportsIndex, SupportsIndex]:
    """A constant stays a pair of integers, since `str` refuses a long one."""
    if isinstance(term, SupportsIndex):
        return term, 1
    if isinstance(term, Rational):
        return term.numerator, term.denominator
    return text(term)


def text(term: object) -> str:
    """The text of a term."""
    if isinstance(term, str):
        return term
    if not hasattr(term, "free_symbols"):
        raise TypeError(f"a term must be a string, a SymPy expression or an integer, not {type(term).__name__}")
    return _sympy.text(term)
