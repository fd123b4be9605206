"""Real powers, real terms and floors."""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction

import sympy

from powersum import power_sum, summation

k = sympy.Symbol("k")


def test_a_power_may_be_any_real_number() -> None:
    for power in (0.5, Fraction(1, 2), Decimal("0.5"), sympy.Rational(1, 2)):
        assert power_sum(power, 100, digits=10) == Decimal("671.4629471")
    assert power_sum(-1.07, 50000, digits=15) == Decimal("8.16956190675896")
    assert power_sum(-1.5, math.inf, digits=10) == Decimal("2.612375349")


def test_sympys_floors_agree_with_its_own_values() -> None:
    for term in (sympy.floor(100 / k), sympy.ceiling(-100 / k), sympy.Mod(100, -k), sympy.floor(sympy.sqrt(k))):
        assert summation(term, (k, 1, 120)) == sum(term.subs(k, i) for i in range(1, 121))
    assert summation("floor(n/k) + n % k", 1, 10) == 40


def test_a_float_is_its_binary_value() -> None:
    assert power_sum(-1.07, 100, digits=30) == power_sum(Fraction(-1.07), 100, digits=30)
    assert power_sum(-1.07, 100, digits=30) != power_sum(Decimal("-1.07"), 100, digits=30)


def test_sympys_real_functions_agree_with_its_own_values() -> None:
    for term in (sympy.sqrt(k), sympy.exp(-k / 3), sympy.log(k) / k**2, sympy.log(k, 2), k**sympy.pi * sympy.E):
        expected = sum(term.subs(k, i).evalf(40) for i in range(1, 101))
        assert summation(term, (k, 1, 100), digits=20) == Decimal(str(expected.evalf(20)))
    assert summation(sympy.exp(-(k**2)), (k, 1, sympy.oo), digits=15) == Decimal("0.386318602413326")
