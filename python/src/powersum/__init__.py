"""Exact sums of powers and other terms, up to any bound or to infinity.

A whole result is an `int`, any other a `Fraction`, and with `digits` a `Decimal`. An integer
argument may be anything with `__index__`, such as NumPy's and SymPy's integers, but never a float.
With `mod`, a result is in `range(mod)`, and a fraction stands for its numerator times the inverse of
its denominator.

Bad input raises `TypeError` or `ValueError`. A term with no value, or a denominator with no inverse,
raises `ZeroDivisionError`. A job that is too large raises `LimitError` before it starts, and
`options` sets the limits. A long call releases the GIL, and Ctrl-C stops one that the main
thread made.
"""

from __future__ import annotations

import operator
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import SupportsIndex, overload

from . import _arguments, _native, _results
from ._arguments import Expression, Limits
from ._native import LimitError
from ._options import current as _settings
from ._options import options
from ._prepared import PowerSum
from ._results import Formula

__all__ = [
    "Formula",
    "LimitError",
    "PowerSum",
    "bernoulli",
    "coefficients",
    "eulerian",
    "formula",
    "options",
    "power_sum",
    "power_sums",
    "stirling",
    "summation",
    "to_decimal",
]

__version__ = _native.VERSION


@overload
def power_sum(
    m: SupportsIndex, n: SupportsIndex | float, *, mod: SupportsIndex, digits: None = None, method: str = "auto"
) -> int: ...
@overload
def power_sum(
    m: SupportsIndex | Fraction | Decimal | float | Expression,
    n: SupportsIndex | float,
    *,
    mod: None = None,
    digits: SupportsIndex,
    method: str = "auto",
) -> Decimal: ...
@overload
def power_sum(
    m: SupportsIndex,
    n: SupportsIndex | float,
    *,
    mod: SupportsIndex | None = None,
    digits: None = None,
    method: str = "auto",
) -> int | Fraction: ...
def power_sum(
    m: SupportsIndex | Fraction | Decimal | float | Expression,
    n: SupportsIndex | float,
    *,
    mod: SupportsIndex | None = None,
    digits: SupportsIndex | None = None,
    method: str = "auto",
) -> int | Fraction | Decimal:
    """The sum `1**m + 2**m + ... + n**m`, which is 0 for an n below 1.

    m may be negative, and n may be `math.inf`. `digits` rounds the sum correctly to so many
    significant digits, and then m may be real. A float is taken at its exact binary value.

    `method` names a published formula, such as "faulhaber" or "stirling", or is "naive". All give the
    same result, and "auto" is the fastest.

    >>> power_sum(9, 107)
    20603628525008761668
    >>> power_sum(10**6, 10**18, mod=998244353)
    635838030
    >>> power_sum(-1, 10)
    Fraction(7381, 2520)
    >>> import math
    >>> power_sum(-2, math.inf, digits=10)
    Decimal('1.644934067')
    >>> power_sum(-0.5, 100, digits=10)
    Decimal('18.58960382')
    """
    power = m if digits is None or isinstance(m, SupportsIndex) else _arguments.real_power(m)
    value = _native.power_sum(power, _arguments.upper_bound(n), mod, digits, method, _settings.get())
    return value if isinstance(value, int) else _results.exact_or_decimal(value)


