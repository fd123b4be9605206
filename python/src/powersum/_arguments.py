"""Python's objects, as the extension module takes them."""

from __future__ import annotations

import math
from fractions import Fraction
from numbers import Rational
from typing import Any, Protocol, SupportsIndex


class Expression(Protocol):
    """A SymPy expression."""

    def atoms(self) -> set[Any]: ...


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
    """The text of a term. That of a SymPy expression must not have `I` or `oo`, which would read as letters."""
    if isinstance(term, str):
        return term
    if not hasattr(term, "atoms"):
        raise TypeError(f"a term must be a string, a SymPy expression or an exact number, not {type(term).__name__}")
    for atom in term.atoms():
        if atom.is_Float:
            raise TypeError(f"the term has the float {atom} in it; write it as a fraction")
        if not atom.is_Rational and not (atom.is_Symbol and len(str(atom)) == 1):
            raise ValueError(f"the term has {atom} in it, but may have only fractions and symbols of one letter")
    return str(term)
