"""The names and signatures that programs rely on. They may gain, and may never lose."""

import inspect
import math
from decimal import Decimal
from fractions import Fraction
from importlib import metadata, resources

import pytest

import powersum

SIGNATURES = {
    "power_sum": "(m, n, *, mod=None, digits=None, method='auto')",
    "power_sums": "(m, n, *, mod=None)",
    "summation": "(term, start, end=None, *, step=1, fold=1, mod=None, digits=None)",
    "formula": "(power_or_term, *, start=1, fold=1, form='expanded', mod=None)",
    "coefficients": "(m, form='expanded', *, mod=None)",
    "bernoulli": "(n, x=0, *, mod=None, digits=None)",
    "stirling": "(n, k, *, mod=None, digits=None)",
    "eulerian": "(n, k, *, mod=None, digits=None)",
    "to_decimal": "(x)",
    "PowerSum": "(m, *, mod=None)",
    "options": "(*, threads=None, max_bits=None, max_memory=None, max_work=None, no_limit=False)",
}


@pytest.mark.parametrize("name", SIGNATURES)
def test_each_call_keeps_its_signature(name: str) -> None:
    parameters = inspect.signature(getattr(powersum, name)).parameters.values()
    bare = inspect.Signature([parameter.replace(annotation=parameter.empty) for parameter in parameters])
    assert str(bare) == SIGNATURES[name]


def test_the_package_is_typed_and_needs_nothing_else() -> None:
    assert set(powersum.__all__) >= {*SIGNATURES, "Formula", "LimitError"}
    assert (resources.files("powersum") / "py.typed").is_file()
    assert metadata.version("powersum") == powersum.__version__
    assert not metadata.requires("powersum")


def test_results_keep_their_values_and_types() -> None:
    results = [
        (powersum.power_sum(2, 10), 385),
        (powersum.power_sum(2, 10, mod=100, method="naive"), 85),
        (powersum.power_sum(-1, 3), Fraction(11, 6)),
        (powersum.power_sum(-2, math.inf, digits=5), Decimal("1.6449")),
        (powersum.summation("k/2**k", 1, math.inf), 2),
        (powersum.summation("k", 1, 5, step=2, fold=2), 14),
        (powersum.summation("3", 1, 4), 12),
        (powersum.summation(Fraction(1, 3), 1, 4), Fraction(4, 3)),
        (powersum.summation("n*k**0", ("k", 1, 4)), 16),
        (powersum.PowerSum(2)(10), 385),
        (powersum.PowerSum(2, mod=100)(10), 85),
        (powersum.formula("1/2**k")(3), Fraction(7, 8)),
        (powersum.formula(2, mod=101)(10), 82),
        (powersum.coefficients(1), [0, Fraction(1, 2), Fraction(1, 2)]),
        (powersum.bernoulli(1), Fraction(-1, 2)),
        (powersum.stirling(5, 2), 15),
        (powersum.eulerian(5, 2, mod=7), 3),
        (powersum.to_decimal(Fraction(-7, 2)), "-7/2"),
    ]
    for result, expected in results:
        assert (result, type(result)) == (expected, type(expected))


def test_a_formula_keeps_its_notations() -> None:
    formula = powersum.formula(1, form="factored")
    assert isinstance(formula, powersum.Formula)
    assert str(formula) == f"{formula}" == "n*(n + 1)/2"
    assert repr(formula) == "<Formula n*(n + 1)/2>"
    assert formula.latex() == r"\frac{n (n + 1)}{2}"
    assert formula.latex() in formula._repr_latex_()
    assert {formula} == {powersum.formula("k", form="factored")}


def test_each_failure_keeps_its_exception() -> None:
    with pytest.raises(TypeError):
        powersum.power_sum(2, 10.0)
    with pytest.raises(ValueError):
        powersum.summation("1/k", 1, math.inf)
    with pytest.raises(ZeroDivisionError):
        powersum.summation("1/k", 0, 1)
    with pytest.raises(powersum.LimitError), powersum.options(max_bits=64):
        powersum.power_sum(20, 100)
