"""Working beside SymPy and NumPy."""

import random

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
    assert powersum.summation((2 * sympy.Symbol("l") + 1) ** 2, 1, 10) == 1770
    undefined = [sympy.Function("n")(k), sympy.Function("C")(k, 2), k * sympy.Symbol("k", positive=True)]
    for term in [
        *undefined,
        sympy.I,
        sympy.oo,
        sympy.nan,
        sympy.pi * k,
        sympy.Symbol("kk"),
        sympy.Symbol("2") * k,
        sympy.Symbol("e"),
        sympy.Function("factorial")(k),
    ]:
        with pytest.raises(ValueError):
            powersum.summation(term, 1, 3)
    with pytest.raises(TypeError):
        powersum.summation(0.1 * k, 1, 3)


def test_an_unevaluated_tree_keeps_its_brackets() -> None:
    assert powersum.summation(sympy.sympify("1/(20-k)/k", evaluate=False), 1, 3) == sympy.Rational(1163, 11628)


def test_a_long_number_in_an_expression_is_read() -> None:
    assert powersum.summation(k * sympy.Rational(10**5000, 7), 1, 6) == 3 * 10**5000


def random_tree(rng: random.Random, depth: int) -> sympy.Expr:
    """Its exponents and the arguments of its factorials are small whole numbers, for k from 1 to 3."""
    if depth == 0:
        return rng.choice([k, k, n, sympy.Rational(rng.randint(-20, 20), rng.choice([1, 1, 3]))])
    operands = [random_tree(rng, rng.randrange(depth)) for _ in range(rng.randint(2, 3))]
    natural = rng.choice([k, sympy.Add(k, 1, evaluate=False), sympy.Mul(2, k, evaluate=False), sympy.Integer(2)])
    exponent = rng.choice([-1, -1, -2, 0, 1, natural, sympy.Mul(-1, natural, evaluate=False)])
    divisors = [sympy.Pow(operand, -1, evaluate=False) for operand in operands]
    return rng.choice(
        [
            sympy.Add(*operands, evaluate=False),
            sympy.Mul(*operands, evaluate=False),
            sympy.Mul(-1, operands[0], evaluate=False),
            sympy.Mul(*rng.sample(operands + divisors, 3), evaluate=False),
            sympy.Mul(sympy.Mul(1, divisors[0], evaluate=False), divisors[1], evaluate=False),
            sympy.Pow(operands[0], exponent, evaluate=False),
            sympy.Mul(sympy.factorial(natural, evaluate=False), operands[0], evaluate=False),
            sympy.binomial(operands[0], natural, evaluate=False),
        ]
    )


def value_at(node: sympy.Expr, index: int, end: int) -> sympy.Expr:
    """SymPy's value, node by node. It is `nan` if any node has none, where SymPy takes 1/(1/0) for 0."""
    if not node.args:
        return node.subs({k: index, n: end})
    arguments = [value_at(argument, index, end) for argument in node.args]
    value = sympy.nan if sympy.nan in arguments else node.func(*arguments)
    return value if value.is_Rational else sympy.nan


def test_random_unevaluated_trees_have_sympys_values() -> None:
    rng = random.Random(1631)
    cases, defined = 400, 0
    for _ in range(cases):
        # With no k beside it, n would be the index.
        tree = sympy.Add(random_tree(rng, 4), k, evaluate=False)
        expected = sum(value_at(tree, index, 3) for index in [1, 2, 3])
        if expected is sympy.nan:
            with pytest.raises(ZeroDivisionError):
                powersum.summation(tree, 1, 3)
        else:
            assert powersum.summation(tree, 1, 3) == expected, sympy.srepr(tree)
            defined += 1
    assert defined > cases * 3 // 4


def test_sympys_printer_finds_no_hook_of_its_own() -> None:
    assert "n" in sympy.latex(powersum.formula(1))
