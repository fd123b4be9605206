"""Measures powersum against PARI/GP and FLINT, and prints the tables of docs/performance.md.

Name tables as arguments to measure only those.
"""

import sys
from collections.abc import Callable, Iterator

from timing import FLINT_SUM, PARI_SUM, Run, cold, flint, in_process, pari, process, program, race

# m, the exponent of n, and the target.
COLD = [
    (1000, 6, 3),
    (2000, 6, 8),
    (4000, 6, 20),
    (10000, 6, 40),
    (10000, 18, 15),
    (1000, 100, 1.5),
    (1000, 1000, 1.5),
    (100, 10000, 1.5),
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
    gp, python = ("s = subst(b, x, n)", "s = b(n)") if ready else (PARI_SUM, FLINT_SUM)
    gp_setup = f"m = {m}; n = 10^{exponent}; {PARI_SUM}"
    python_setup = f"m = {m}; n = fmpz(10) ** {exponent}; {FLINT_SUM}"
    return {
        "powersum": lambda: Run(in_process(task, "auto", m, f"10^{exponent}"), ""),
        "PARI": lambda: each(pari(gp_setup, f"for(i = 1, {REPEATS}, {gp})")),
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
    modular = ["10^18", "--mod", 998244353]
    loop = "s = 0; for(k = 1, 10^7, s += Mod(k, Q)^10^7)"
    pairs: list[tuple[str, Callable[[], Run], str, Callable[[], Run], str]] = [
        ("`coefficients 4000`", ours("coefficients", 4000),
         "PARI's `Str(bernpol(4001))`", lambda: pari("0", "s = #Str(bernpol(4001))"), "≤ 2"),
        ("`sum 30000 10^6`", ours("sum", 30000, "10^6"),
         "the same on two threads", lambda: process(program(), "sum", 30000, "10^6", "--threads", 2), "≥ 1.7"),
        ("`sum 10^5 10^6`", ours("sum", "10^5", "10^6"), "m = 10^4", ours("sum", "10^4", "10^6"), "≤ 120"),
        ("PARI's loop over 10^7 terms modulo 998244353", lambda: pari("Q = 998244353", loop),
         "`sum 10^7 10^18 --mod 998244353`", ours("sum", "10^7", *modular), "≥ 20"),
        ("`sum 10^7 10^18 --mod 998244353`", ours("sum", "10^7", *modular),
         "m = 10^6", ours("sum", "10^6", *modular), "≤ 13"),
    ]  # fmt: skip
    for name, run, other_name, other, target in pairs:
        first, second = race({name: run, other_name: other}, 7, same_output=False).values()
        yield [name, ms(first), other_name, ms(second), f"{first / second:.2f}", target]
    race({"PARI": lambda: pari("Q = 998244353", loop.replace("10^7,", "10^5,") + "; s = lift(s)"),
          "powersum": ours("sum", "10^7", "10^5", "--mod", 998244353)}, 1)  # fmt: skip


def print_table(rows: Rows) -> None:
    for index, row in enumerate(rows):
        print("| " + " | ".join(map(str, row)) + " |" + ("" if index else "\n" + "|---" * len(row) + "|"), flush=True)
    print()


if __name__ == "__main__":
    tables = {table.__name__: table for table in (peers, warm, others, classical)}
    for name in sys.argv[1:] or tables:
        print_table(tables[name]())
