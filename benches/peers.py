"""Measures powersum beside PARI/GP and FLINT, and prints the Markdown tables of docs/performance.md.

A peer is compared only on the same job, which it does in the fastest way that we know.
"""

import functools
import os
import shlex
import tempfile
from collections.abc import Sequence

from tables import Rows, figure, main, ms
from timing import (
    FLINT_SUM_BY_POLYNOMIAL,
    PARI_SUM,
    ROOT,
    Contestant,
    Run,
    cold,
    fastest,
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

PEER_HEADER = ["Job", "powersum, ms", "The peer's way", "The peer, ms", "Times faster"]

# A warm peer makes this many calls in one measurement, since one call is too short to time.
WARM_CALLS = 200

# Lagrange's interpolation through the first d + 1 running totals y, each with its weight w.
PARI_INTERPOLATION = (
    "n = 10^6; d = 1001; w = (-1)^d * binomial(n - 1, d); y = 0; s = 0; "
    "for(j = 1, d, y += (j * (n - j))^500; w = -w * ((n - j + 1) * (d - j + 1)) / (j * (n - j)); s += w * y); "
    "s = Str(s)"
)
PARI_HORNER = "s = 0; forstep(k = 10^5, 1, -1, s = 2 * (s + k^1000)); s = Str(s)"

# Six times Dirichlet's formula, so that the loop has no division but the floor.
PARI_HYPERBOLA = (
    "n = 10^13; r = sqrtint(n); "
    "s = sum(k = 1, r, my(q = n \\ k); q * (6 * k^2 + (q + 1) * (2 * q + 1))) - r^2 * (r + 1) * (2 * r + 1); "
    "s = s / 6 % 10^9"
)

ARB_SETUP = "from flint import arb, ctx; ctx.dps = 10010"

# The first call fills FLINT's cache with the whole row, which is much faster than one number at a time.
FLINT_BERNOULLI_ROW = """
fmpq.bernoulli(m, cache=True)
s = sum(len(fmpq.bernoulli(k, cache=True).str()) for k in range(m + 1))
"""
FLINT_COEFFICIENTS = """
fmpq.bernoulli(m, cache=True)
s, binomial = 0, fmpz(1)
for k in range(m + 1):
    s += len((fmpq.bernoulli(k, cache=True) * binomial / (m + 1)).str())
    binomial = binomial * (m + 1 - k) // (k + 1)
"""


def ours(line: str) -> Contestant:
    """A command line of powersum. It runs on one thread unless it says otherwise."""
    threads = [] if "--threads" in line else ["--threads", "1"]
    return lambda: process(program(), *shlex.split(line), *threads)


def gp(work: str) -> Contestant:
    return lambda: pari("0", work)


def beside(line: str, peers: dict[str, Contestant], rounds: int = 3, same_output: bool = True) -> Rows:
    """A row for each peer that does the job of our command line."""
    times = race({line: ours(line), **peers}, rounds, same_output)
    for name in peers:
        yield [f"`{line}`", ms(times[line]), name, ms(times[name]), figure(times[name] / times[line])]


def alone(lines: list[str]) -> Rows:
    """A table of jobs for which no peer has a call."""
    yield ["Job", "ms"]
    for line, seconds in race({line: ours(line) for line in lines}, 3, same_output=False).items():
        yield [f"`{line}`", ms(seconds)]


def plain() -> Rows:
    """The plain sum, as a whole process."""
    yield ["m", "n", "powersum, ms", "PARI, ms", "FLINT, ms", "Times faster", "Lean build, ms"]
    jobs = [(1000, 6), (2000, 6), (4000, 6), (10000, 6), (10000, 18), (10000, 40), (10000, 100)]
    jobs += [(3000, 100), (1000, 100), (1000, 1000), (100, 10000)]
    for m, exponent in jobs:
        is_brief = m <= 4000 and exponent <= 100
        times = race(cold(m, exponent), 10 if is_brief else 3)
        ratio = min(times["PARI"], times["FLINT"]) / times["powersum"]
        cells = [ms(times[name]) for name in ["powersum", "PARI", "FLINT"]]
        yield [m, f"10^{exponent}", *cells, figure(ratio), ms(times["lean"])]


def warm_contestants(m: int, exponent: int, task: str) -> dict[str, Contestant]:
    """One call among many in the same process, so the peers keep their caches."""

    def each(run: Run) -> Run:
        return Run(run.seconds / WARM_CALLS, run.output)

    is_prepared = task == "summation"
    gp_work = "s = subst(b, x, n)" if is_prepared else PARI_SUM
    python_work = "s = b(n)" if is_prepared else FLINT_SUM_BY_POLYNOMIAL
    gp_setup = f"m = {m}; n = 10^{exponent}; {PARI_SUM}"
    python_setup = f"m = {m}; n = fmpz(10) ** {exponent}; {FLINT_SUM_BY_POLYNOMIAL}"
    return {
        "powersum": lambda: Run(in_process(task, "auto", m, f"10^{exponent}"), ""),
        "PARI": lambda: each(pari(gp_setup, f"for(i = 1, {WARM_CALLS}, {gp_work})")),
        "FLINT": lambda: each(flint(python_setup, f"for i in range({WARM_CALLS}): {python_work}")),
    }


def warm() -> Rows:
    """The plain sum, as one library call among many."""
    yield ["Job", "m", "n", "powersum, µs", "PARI, µs", "FLINT, µs"]
    jobs = [("total", m, exponent) for m in (10, 100) for exponent in (6, 18)]
    for task, m, exponent in [*jobs, ("summation", 100, 18), ("summation", 1000, 18)]:
        times = race(warm_contestants(m, exponent, task), 7, same_output=False)
        job = "One sum" if task == "total" else "Each n, with the coefficients ready"
        yield [job, m, f"10^{exponent}", *(figure(seconds * 1e6) for seconds in times.values())]


def few() -> Rows:
    """Few terms with a huge power."""
    yield [*PEER_HEADER]
    for n in (1000, 100):
        peer = gp(f"s = Str(vecsum(dirpowers({n}, 10^6)))")
        yield from beside(f"sum 10^6 {n}", {"PARI's `dirpowers`": peer}, rounds=2)


def terms() -> Rows:
    """Terms other than a plain power."""
    yield [*PEER_HEADER]
    sumformal = gp("s = Str(subst(sumformal(x^500 * (10^6 - x)^500), x, 10^6))")
    polynomial = fastest(sumformal, gp(PARI_INTERPOLATION))
    yield from beside("sum 'k^500*(10^6-k)^500' 10^6", {"PARI's `sumformal` or interpolation": polynomial}, rounds=5)
    yield from beside("sum 'k^1000*2^k' 10^5", {"Horner's rule in PARI": gp(PARI_HORNER)})
    yield from beside("sum -1 10^6", {"FLINT's `fmpq.harmonic`": lambda: flint("", "s = fmpq.harmonic(10**6).str()")})
    yield from beside("sum -3 10^5", {"PARI's `harmonic`": gp("s = Str(harmonic(10^5, 3))")})


def floors() -> Rows:
    """The running total of a divisor function."""
    yield [*PEER_HEADER]
    yield from beside("sum 'k^2*floor(n/k)' 10^13 --mod 10^9", {"The hyperbola formula in PARI": gp(PARI_HYPERBOLA)})


def limits() -> Rows:
    """Sums to infinity. The peers' last digit may differ, since they do not round correctly."""
    yield [*PEER_HEADER]
    hurwitz = {
        "PARI's `zetahurwitz`": lambda: pari("default(realprecision, 10000)", "s = Str(zetahurwitz(5, 1/3) / 3^5)"),
        "FLINT's `arb.zeta`": lambda: flint(ARB_SETUP, "s = (arb(5).zeta(arb(1) / 3) / 3**5).str(10000, radius=False)"),
    }
    yield from beside("sum '1/(3k+1)^5' inf --from 0 --digits 10000", hurwitz, same_output=False)


def real() -> Rows:
    """A real power, and a fraction with no linear factors."""
    yield [*PEER_HEADER]

    def repeated(setup: str, work: str) -> Contestant:
        def run() -> Run:
            seconds, output = flint(f"{setup}\n{work}", f"for i in range({WARM_CALLS}): {work}")
            return Run(seconds / WARM_CALLS, output)

        return run

    by_mpmath = "x = mpf(99) / 100; s = zeta(x) - zeta(x, 10**10 + 1)"
    by_arb = "x = arb(99) / 100; s = (x.zeta() - x.zeta(arb(10**10 + 1))).str({}, radius=False)"
    call = "The power −0.99 to 10^10, 16 digits, as a library call"
    peers = {
        "mpmath's two zetas": repeated("from mpmath import mp, mpf, zeta; mp.dps = 18", by_mpmath),
        "FLINT's `arb.zeta`": repeated("from flint import arb, ctx; ctx.dps = 20", by_arb.format(16)),
    }
    times = race({call: lambda: Run(in_process("rounded", "k^-0.99", "10^10", 16), ""), **peers}, 5, False)
    for name in peers:
        yield [call, ms(times[call]), name, ms(times[name]), figure(times[name] / times[call])]

    arb = {"FLINT's `arb.zeta`": lambda: flint("from flint import arb, ctx; ctx.dps = 3010", by_arb.format(3000))}
    yield from beside("sum -0.99 10^10 --digits 3000", arb)
    sumnumrat = {
        "PARI's `sumnumrat`": lambda: pari("default(realprecision, 1000)", "s = Str(sumnumrat(1 / (x^2 + 1), 1))")
    }
    yield from beside("sum '1/(k^2+1)' inf --digits 1000", sumnumrat, same_output=False)


def rows() -> Rows:
    """Rows of coefficients. Each contestant lays its numbers out differently, so the outputs are not compared."""
    yield [*PEER_HEADER]
    jobs: dict[str, dict[str, Contestant]] = {
        "coefficients 4000": {
            "PARI's `bernpol`": gp("s = #Str(bernpol(4001))"),
            "FLINT's Bernoulli row, times binomials": lambda: flint("m = 4000", FLINT_COEFFICIENTS),
        },
        "coefficients 10000 --form bernoulli": {
            "PARI's `bernvec`": gp("s = #Str(bernvec(5000))"),
            "FLINT's Bernoulli row": lambda: flint("m = 10000", FLINT_BERNOULLI_ROW),
        },
        "coefficients 4000 --form stirling": {
            "FLINT's `arith_stirling_number_2_vec`": lambda: flint_row("arith_stirling_number_2_vec", 4000),
        },
    }
    for line, peers in jobs.items():
        yield from beside(line, peers, same_output=False)


def numbers() -> Rows:
    """Single Bernoulli and Stirling numbers."""
    yield [*PEER_HEADER]
    bernoulli = "s = fmpq.bernoulli(100000).str()"
    yield from beside("bernoulli 100000", {"FLINT's `fmpq.bernoulli`": lambda: flint("", bernoulli)})
    stirling = "s = fmpz.stirling_s2(30000, 10000).str()"
    yield from beside("stirling 30000 10000", {"FLINT's `fmpz.stirling_s2`": lambda: flint("", stirling)})


def variants() -> Rows:
    """Steps, signs and repeated sums."""
    yield from alone(
        [
            "sum 10000 10^6 --step 2",
            "sum '(3k+1)^10000' 10^6",
            "sum '(-1)^k*k^10000' 10^6",
            "sum 10000 10^6 --fold 2",
        ]
    )


def modular() -> Rows:
    """Sums and rows with a modulus."""
    # No peer can finish the timed jobs, so the digits are checked on a shorter range.
    by_pari = gp("s = lift(sum(k = 1, 10^5, Mod(k, 998244353)^10^7))")
    race({"PARI": by_pari, "powersum": ours("sum 10^7 10^5 --mod 998244353")}, 1)
    yield from alone(
        [
            "sum 10^6 10^18 --mod 998244353",
            "sum 10^7 10^18 --mod 998244353",
            "sum 'k^(10^7)*89501934^k' 10^18 --mod 998244353",
            "sum 'k^(10^6)/3^k' inf --mod 998244353",
            "sum 500000000 3*10^8 --mod 10^9+7",
            "sum 10^6 10^40 --mod 2^255-19",
            "coefficients 500000 --form bernoulli --mod 998244353",
        ]
    )


def large() -> Rows:
    """Higher powers, a second thread, and the rows that no peer has."""
    yield from alone(
        [
            "sum 30000 10^6",
            "sum 30000 10^6 --threads 2",
            "sum 10^5 10^6",
            "coefficients 4000 --form faulhaber",
            "coefficients 4000 --form eulerian",
        ]
    )


def table_of(options: str, rows: Sequence[str], summand: str = "-") -> Contestant:
    """`sum SUMMAND -` with these options, on a table of these rows."""

    def run() -> Run:
        with tempfile.NamedTemporaryFile("w") as table:
            print(*rows, sep="\n", file=table, flush=True)
            return process("sh", "-c", f'"$0" sum "$2" - --threads 1 {options} < "$1"', program(), table.name, summand)

    return run


def sharing() -> Rows:
    """Jobs that share their work, each beside a job that it should take little longer than."""
    yield ["Job", "ms", "Beside", "ms"]
    prime = "--mod 998244353"
    powers = [f"{i % 100 + 1} {10**12 + i}" for i in range(500_000)]
    terms = [f"k^{i % 100 + 1}+3*k+1 {10**12 + i}" for i in range(500_000)]
    bounds = [str(10**12 + i) for i in range(500_000)]
    moduli = [f"-1 {1000 * (i + 1)} {[998244353, 1000000007][i % 2]}" for i in range(1000)]
    alternating = [f"{-1 - i % 2} {1000 * (i + 1)}" for i in range(1000)]
    factorials = [f"k! {10_000 * (i + 1)}" for i in range(1000)]
    plain_rows = "Rows of plain powers", table_of(prime, powers)
    pairs = [
        (
            (f"`sum 500000 10^18 --all-powers {prime}`", ours(f"sum 500000 10^18 --all-powers {prime}")),
            ("The Bernoulli row", ours(f"coefficients 500000 --form bernoulli {prime}")),
        ),
        (("500,000 rows with `--fold 2`", table_of(f"{prime} --fold 2", powers)), plain_rows),
        (("500,000 rows with `--step 3`", table_of(f"{prime} --step 3", powers)), plain_rows),
        (
            ("1000 rows that alternate between two powers", table_of(prime, alternating)),
            ("The same rows, grouped", table_of(prime, alternating[::2] + alternating[1::2])),
        ),
        (
            ("1000 rows that alternate between two moduli", table_of("--mod -", moduli)),
            ("The same rows, grouped", table_of("--mod -", moduli[::2] + moduli[1::2])),
        ),
        (
            ("500,000 sums of `k^50+3*k+1`", table_of(prime, bounds, "k^50+3*k+1")),
            ("Those of `k^50`", table_of(prime, bounds, "50")),
        ),
        (("500,000 rows that each name a polynomial", table_of(prime, terms)), plain_rows),
        (("1000 rows of `k!`", table_of(prime, factorials)), ("The last alone", table_of(prime, factorials[-1:]))),
    ]
    for pair in pairs:
        times = race(dict(pair), 3, same_output=False)
        yield [cell for name, seconds in times.items() for cell in (name, ms(seconds))]


def change() -> Rows:
    """Sums with a long n, beside another build. POWERSUM_OTHER names its program, or else this build races itself."""
    yield ["Job", "This build, ms", "The other, ms", "Times faster"]
    other = os.environ.get("POWERSUM_OTHER") or program()
    for line in ["sum 10000 10^18", "sum 10000 10^40", "sum 10000 10^100", "sum 3000 10^100"]:
        theirs = functools.partial(process, other, *line.split(), "--threads", 1)
        times = race({"this": ours(line), "other": theirs}, 15)
        yield [f"`{line}`", ms(times["this"]), ms(times["other"]), f"{times['other'] / times['this']:.2f}"]


def wasm() -> Rows:
    """The first call and a warm one in node. It needs `rustup target add wasm32-wasip1`."""
    header = ["Lean wasm, first", "Lean wasm, warm", "simd128, first", "simd128, warm"]
    yield ["m", "n", "Modulus", "Native lean build", *header]
    node = ["node", "--no-warnings", ROOT / "benches/wasi.mjs"]
    builds: list[Sequence[object]] = [[probe(lean=True)], [*node, wasm_probe(False)], [*node, wasm_probe(True)]]
    for m, n, modulus in [("10^4", "10^6", ""), ("1000", "10^1000", ""), ("10^7", "10^18", "998244353")]:
        # The probe prints the seconds of its first call, those of a warm call, and the last digits.
        rounds = [[process(*build, "seconds", m, n, modulus or 0).output.split() for build in builds] for _ in range(3)]
        if len({digits for runs in rounds for _, _, digits in runs}) != 1:
            raise SystemExit("the digits of the native and wasm builds disagree")
        by_build = list(zip(*rounds, strict=True))
        firsts = [ms(min(float(first) for first, _, _ in runs)) for runs in by_build]
        warms = [ms(min(float(later) for _, later, _ in runs)) for runs in by_build]
        yield [m, n, modulus or "None", warms[0], firsts[1], warms[1], firsts[2], warms[2]]


if __name__ == "__main__":
    beside_peers = [plain, warm, few, terms, floors, limits, real, rows, numbers]
    main(__doc__, [*beside_peers, variants, modular, large, sharing, change, wasm])
