"""What the extension module gives, as Python's objects."""

from __future__ import annotations

import decimal
import importlib
import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import SupportsIndex, cast

from . import _arguments, _native
from ._native import LimitError
from ._options import current as _settings

# The caller's own context might turn a failure into NaN.
_STRICT = decimal.Context(traps=[decimal.InvalidOperation])


@Rational.register
@dataclass
class _LowestTerms:
    """`Fraction` trusts a `Rational` to be in lowest terms. Given two integers, it would take their gcd."""

    numerator: int
    denominator: int


def exact(value: int | tuple[int, int]) -> int | Fraction:
    if isinstance(value, int):
        return value
    return Fraction(cast(Rational, _LowestTerms(*value)))


def exact_or_decimal(value: int | tuple[int, int] | str) -> int | Fraction | Decimal:
    if not isinstance(value, str):
        return exact(value)
    try:
        return Decimal(value, _STRICT)
    except decimal.InvalidOperation:
        exponent = value.partition("e")[2]
        raise LimitError(f"the sum has the decimal exponent {exponent}, which a Decimal cannot hold") from None


class Formula:
    """A formula in n, which only `formula` makes. A notebook renders it, and `sympy.sympify` reads it or its text.

    >>> from powersum import formula
    >>> triangle = formula(1, form="factored")
    >>> str(triangle)
    'n*(n + 1)/2'
    >>> print(triangle.latex())
    \\frac{n (n + 1)}{2}
    >>> triangle(100)
    5050
    """

    __module__ = "powersum"

    # A formula that was pickled without this has none.
    _modulus: int | None = None

    def __init__(self, text: str, latex: str, modulus: int | None = None) -> None:
        self._text = text
        self._tex = latex
        self._modulus = modulus

    def __call__(self, n: SupportsIndex | Fraction) -> int | Fraction:
        """Its value at n, or its residue if it has a modulus. From the formula's `start` on, that is the sum."""
        # The text is a term in n, and the sum of one term is its value.
        numerator, denominator = _arguments.fraction(n)
        text = self._text if denominator == 1 else re.sub(r"\bn\b", f"(n/{denominator:#x})", self._text)
        value = _native.summation(text, None, numerator, numerator, 1, 1, self._modulus, None, _settings.get())
        return cast("int | Fraction", exact_or_decimal(value))

    def latex(self) -> str:
        """Its LaTeX, with no dollar signs."""
        return self._tex

    def __str__(self) -> str:
        return self._text

    def __format__(self, layout: str) -> str:
        return format(self._text, layout)

    def __repr__(self) -> str:
        return f"<Formula {self._text}>"

    def __eq__(self, other: object) -> bool:
        """Two formulas are equal if they are written alike."""
        return self._text == other._text if isinstance(other, Formula) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._text)

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._tex}$"

    def _sympy_(self) -> object:
        # Only SymPy calls this, so the package need not depend on it.
        return importlib.import_module("sympy").sympify(self._text)
