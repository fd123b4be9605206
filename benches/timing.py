"""Timed runs of powersum, PARI/GP and FLINT. Each gives its seconds and its output."""

import functools
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent

PARI_SUM = "b = bernpol(m + 1); s = (subst(b, x, n + 1) - polcoef(b, 0)) / (m + 1)"
FLINT_SUM_BY_POLYNOMIAL = "b = fmpq_poly.bernoulli_poly(m + 1); s = ((b(n + 1) - b[0]) / (m + 1)).p"

# Bernoulli's formula from FLINT's cached row, by Horner's rule in x^2. B_1 is the only odd entry that is not zero.
FLINT_SUM_BY_ROW = """
fmpq.bernoulli(m, cache=True)
x = n + 1
total, binomial, square = fmpq(0), fmpz(1), x * x
for k in range(0, m + 1, 2):
    total = total * square + fmpq.bernoulli(k, cache=True) * binomial
    binomial = binomial * ((m + 1 - k) * (m - k)) // ((k + 1) * (k + 2))
s = (total * x ** (1 + m % 2) / (m + 1) - fmpq(x**m, 2)).p
"""

# Past this power, `bernoulli_poly` takes seconds and is far behind the row, so it is not tried.
FLINT_POLYNOMIAL_LIMIT = 2000


class Run(NamedTuple):
    seconds: float
    output: str


Contestant = Callable[[], Run]


@functools.cache
def built(*cargo_arguments: str, flags: str = "") -> str:
    """The path of the executable that this cargo command builds."""
    command = ["cargo", *cargo_arguments, "--quiet", "--message-format=json"]
    environment = {**os.environ, "RUSTFLAGS": f"{os.environ.get('RUSTFLAGS', '')} {flags}"} if flags else None
    lines = subprocess.run(command, cwd=ROOT, env=environment, check=True, stdout=subprocess.PIPE, text=True).stdout
    artifacts = [json.loads(line) for line in lines.splitlines()]
    return str(
        next(a["executable"] for a in artifacts if a.get("executable") and a["target"]["name"] in cargo_arguments)
    )


# The lean build has the fast routes, but no vectors and no threads.
LEAN = ["--no-default-features", "--features", "terms"]


def program() -> str:
    return built("build", "--release", "--bin", "powersum")


def probe(lean: bool = False) -> str:
    return built("bench", "--no-run", "--bench", "probe", *(LEAN if lean else []))


def wasm_probe(simd: bool) -> str:
    """POWERSUM_WASM and POWERSUM_WASM_SIMD may name modules that were built in some other way."""
    if ready := os.environ.get("POWERSUM_WASM_SIMD" if simd else "POWERSUM_WASM"):
        return ready
    arguments = ["bench", "--no-run", "--bench", "probe", *LEAN, "--target", "wasm32-wasip1"]
    return built(*arguments, "--features", "simd", flags="-C target-feature=+simd128") if simd else built(*arguments)


def process(*command: object) -> Run:
    """A whole process, from before it starts until it has ended."""
    with tempfile.TemporaryFile("w+") as output:
        words, environment = [str(word) for word in command], dict(os.environb)
        start = time.perf_counter()
        child = os.posix_spawnp(words[0], words, environment, file_actions=[(os.POSIX_SPAWN_DUP2, output.fileno(), 1)])
        status = os.waitpid(child, 0)[1]
        seconds = time.perf_counter() - start
        if status:
            sys.exit(f"failed: {words}")
        output.seek(0)
        return Run(seconds, output.read().strip())


def in_process(task: str, method: str, m: object, n: object) -> float:
    """The seconds of one of the probe's tasks, or NaN if it would take too long."""
    return float(process(probe(), task, method, m, n).output)


def pari(setup: str, work: str) -> Run:
    """`work` in a fresh gp, which leaves its answer in s. Timed from outside: gp's clock counts milliseconds."""
    command = ["gp", "--quiet", "--fast", "--stacksize", "4G", "--default", "nbthreads=1"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as gp:

        def ask(line: str) -> str:
            assert gp.stdin and gp.stdout
            print(line, file=gp.stdin, flush=True)
            return str(gp.stdout.readline()).strip()

        ask(f"{setup}; print(0)")
        start = time.perf_counter()
        ask(f"{work}; print(0)")
        return Run(time.perf_counter() - start, ask("print(s)"))


def flint(setup: str, work: str) -> Run:
    """`work` in a fresh Python with python-flint, which leaves its answer in s."""
    script = f"""
from time import perf_counter
from flint import fmpq, fmpq_poly, fmpz
fmpq_poly.bernoulli_poly(2)(fmpz(2)).p.str()
{setup}
start = perf_counter()
{work}
print(perf_counter() - start, s)
"""
    seconds, output = process(sys.executable, "-c", script).output.split()
    return Run(float(seconds), output)


def flint_row(function: str, m: int) -> Run:
    """Row m by a function that python-flint's copy of FLINT has but does not wrap, with each entry printed."""
    setup = f"""
import ctypes
library = ctypes.CDLL(next(line.split()[-1] for line in open("/proc/self/maps") if "libflint" in line))
library.fmpz_get_str.restype = ctypes.c_char_p
row, size = (ctypes.c_long * {m + 1})(), ctypes.c_long
"""
    work = f"""
library.{function}(row, size({m}), size({m + 1}))
s = sum(len(library.fmpz_get_str(None, 10, ctypes.byref(row, 8 * k))) for k in range({m + 1}))
"""
    return flint(setup, work)


def fastest(*ways: Contestant) -> Contestant:
    """A peer with several ways to do one job. Its first run tries them all, and later runs take the fastest."""
    remaining = list(ways)

    def run() -> Run:
        runs = [way() for way in remaining]
        if len({each.output for each in runs}) != 1:
            sys.exit("the digits of a peer's ways disagree")
        best = min(runs, key=lambda each: each.seconds)
        remaining[:] = [remaining[runs.index(best)]]
        return best

    return run


def cold(m: int, exponent: int) -> dict[str, Contestant]:
    """Everyone's way to the digits of the sum up to 10^exponent, from nothing."""
    n = f"10^{exponent}"

    def by_flint(work: str) -> Contestant:
        return lambda: flint(f"m = {m}; n = fmpz(10) ** {exponent}", f"{work}\ns = s.str()")

    flint_ways = [FLINT_SUM_BY_ROW, FLINT_SUM_BY_POLYNOMIAL] if m <= FLINT_POLYNOMIAL_LIMIT else [FLINT_SUM_BY_ROW]
    return {
        "powersum": lambda: process(program(), "sum", m, n, "--threads", 1),
        "lean": lambda: process(probe(lean=True), "digits", "auto", m, n),
        "PARI": lambda: pari(f"m = {m}; n = {n}", f"{PARI_SUM}; s = Str(s)"),
        "FLINT": fastest(*map(by_flint, flint_ways)),
    }


def race(contestants: dict[str, Contestant], rounds: int, same_output: bool = True) -> dict[str, float]:
    """Each one's best time. They take turns, so that a slow spell of the machine falls on all alike."""
    best: dict[str, float] = {}
    outputs = set()
    for _ in range(rounds):
        for name, run in contestants.items():
            seconds, output = run()
            best[name] = min(seconds, best.get(name, seconds))
            outputs.add(output)
    if same_output and len(outputs) != 1:
        sys.exit(f"the digits of {', '.join(contestants)} disagree")
    return best
