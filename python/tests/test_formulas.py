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
