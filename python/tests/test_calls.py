"""The objects that can be called, and sums whose index is named."""

import math
import pickle
from fractions import Fraction

import pytest
import sympy

import powersum
from powersum import PowerSum, formula, summation

FORMS = ["expanded", "factored", "bernoulli", "faulhaber", "triangular", "stirling", "stirling-rising", "eulerian"]


@pytest.mark.parametrize("mod", [None, 1, 10**9, 10**9 + 7, 2**64, 3**100])
@pytest.mark.parametrize("m", [0, 1, 5, 60])
def test_a_prepared_sum_is_the_naive_sum(m: int, mod: "int | None") -> None:
    prepared = pickle.loads(pickle.dumps(PowerSum(m, mod=mod)))
    for n in [-3, 0, 1, 37]:
        naive = sum(k**m for k in range(1, n + 1))
        assert prepared(n) == (naive if mod is None else naive % mod)
    assert prepared(10**30) == powersum.power_sum(m, 10**30, mod=mod)


def test_a_prepared_sum_refuses_what_power_sum_refuses() -> None:
    with pytest.raises(ValueError, match="modulus"):
        PowerSum(2, mod=0)
    with pytest.raises(ValueError, match="0 or more"):
        PowerSum(-1)
    with pytest.raises(TypeError):
        PowerSum(2)(10.0)
    with pytest.raises(powersum.LimitError), powersum.options(max_bits=64):
        PowerSum(20)(100)


@pytest.mark.parametrize("form", [*FORMS, "central-factorial"])
def test_a_formula_gives_its_sum_in_every_form(form: str) -> None:
    for m in [1, 4, 7]:
        assert [formula(m, form=form)(n) for n in (0, 1, 12)] == [0, 1, powersum.power_sum(m, 12)]


def test_a_formula_of_a_term_keeps_its_modulus() -> None:
    assert formula("k*2**k")(10) == 18434
    assert formula("1/(k*(k+1))")(9) == Fraction(9, 10)
    residues = pickle.loads(pickle.dumps(formula("k*3**k", mod=101)))
    assert residues(10**18) == summation("k*3**k", 1, 10**18, mod=101)
    with pytest.raises(TypeError):
        formula(2)(None)


@pytest.mark.parametrize("name", ["k", "n", "N", "i", "idx", "k_1"])
def test_a_tuple_names_the_index(name: str) -> None:
    index = sympy.Symbol(name)
    for term in [index**2, f"{name}^2", f"{name}*{name}"]:
        assert summation(term, (index, 1, 10)) == summation(term, (name, 1, 10)) == 385
    assert summation(1 / 2**index, (index, 1, sympy.oo)) == summation(f"1/2^{name}", (name, 1, math.inf)) == 1
    assert summation(3, sympy.Tuple(index, 1, 10)) == summation("3", (index, 1, 10)) == 30


def test_an_n_that_is_not_the_index_is_the_upper_bound() -> None:
    k, n = sympy.symbols("k n")
    assert summation(n * k**0, (k, 1, 10)) == summation("n", ("k", 1, 10)) == summation("n", ("N", 1, 10)) == 100
    assert summation("N - n", ("n", 1, 4)) == summation("n - N", ("N", 1, 4)) == 6


def test_any_other_letter_is_refused() -> None:
    j, k, n = sympy.symbols("j k n")
    for term, index in [(j**2, k), ("j^2", "k"), (k**2, n), ("k^2", "n"), ("k*n", "n"), ("k", "idx")]:
        with pytest.raises(ValueError, match="neither its index"):
            summation(term, (index, 1, 10))
    with pytest.raises(TypeError, match="formula"):
        summation(k, (k, 1, n))
    for limits in [((k, 1),), ((k, 1, 2), 3), (1,), ((1, 1, 2),)]:
        with pytest.raises(TypeError):
            summation(k, *limits)