@overload
def summation(
    term: str | SupportsIndex | Fraction | Expression,
    start: SupportsIndex | Limits,
    end: SupportsIndex | float | None = None,
    *,
    step: SupportsIndex = 1,
    fold: SupportsIndex = 1,
    mod: SupportsIndex,
    digits: None = None,
) -> int: ...
@overload
def summation(
    term: str | SupportsIndex | Fraction | Expression,
    start: SupportsIndex | Limits,
    end: SupportsIndex | float | None = None,
    *,
    step: SupportsIndex = 1,
    fold: SupportsIndex = 1,
    mod: None = None,
    digits: SupportsIndex,
) -> Decimal: ...
@overload
def summation(
    term: str | SupportsIndex | Fraction | Expression,
    start: SupportsIndex | Limits,
    end: SupportsIndex | float | None = None,
    *,
    step: SupportsIndex = 1,
    fold: SupportsIndex = 1,
    mod: SupportsIndex | None = None,
    digits: None = None,
) -> int | Fraction: ...
def summation(
    term: str | SupportsIndex | Fraction | Expression,
    start: SupportsIndex | Limits,
    end: SupportsIndex | float | None = None,
    *,
    step: SupportsIndex = 1,
    fold: SupportsIndex = 1,
    mod: SupportsIndex | None = None,
    digits: SupportsIndex | None = None,
) -> int | Fraction | Decimal:
    """The sum of a term from `start` to `end`, with both included. `end` may be `math.inf`.

    The term is a string or a SymPy expression in one letter, with `+ - * /`, `**` or `^`, factorials,
    binomials, `floor`, `ceil` and `mod`.
    With `digits` it may also have real powers, `sqrt`, `exp`, `log`, `pi` and `e`. Beside
    another letter, n stands for `end`. A term with no letter is a constant.

    As in SymPy, one tuple `(index, start, end)` may stand for both ends. It names the index, as a
    symbol or a string, and any n that is not the index then stands for `end`.

    The index moves by `step`, and a range that goes the other way is empty. `fold` takes running
    totals so many times over. `digits` rounds the sum correctly to so many significant digits, and
    also gives sums that are irrational or too long to find exactly.

    >>> summation("(2*k - 1)**3", 1, 10)
    19900
    >>> summation("binomial(n, k)*k**2", 0, 10)
    28160
    >>> summation("n*k**0", ("k", 1, 10))
    100
    >>> summation("1/(k*(k + 1))", 1, 99)
    Fraction(99, 100)
    >>> import math
    >>> summation("k**2/2**k", 1, math.inf)
    6
    >>> summation("1/factorial(k)", 0, math.inf, digits=10)
    Decimal('2.718281828')
    """
    job = _arguments.summand(term, start, end, takes_floats=digits is not None)
    value = _native.summation(job.term, job.letter, job.start, job.end, step, fold, mod, digits, _settings.get())
    return _results.exact_or_decimal(value)


def formula(
    power_or_term: SupportsIndex | str | Expression,
    *,
    start: SupportsIndex = 1,
    fold: SupportsIndex = 1,
    form: str = "expanded",
    mod: SupportsIndex | None = None,
) -> Formula:
    """The formula in n for the sum of a term from `start` to n. An integer m stands for `k**m`.

    A SymPy number, such as `k**0`, is a constant term and not a power.

    Any formula may have the form "factored". A plain power from 1 has all the forms of
    `coefficients`. A sum whose formula is not found raises `ValueError`.

    >>> print(formula(2, form="factored"))
    n*(n + 1)*(2*n + 1)/6
    >>> print(formula("k**2*2**k", start=0))
    (2*n^2 - 4*n + 6)*2^n - 6
    """
    request = _arguments.power_or_term(power_or_term)
    text, latex = _native.formula(request, start, fold, form, mod, _settings.get())
    return Formula(text, latex, None if mod is None else operator.index(mod))


@overload
def coefficients(m: SupportsIndex, form: str = "expanded", *, mod: SupportsIndex) -> list[int]: ...
@overload
def coefficients(
    m: SupportsIndex, form: str = "expanded", *, mod: SupportsIndex | None = None
) -> list[int | Fraction]: ...
def coefficients(
    m: SupportsIndex, form: str = "expanded", *, mod: SupportsIndex | None = None
) -> list[int] | list[int | Fraction]:
    """The coefficients of the formula for `power_sum(m, n)`, in one of its forms.

    "expanded" gives those of n**0 to n**(m + 1), and "bernoulli" gives B_0 to B_m. The other forms are
    "factored", "faulhaber", "triangular", "stirling", "stirling-rising", "eulerian" and
    "central-factorial".

    >>> coefficients(2)
    [0, Fraction(1, 6), Fraction(1, 2), Fraction(1, 3)]
    >>> coefficients(4, "stirling")
    [0, 1, 7, 6, 1]
    """
    return [_results.exact(value) for value in _native.coefficients(m, form, mod, _settings.get())]


