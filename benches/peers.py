"""powersum against PARI/GP and FLINT. Prints a Markdown table."""

from collections.abc import Callable

from timing import Run, flint, pari, probe, process, program, race

PARI_SUM = "b = bernpol(m + 1); s = (subst(b, x, n + 1) - polcoef(b, 0)) / (m + 1)"
FLINT_SUM = "b = fmpq_poly.bernoulli_poly(m + 1); s = ((b(n + 1) - b[0]) / (m + 1)).p"


def cold(m: int, exponent: int) -> dict[str, Callable[[], Run]]:
    n = f"10^{exponent}"
    return {
        "powersum": lambda: process(ours, "sum", m, n, "--threads", 1),
        "lean": lambda: process(lean, "digits", m, n),
        "PARI": lambda: pari(f"m = {m}; n = {n}", f"{PARI_SUM}; s = Str(s)"),
        "FLINT": lambda: flint(f"m = {m}; n = fmpz(10) ** {exponent}", f"{FLINT_SUM}; s = s.str()"),
    }


ours, lean = program(), probe(lean=True)
for m, exponent, target in [(2000, 6, 4), (4000, 6, 8), (10000, 6, 20), (10000, 18, 6)]:
    times = race(cold(m, exponent), 5)
    peer = min(times["PARI"], times["FLINT"])
    print(f"| {m} | 10^{exponent} | {peer / times['powersum']:.1f} | {target} | {peer / times['lean']:.1f} |")
