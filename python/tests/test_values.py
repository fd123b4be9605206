"""Results against `fractions`, `decimal` and plain loops."""

from __future__ import annotations

import decimal
import math
import random
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate

import pytest

import powersum
from powersum import bernoulli, coefficients, eulerian, formula, power_sum, stirling, summation, to_decimal

PRIME = 2**61 - 1

TERMS: dict[str, Callable[[int, int], Fraction]] = {
    "k**3 - 2*k/7": lambda k, n: k**3 - Fraction(2 * k, 7),
    "(-1)**k/(2*k + 1)**2": lambda k, n: Fraction((-1) ** k, (2 * k + 1) ** 2),
    "k^2*(2/3)^k": lambda k, n: k**2 * Fraction(2, 3) ** k,
    "binomial(2*j, j)/factorial(j)": lambda k, n: Fraction(math.comb(2 * k, k), math.factorial(k)),
    "k*(n - k)": lambda k, n: Fraction(k * (n - k)),
    "k**k": lambda k, n: Fraction(k**k),
    "5/2": lambda k, n: Fraction(5, 2),
}


def residue(x: Fraction | int) -> int:
    return x.numerator * pow(x.denominator, -1, PRIME) % PRIME


def assert_is(found: object, expected: Fraction | int) -> None:
    assert found == expected
    assert type(found) is (int if expected.denominator == 1 else Fraction)


def test_power_sums_are_the_plain_sums(rng: random.Random) -> None:
    for _ in range(200):
        m, n = rng.randint(-5, 60), rng.randint(-2, 80)
        expected = sum(Fraction(k) ** m for k in range(1, n + 1))
        assert_is(power_sum(m, n), expected)
        assert_is(power_sum(m, n, mod=PRIME), residue(expected))


@pytest.mark.parametrize("method", ["naive", "faulhaber", "stirling", "central-factorial"])
def test_every_method_gives_the_same_sum(method: str) -> None:
    assert power_sum(9, 107, method=method) == 20603628525008761668


@pytest.mark.parametrize("term", TERMS)
def test_sums_of_terms_are_the_plain_sums(term: str, rng: random.Random) -> None:
    for _ in range(40):
        start, end, step = rng.randint(0, 30), rng.randint(0, 60), rng.choice([1, 1, 2, 5, -1, -3])
        fold, digits = rng.choice([1, 1, 2, 4]), rng.randint(1, 40)
        totals = [TERMS[term](k, end) for k in range(start, end + (1 if step > 0 else -1), step)]
        for _ in range(fold):
            totals = list(accumulate(totals))
        expected = totals[-1] if totals else Fraction(0)
        rounded = decimal.Context(prec=digits).divide(expected.numerator, expected.denominator)

        assert_is(summation(term, start, end, step=step, fold=fold), expected)
        assert_is(summation(term, start, end, step=step, fold=fold, mod=PRIME), residue(expected))
        assert summation(term, start, end, step=step, fold=fold, digits=digits) == rounded


def test_infinite_sums() -> None:
    assert_is(summation("k**2/2**k", 1, math.inf), 6)
    assert_is(summation("k/((k+2)*(k+4)*(k+8))", 1, math.inf), Fraction(4, 35))
    assert_is(summation("k/3**k", 1, math.inf, mod=101), 26)
    assert_is(summation("1/2**k", 0, math.inf, step=2), Fraction(4, 3))
    assert str(power_sum(-2, math.inf, digits=30)) == "1.64493406684822643647241516665"


def test_digits_keep_their_zeros_whatever_the_context() -> None:
    with decimal.localcontext(decimal.Context(prec=2)):
        found = summation("k/2**k", 1, 10**18, digits=5)
    assert isinstance(found, Decimal)
    assert str(found) == "2.0000"
    assert power_sum(1000, 10**6, digits=6) == Decimal("9.99501e6002")


def test_a_term_with_no_index_is_a_constant() -> None:
    assert_is(summation(7, 1, 3), 21)
    assert_is(summation("7", 1, 3), 21)
    assert_is(summation(Fraction(-1, 2), 1, 3), Fraction(-3, 2))
    assert_is(summation(10**5000, 1, 2), 2 * 10**5000)


def test_integers_cross_whole_on_both_sides_of_a_word(rng: random.Random) -> None:
    edges = [2**bits + nudge for bits in (0, 31, 63, 64, 127, 128) for nudge in (-1, 0, 1)]
    for x in [*edges, *(rng.getrandbits(bits) for bits in (70, 1000, 10**6))]:
        assert summation("k", x, x) == x
        assert summation("k", -x, -x) == -x


def test_a_fraction_is_built_with_no_gcd(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.delattr(math, "gcd")
    harmonic = power_sum(-1, 10)
    assert (type(harmonic), harmonic.numerator, harmonic.denominator) == (Fraction, 7381, 2520)
    with pytest.raises(AttributeError):
        Fraction(6, 4)


def test_single_numbers_are_those_of_the_rows(rng: random.Random) -> None:
    for n in [0, 1, 2, *(rng.randint(3, 200) for _ in range(20))]:
        k = rng.randint(0, max(n - 1, 0))
        assert_is(bernoulli(n), coefficients(n, "bernoulli")[n])
        assert_is(stirling(n, k), coefficients(n, "stirling")[k])
        assert_is(eulerian(n, k), coefficients(n, "eulerian")[k])
        assert bernoulli(n, mod=PRIME) == residue(bernoulli(n))
        assert stirling(n, k, mod=PRIME) == residue(stirling(n, k))
        assert eulerian(n, k, mod=PRIME) == residue(eulerian(n, k))
    assert bernoulli(1) == Fraction(-1, 2)
    assert stirling(3, 4) == eulerian(3, -1) == 0


def test_coefficients_give_the_sum() -> None:
    row = coefficients(30)
    assert sum(c * 12**i for i, c in enumerate(row)) == power_sum(30, 12)
    assert coefficients(30, mod=PRIME) == [residue(c) for c in row]


def test_formulas() -> None:
    assert str(formula(2, mod=7)) == "5*n^3 + 4*n^2 + 6*n"
    assert formula(4, form="stirling") == formula("k*k**3", form="stirling") == formula("4", form="stirling")
    assert str(formula("k", fold=2, form="factored")) == "n*(n + 1)*(n + 2)/6"
    assert formula(1, form="factored")._repr_latex_() == r"$\displaystyle \frac{n (n + 1)}{2}$"
    assert isinstance(formula(1), powersum.Formula)


def test_to_decimal_has_no_limit_on_length() -> None:
    assert to_decimal(-(10**100_000)) == "-1" + "0" * 100_000
    assert to_decimal(Fraction(1, 10**5000)) == "1/1" + "0" * 5000
    assert to_decimal(Fraction(6, 2)) == "3"


@pytest.mark.parametrize("x", [Fraction(1, 3), Fraction(-7, 2), 5])
def test_a_formula_at_a_fraction_is_a_difference_of_bernoulli_polynomials(x: Fraction | int) -> None:
    for m in range(1, 9):
        expected = Fraction(bernoulli(m + 1, x + 1) - bernoulli(m + 1), m + 1)
        assert formula(m)(x) == formula(m, form="stirling")(x) == expected
        assert formula(m, mod=PRIME)(x) == residue(expected)
    assert bernoulli(10, Fraction(1, 3)) == Fraction(-49205, 1299078)
