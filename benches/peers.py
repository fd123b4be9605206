"""Measures powersum against PARI/GP and FLINT, and prints the tables of docs/performance.md.

Name tables as arguments to measure only those.
"""

import shlex
import sys
from collections.abc import Callable, Iterator, Sequence

from timing import (
    FLINT_SUM,
    PARI_SUM,
    ROOT,
    Run,
    cold,
    flint,
    flint_row,
    in_process,
    pari,
    probe,
    process,
    program,
    race,
    wasm_probe,
)

# m, the exponent of n, and the target.
COLD = [
    (1000, 6, 3),
    (2000, 6, 8),
    (4000, 6, 22),
    (10000, 6, 45),
    (10000, 18, 18),
    (1000, 100, 2.5),
    (1000, 1000, 2.5),
    (100, 10000, 2.5),
]
CLASSICAL = {"central-factorial": 5, "faulhaber": 10, "bernoulli": 15, "stirling": 17, "eulerian": 25}
REPEATS = 200

Rows = Iterator[list[object]]


def ms(seconds: float) -> str:
    return f"{seconds * 1e3:.1f}"


def ours(*arguments: object) -> Callable[[], Run]:
    return lambda: process(program(), *arguments, "--threads", 1)


def peers() -> Rows:
    yield ["m", "n", "powersum, ms", "PARI, ms", "FLINT, ms", "Times faster", "Target", "Lean, ms", "Times faster"]
    for m, exponent, target in COLD:
        times = race(cold(m, exponent), 15 if m <= 2000 else 7)
        peer = min(times["PARI"], times["FLINT"])
        row: list[object] = [m, f"10^{exponent}", *(ms(times[name]) for name in ["powersum", "PARI", "FLINT"])]
        yield [*row, f"**{peer / times['powersum']:.1f}**", target, ms(times["lean"]), f"{peer / times['lean']:.1f}"]


def classical() -> Rows:
    yield ["Method", "ms", "Times PARI's", "Target, at most"]
    contestants = {method: ours("sum", 2000, "10^6", "--method", method) for method in CLASSICAL}
    times = race({"PARI": cold(2000, 6)["PARI"], **contestants}, 7)
    for method, target in CLASSICAL.items():
        yield [method, ms(times[method]), f"{times[method] / times['PARI']:.1f}", target]


def warm_peers(m: int, exponent: int, task: str) -> dict[str, Callable[[], Run]]:
    """One call among many in the same process, so the peers keep their caches."""

    def each(run: Run) -> Run:
        return Run(run.seconds / REPEATS, run.output)

    ready = task == "summation"
    script, python = ("s = subst(b, x, n)", "s = b(n)") if ready else (PARI_SUM, FLINT_SUM)
    gp_setup = f"m = {m}; n = 10^{exponent}; {PARI_SUM}"
    python_setup = f"m = {m}; n = fmpz(10) ** {exponent}; {FLINT_SUM}"
    return {
        "powersum": lambda: Run(in_process(task, "auto", m, f"10^{exponent}"), ""),
        "PARI": lambda: each(pari(gp_setup, f"for(i = 1, {REPEATS}, {script})")),
        "FLINT": lambda: each(flint(python_setup, f"for i in range({REPEATS}): {python}")),
    }


def warm() -> Rows:
    yield ["Job", "m", "n", "powersum, µs", "PARI, µs", "FLINT, µs"]
    jobs = [("total", m, exponent) for m in (10, 100) for exponent in (6, 18)]
    for task, m, exponent in [*jobs, ("summation", 100, 18), ("summation", 1000, 18)]:
        times = race(warm_peers(m, exponent, task), 7, same_output=False)
        job = "one sum" if task == "total" else "prepared, each n"
        yield [job, m, f"10^{exponent}", *(f"{seconds * 1e6:.1f}" for seconds in times.values())]


def others() -> Rows:
    yield ["This", "ms", "Against", "ms", "Ratio", "Target"]
    far = ["10^18", "--mod", 998244353]
    pairs: list[tuple[str, Callable[[], Run], str, Callable[[], Run], str]] = [
        ("`coefficients 4000`", ours("coefficients", 4000),
         "PARI's `Str(bernpol(4001))`", lambda: pari("0", "s = #Str(bernpol(4001))"), "≤ 2"),
        ("`sum 30000 10^6`", ours("sum", 30000, "10^6"),
         "the same on two threads", lambda: process(program(), "sum", 30000, "10^6", "--threads", 2), "≥ 1.7"),
        ("`sum 10^5 10^6`", ours("sum", "10^5", "10^6"), "m = 10^4", ours("sum", "10^4", "10^6"), "≤ 120"),
        ("`sum 10^7 10^18 --mod 998244353`", ours("sum", "10^7", *far),
         "m = 10^6", ours("sum", "10^6", *far), "≤ 13"),
    ]  # fmt: skip
    for name, run, other_name, other, target in pairs:
        first, second = race({name: run, other_name: other}, 7, same_output=False).values()
        yield [name, ms(first), other_name, ms(second), f"{first / second:.2f}", target]
    race({"PARI": lambda: pari("0", "s = lift(sum(k = 1, 10^5, Mod(k, 998244353)^10^7))"),
          "powersum": ours("sum", "10^7", "10^5", "--mod", 998244353)}, 1)  # fmt: skip


