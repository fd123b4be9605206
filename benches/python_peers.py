"""Measures the Python package beside SymPy and python-flint, and prints the Markdown tables of docs/python.md.

The package must be installed in the Python that runs this.
"""

import sys

from tables import Rows, figure, main, ms
from timing import FLINT_SUM_BY_ROW, Contestant, Run, fastest, in_process, process, race

# SymPy would take python-flint's or gmpy2's integers if it found them.
SYMPY_SETUP = """
import os
os.environ.update(SYMPY_GROUND_TYPES="python", MPMATH_NOGMPY="1")
from sympy import *
from sympy.functions.combinatorial.numbers import stirling
k = Symbol("k")
summation(k**2, (k, 1, 10)), bernoulli(2)
"""
# SymPy's own `harmonic(10**5)` takes many minutes, since it adds the terms one at a time.
SYMPY_BY_HALVES = """
def by_halves(start, end):
    middle = (start + end) // 2
    return by_halves(start, middle) + by_halves(middle, end) if end - start > 1 else Rational(1, start)
"""
FLINT_SETUP = "from flint import fmpq, fmpq_poly, fmpz"
OUR_SETUP = "from powersum import *; one_thread = options(threads=1); one_thread.__enter__()"

# A call of a microsecond is timed this many times over.
SHORT_CALLS = 100_000


def timed(setup: str, work: str, answer: str = "s") -> Contestant:
    """`work` in a fresh Python. It leaves a number in s, or what `answer` turns into one, whose residue is compared."""
    script = f"""
from time import perf_counter
{setup}
start = perf_counter()
{work}
seconds = perf_counter() - start
s, prime = {answer}, 2**61 - 1
print(seconds, int(s.numerator) * pow(int(s.denominator), -1, prime) % prime)
"""

    def run() -> Run:
        seconds, residue = process(sys.executable, "-c", script).output.split()
        return Run(float(seconds), residue)

    return run


def row(call: str, sympy: Contestant, flint: Contestant, answer: str = "s") -> list[object]:
    ours = timed(OUR_SETUP, f"s = {call}", answer)
    times = race({"powersum": ours, "SymPy": sympy, "FLINT": flint}, 3)
    ratios = [figure(times[peer] / times["powersum"]) for peer in ["SymPy", "FLINT"]]
    return [f"`{call}`", ms(times["powersum"]), ms(times["SymPy"]), ratios[0], ms(times["FLINT"]), ratios[1]]


def peers() -> Rows:
    """Each kind of job, as a first call."""

    def sympy(value: str, answer: str = "s") -> Contestant:
        return timed(SYMPY_SETUP, f"s = {value}", answer)

    def flint(value: str, answer: str = "s") -> Contestant:
        return timed(FLINT_SETUP, f"s = {value}", answer)

    yield ["Call", "powersum, ms", "SymPy, ms", "Times faster", "python-flint, ms", "Times faster"]
    by_numbers = "sum(binomial(1001, j) * bernoulli(j) * 10 ** (6 * (1001 - j)) for j in range(1001)) / 1001"
    by_row = timed(f"{FLINT_SETUP}; m = 1000; n = fmpz(10**6)", f"{FLINT_SUM_BY_ROW}")
    yield row("power_sum(1000, 10**6)", fastest(sympy("summation(k**1000, (k, 1, 10**6))"), sympy(by_numbers)), by_row)

    coefficients = "[binomial(1001, j) * bernoulli(j) / 1001 for j in range(1001)]"
    polynomial = flint("fmpq_poly.bernoulli_poly(1001) / 1001", "s[1]")
    from_row = "fmpq.bernoulli(1000, cache=True), [fmpz.bin_uiui(1001, j) * fmpq.bernoulli(j, cache=True) / 1001"
    from_row += " for j in range(1001)]"
    yield row(
        "coefficients(1000)", sympy(coefficients, "s[-1]"), fastest(polynomial, flint(from_row, "s[1][-1]")), "s[1]"
    )

    by_halves = timed(SYMPY_SETUP + SYMPY_BY_HALVES, "s = by_halves(1, 10**5 + 1)")
    yield row("power_sum(-1, 10**5)", by_halves, flint("fmpq.harmonic(10**5)"))
    yield row("bernoulli(10000)", sympy("bernoulli(10000)"), flint("fmpq.bernoulli(10000)"))
    by_powers = "sum((-1) ** j * binomial(1000, j) * j**3000 for j in range(1001)) / factorial(1000)"
    stirling = fastest(sympy("stirling(3000, 1000)"), sympy(by_powers))
    yield row("stirling(3000, 1000)", stirling, flint("fmpz.stirling_s2(3000, 1000)"))


def overhead() -> Rows:
    """A short call and a long one, each beside the same call in Rust. Both are warm."""
    yield ["Call", "From Python, µs", "From Rust, µs"]
    for m, exponent, setup, calls in [(2, 3, "from powersum import *", SHORT_CALLS), (1000, 1000, OUR_SETUP, 10)]:
        repeated = timed(f"{setup}; n = 10**{exponent}", f"for _ in range({calls}): s = power_sum({m}, n)")
        python = rust = float("inf")
        for _ in range(5):
            python = min(python, repeated().seconds / calls)
            rust = min(rust, in_process("total", "auto", m, f"10^{exponent}"))
        yield [f"`power_sum({m}, 10**{exponent})`", figure(python * 1e6), figure(rust * 1e6)]


if __name__ == "__main__":
    main(__doc__, [peers, overhead])
