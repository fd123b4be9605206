"""Python's objects, as the extension module takes them."""

from __future__ import annotations

import math
import operator
import re
import string
from decimal import Decimal
from numbers import Rational
from typing import Any, NamedTuple, Protocol, SupportsIndex, Union

from . import _sympy


class Expression(Protocol):
    """A SymPy expression."""

    @property
    def free_symbols(self) -> set[Any]: ...


# The index, the start and the end, as in SymPy's `summation(term, (k, 1, 10))`.
Limits = tuple[Union[str, Expression], SupportsIndex, Union[SupportsIndex, float]]


class Summand(NamedTuple):
    """A term and its range."""

    # A text, or a numerator and a denominator.
    term: str | tuple[SupportsIndex, SupportsIndex]
    # The letter of the index, if it was named.
    letter: str | None
    start: SupportsIndex
    # `None` for infinity.
    end: SupportsIndex | None


def upper_bound(end: SupportsIndex | float | None) -> SupportsIndex | None:
    """`None` for infinity, be it `math.inf` or SymPy's `oo`."""
    if end is not None and hasattr(end, "__index__"):
        return end
    if end == math.inf:
        return None
    if end == -math.inf:
        raise ValueError("a sum cannot run to minus infinity; put -k for k, and count up from -start")
    if getattr(end, "free_symbols", None):
        raise TypeError(f"the end of a sum must be a number; for a sum up to {end}, use powersum.formula")
    raise TypeError(f"the end of a sum must be an integer or math.inf, not {type(end).__name__}")


def fraction(x: object) -> tuple[int, int]:
    """The numerator and the denominator of an integer or a fraction."""
    if isinstance(x, SupportsIndex):
        return operator.index(x), 1
    if not isinstance(x, Rational):
        raise TypeError(f"the argument must be an integer or a Fraction, not {type(x).__name__}")
    return int(x.numerator), int(x.denominator)


def real_power(m: object) -> tuple[int, int] | str:
    """A power that is no integer, as a numerator and a denominator, or as the text of a constant."""
    if isinstance(m, Rational):
        return int(m.numerator), int(m.denominator)
    if getattr(m, "free_symbols", None) == set():
        return _sympy.text(m, None, takes_floats=True)
    if not hasattr(m, "as_integer_ratio"):
        raise TypeError(f"the power must be an integer, a Fraction, a Decimal or a float, not {type(m).__name__}")
    if isinstance(m, Decimal) and m.is_finite():
        # Its exponent may be far too high to build the power of ten.
        sign, digits, exponent = m.as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}*10^({exponent})"
    try:
        numerator, denominator = m.as_integer_ratio()
    except (OverflowError, ValueError):
        raise ValueError(f"the power must be finite, not {m}") from None
    return numerator, denominator


def summand(
    term: object, start: SupportsIndex | Limits, end: SupportsIndex | float | None, *, takes_floats: bool
) -> Summand:
    """The first three arguments of `summation`, in either of its ways."""
    index = None
    first: Any = start
    if isinstance(start, tuple) or type(start).__name__ == "Tuple":
        if end is not None or len(first) != 3:
            raise TypeError("give a start and an end, or else one tuple (index, start, end)")
        index, first, end = first
        if not (isinstance(index, str) or getattr(index, "is_Symbol", False)):
            raise TypeError(f"the index must be a symbol or a string, not {type(index).__name__}")
    last = upper_bound(end)

    # A constant stays a pair of integers, since `str` refuses a long one.
    if isinstance(term, SupportsIndex):
        return Summand((term, 1), None, first, last)
    if isinstance(term, Rational):
        return Summand((term.numerator, term.denominator), None, first, last)
    if index is None:
        return Summand(text(term, takes_floats=takes_floats), None, first, last)
    if isinstance(term, str):
        return Summand(*_in_one_letter(text(term), str(index)), first, last)
    return Summand(text(term, index, takes_floats=takes_floats), _sympy.INDEX, first, last)


def _in_one_letter(term: str, index: str) -> tuple[str, str]:
    """The same term with an index that the library takes, and that index."""
    if index == "N":
        # Of these two, the library takes n for the index. It ignores the case of a function's name.
        return term.translate(str.maketrans("nN", "Nn")), "n"
    if index in _sympy.LETTERS:
        return term, index
    unused = sorted(_sympy.LETTERS - set(term + "nNbBcCiIlLoOxX"))
    if not index.isidentifier() or index in string.ascii_letters or not unused:
        raise ValueError(f"{index!r} cannot be the index of a string; e is a constant")
    return re.sub(rf"(?<![A-Za-z_]){re.escape(index)}(?!\w)", f"({unused[0]})", term), unused[0]


def power_or_term(x: object) -> SupportsIndex | str:
    """An integer is a power. But a SymPy number is a constant term, since `k**0` is one."""
    if getattr(x, "free_symbols", None) == set():
        return f"({text(x)})*{_sympy.INDEX}^0"
    return x if isinstance(x, SupportsIndex) else text(x)


def text(term: object, index: object = None, *, takes_floats: bool = False) -> str:
    """The text of a term. A SymPy expression's index may be named."""
    if isinstance(term, str):
        # In Python a point never separates thousands. A fourth decimal tells the library so.
        return re.sub(r"(?<![\d.])\d+\.\d{3}(?![\d.])", r"\g<0>0", term)
    if not hasattr(term, "free_symbols"):
        raise TypeError(f"a term must be a string, a SymPy expression or an integer, not {type(term).__name__}")
    return _sympy.text(term, index, takes_floats)