def power_sums(m: SupportsIndex, n: SupportsIndex, *, mod: SupportsIndex | None = None) -> list[int]:
    """`power_sum(0, n)` to `power_sum(m, n)`, far sooner than by so many calls.

    >>> power_sums(3, 10)
    [10, 55, 385, 3025]
    >>> power_sums(3, 10, mod=100)
    [10, 55, 85, 25]
    """
    return _native.power_sums(m, n, mod, _settings.get())


@overload
def bernoulli(n: SupportsIndex, x: SupportsIndex | Fraction = 0, *, mod: SupportsIndex, digits: None = None) -> int: ...
@overload
def bernoulli(
    n: SupportsIndex, x: SupportsIndex | Fraction = 0, *, mod: SupportsIndex | None = None, digits: None = None
) -> int | Fraction: ...
@overload
def bernoulli(
    n: SupportsIndex, x: SupportsIndex | Fraction = 0, *, mod: None = None, digits: SupportsIndex
) -> Decimal: ...
def bernoulli(
    n: SupportsIndex,
    x: SupportsIndex | Fraction = 0,
    *,
    mod: SupportsIndex | None = None,
    digits: SupportsIndex | None = None,
) -> int | Fraction | Decimal:
    """The nth Bernoulli number, or the nth Bernoulli polynomial at x. `bernoulli(1)` is -1/2, where SymPy has +1/2.

    >>> bernoulli(12)
    Fraction(-691, 2730)
    >>> bernoulli(4, Fraction(1, 2))
    Fraction(7, 240)
    >>> bernoulli(10**6, digits=5)
    Decimal('-2.2380E+4767529')
    """
    return _results.exact_or_decimal(_native.bernoulli(n, _arguments.fraction(x), mod, digits, _settings.get()))


@overload
def stirling(n: SupportsIndex, k: SupportsIndex, *, mod: SupportsIndex | None = None, digits: None = None) -> int: ...
@overload
def stirling(n: SupportsIndex, k: SupportsIndex, *, mod: None = None, digits: SupportsIndex) -> Decimal: ...
def stirling(
    n: SupportsIndex, k: SupportsIndex, *, mod: SupportsIndex | None = None, digits: SupportsIndex | None = None
) -> int | Fraction | Decimal:
    """The Stirling number of the second kind, which counts the ways to split n things into k sets.

    >>> stirling(26, 10)
    13199555372846848005
    """
    return _results.exact_or_decimal(_native.stirling(n, k, mod, digits, _settings.get()))


@overload
def eulerian(n: SupportsIndex, k: SupportsIndex, *, mod: SupportsIndex | None = None, digits: None = None) -> int: ...
@overload
def eulerian(n: SupportsIndex, k: SupportsIndex, *, mod: None = None, digits: SupportsIndex) -> Decimal: ...
def eulerian(
    n: SupportsIndex, k: SupportsIndex, *, mod: SupportsIndex | None = None, digits: SupportsIndex | None = None
) -> int | Fraction | Decimal:
    """The Eulerian number, which counts the permutations of n things with k ascents.

    >>> eulerian(4, 1)
    11
    """
    return _results.exact_or_decimal(_native.eulerian(n, k, mod, digits, _settings.get()))


def to_decimal(x: SupportsIndex | Fraction) -> str:
    """All the decimal digits of an integer or a fraction, in nearly linear time. `str` stops at 4300.

    >>> len(to_decimal(power_sum(1000, 10**6)))
    6003
    >>> to_decimal(Fraction(-7, 2))
    '-7/2'
    """
    if hasattr(x, "__index__"):
        return _native.to_decimal(x, _settings.get())
    if not isinstance(x, Rational):
        raise TypeError(f"to_decimal takes an integer or a fraction, not {type(x).__name__}")
    numerator = to_decimal(x.numerator)
    return numerator if x.denominator == 1 else f"{numerator}/{to_decimal(x.denominator)}"
