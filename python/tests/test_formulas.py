"""SymPy reads each formula as it is printed."""

from __future__ import annotations

import itertools

import sympy

from powersum import formula, summation

CORES = ["1/k", "1/(2*k-1)**2", "(-1)**k/k", "1/(n+k)", "C(n,k)/(k+1)", "C(2*k,k)/4**k", "(-2/3)**k", "k/(k+1)!"]
FACTORS = ["1", "1/n**3", "2**n/(n+1)"]


def test_sympy_and_a_call_both_give_the_sum() -> None:
    for core, factor, form in itertools.product(CORES, FACTORS, ["expanded", "factored"]):
        term = f"{core}*{factor}"
        printed = formula(term, form=form)
        for n in (1, 2, 7):
            expected = summation(term, 1, n)
            assert printed(n) == expected, term
            assert sympy.sympify(printed).subs("n", n) == expected, term


def test_a_sympy_number_is_a_constant_term() -> None:
    k = sympy.Symbol("k")
    assert str(formula(k**0)) == "n"
    assert formula(sympy.Integer(5), start=0)(10) == 55
    assert formula(sympy.Rational(1, 2))(10) == 5
    assert formula(1)(10) == 55


def test_a_text_is_read_as_python_would() -> None:
    assert summation("(2l+1)^2", 1, 10) == summation("(2*l+1)**2", ("l", 1, 10)) == 1770
    assert summation("1.125*k", 8, 8) == summation("1.125*t", ("t", 8, 8)) == formula("1.125*k", start=8)(8) == 9