def against(jobs: list[tuple[str, str, Callable[[], Run], float]], same_output: bool = True, rounds: int = 3) -> Rows:
    """Our command lines, each beside a peer's job and the target."""
    yield ["Job", "ms", "Against", "ms", "Times faster", "Target"]
    for line, name, peer, target in jobs:
        first, second = race({line: ours(*shlex.split(line)), name: peer}, rounds, same_output).values()
        yield [f"`{line}`", ms(first), name, ms(second), f"**{second / first:.2f}**", target]


def gp(expression: str) -> Callable[[], Run]:
    return lambda: pari("0", f"s = Str({expression})")


def terms() -> Rows:
    yield from against([
        ("sum 'k^500*(10^6-k)^500' 10^6", "PARI's `sumformal`",
         gp("subst(sumformal(x^500 * (10^6 - x)^500), x, 10^6)"), 100),
        ("sum 'k^1000*2^k' 10^5", "PARI's loop", gp("sum(k = 1, 10^5, k^1000 * 2^k)"), 100),
        ("sum -1 10^6", "FLINT's `fmpq_harmonic_ui`", lambda: flint("", "s = fmpq.harmonic(10**6).str()"), 2),
        ("sum -3 10^5", "PARI's `harmonic`", gp("harmonic(10^5, 3)"), 3),
    ])  # fmt: skip


def modular() -> Rows:
    loop = "s = 0; for(k = 1, 10^7, s += Mod(k, 998244353)^10^7)"
    yardstick = min(pari("0", loop).seconds for _ in range(3))
    jobs = {
        "sum 10^7 10^18 --mod 998244353": 45,
        "sum 500000000 3*10^8 --mod 10^9+7": 4,
        "sum 10^6 10^40 --mod 2^255-19": 10,
        "coefficients 500000 --form bernoulli --mod 998244353": 10,
    }
    same = [(line, "PARI's loop", lambda: Run(yardstick, ""), float(target)) for line, target in jobs.items()]
    yield from against(same, same_output=False)


def rows() -> Rows:
    def stirling() -> Run:
        return flint_row("arith_stirling_number_2_vec", 4000)

    yield from against([
        ("coefficients 4000 --form stirling", "FLINT's Stirling row", stirling, 2),
        ("coefficients 4000 --form eulerian", "The same", stirling, 1.5),
        ("coefficients 4000 --form faulhaber", "PARI's `bernpol(4001)`", gp("#Str(bernpol(4001))"), 0.3),
        ("coefficients 10000 --form bernoulli", "PARI's `bernvec(5000)`", gp("#Str(bernvec(5000))"), 2),
    ], same_output=False)  # fmt: skip


def few() -> Rows:
    jobs = {1000: 6.0, 100: 3.0}
    yield from against(
        [(f"sum 10^6 {n}", "PARI's `dirpowers`", gp(f"vecsum(dirpowers({n}, 10^6))"), jobs[n]) for n in jobs], rounds=2
    )


def wasm() -> Rows:
    """It needs `rustup target add wasm32-wasip1`, and node."""
    yield ["m", "n", "Modulo", "The host's lean build, ms", "Lean wasm, ms", "Times", "With simd128, ms", "Times"]
    node = ["node", "--no-warnings", ROOT / "benches/wasi.mjs"]
    builds: dict[str, Sequence[object]] = {
        "host": [probe(lean=True)],
        "lean": [*node, wasm_probe(False)],
        "simd": [*node, wasm_probe(True)],
    }

    def timed(*command: object) -> Callable[[], Run]:
        def run() -> Run:
            seconds, digits = process(*command).output.split()
            return Run(float(seconds), digits)

        return run

    for job in [("10^4", "10^6", "0"), ("1000", "10^1000", "0"), ("10^7", "10^18", "998244353")]:
        host, lean, simd = race({name: timed(*start, "seconds", *job) for name, start in builds.items()}, 3).values()
        yield [*job[:2], job[2].lstrip("0"), ms(host), ms(lean), f"{lean / host:.2f}", ms(simd), f"{simd / host:.2f}"]


def neighbours() -> Rows:
    yield ["Job", "ms", "Times its plain sum", "Target, at most"]
    plain, residue = "sum 10000 10^6", "sum 10^7 10^18 --mod 998244353"
    for line, base, target in [
        (f"{plain} --step 2", plain, 3),
        ("sum '(3k+1)^10000' 10^6", plain, 3),
        ("sum '(-1)^k*k^10000' 10^6", plain, 3),
        (f"{plain} --fold 2", plain, 5),
        ("sum 'k^(10^7)*89501934^k' 10^18 --mod 998244353", residue, 3),
    ]:
        first, second = race({job: ours(*shlex.split(job)) for job in (line, base)}, 7, same_output=False).values()
        yield [f"`{line}`", ms(first), f"{first / second:.2f}", target]


def print_table(rows: Rows) -> None:
    for index, row in enumerate(rows):
        print("| " + " | ".join(map(str, row)) + " |" + ("" if index else "\n" + "|---" * len(row) + "|"), flush=True)
    print()


if __name__ == "__main__":
    tables = {
        table.__name__: table for table in (peers, warm, others, classical, terms, neighbours, modular, rows, few, wasm)
    }
    for name in sys.argv[1:] or tables:
        print_table(tables[name]())
