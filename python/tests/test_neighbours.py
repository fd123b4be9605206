"""Working beside SymPy and NumPy."""

import numpy
import pytest
import sympy
from sympy.functions.combinatorial.numbers import stirling

import powersum

k, n = sympy.symbols("k n")


def test_their_integers_are_arguments() -> None:
    assert powersum.power_sum(numpy.int8(2), sympy.Integer(10), mod=numpy.uint64(2**64 - 1)) == 385
    assert powersum.power_sum(0, sympy.Integer(10) ** 30) == 10**30
    assert powersum.summation(sympy.Rational(1, 2), numpy.int64(1), 4) == 2
    for inexact in [numpy.float64(10), sympy.Float(10)]:
        with pytest.raises(TypeError):
            powersum.power_sum(2, inexact)


@pytest.mark.parametrize(
    "term", [k**7 - k / 3, (-1) ** k * k**2, k * 2 ** (-k), 1 / (k * (k + 1)), k * sympy.factorial(k), k**2 * (n - k)]
)
def test_sums_and_formulas_are_sympys(term: sympy.Expr) -> None:
    expected = sympy.summation(term.subs(n, 12), (k, 1, 12))
    assert powersum.summation(term, 1, 12) == powersum.summation(str(term), 1, 12) == expected
    formula = powersum.formula(term)
    assert sympy.sympify(formula).subs(n, 12) == sympy.sympify(str(formula)).subs(n, 12) == expected


@pytest.mark.parametrize(
    "form",
    [
        "expanded",
        "factored",
        "faulhaber",
        "triangular",
        "bernoulli",
        "stirling",
        "stirling-rising",
        "eulerian",
        "central-factorial",
    ],
)
def test_sympy_reads_every_form(form: str) -> None:
    assert sympy.sympify(powersum.formula(9, form=form)).subs(n, 107) == 20603628525008761668


def test_limits_and_numbers_are_sympys() -> None:
    assert powersum.summation(k**3 / 3**k, 1, sympy.oo) == sympy.summation(k**3 / 3**k, (k, 1, sympy.oo))
    assert str(powersum.power_sum(-3, sympy.oo, digits=40)) == str(sympy.zeta(3).evalf(40))
    assert powersum.power_sum(-1, 200) == sympy.harmonic(200)
    assert powersum.bernoulli(300) == sympy.bernoulli(300)
    assert powersum.stirling(100, 30) == stirling(100, 30)


def test_an_expression_is_never_misread() -> None:
    undefined = [sympy.Function("n")(k), sympy.Function("C")(k, 2), k * sympy.Symbol("k", positive=True)]
    for term in [
        *undefined,
        sympy.I,
        sympy.oo,
        sympy.nan,
        sympy.pi * k,
        sympy.Symbol("kk"),
        1 / (2 * sympy.Symbol("l") + 1),
    ]:
        with pytest.raises(ValueError):
            powersum.summation(term, 1, 3)
    with pytest.raises(TypeError):
        powersum.summation(0.1 * k, 1, 3)


def test_sympys_printer_finds_no_hook_of_its_own() -> None:
    assert "n" in sympy.latex(powersum.formula(1))
