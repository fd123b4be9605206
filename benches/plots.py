"""Measures and redraws the plots in docs/plots, and prints the Markdown tables of docs/named-methods.md."""

import math
from collections.abc import Sequence
from itertools import pairwise

import lizard
import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from tables import Rows, main, ms
from timing import ROOT, cold, in_process, race

CLASSICAL = ["faulhaber", "bernoulli", "stirling", "eulerian", "central-factorial"]
POWERS = [10, 50, 100, 500, 1000, 2000]
BOUNDS = [2, 10, 30, 100, 300, 1000, 3000, 10**4, 2 * 10**4, 10**5, 10**6]

# Okabe and Ito's colours, which stay apart for colour-blind readers, each with its own marker.
STYLES = {
    "faulhaber": ("#E69F00", "s"),
    "bernoulli": ("#56B4E9", "^"),
    "stirling": ("#009E73", "v"),
    "eulerian": ("#CC79A7", "D"),
    "central-factorial": ("#0072B2", "o"),
    "naive": ("#777777", "x"),
    "auto": ("#D55E00", "*"),
    "powersum": ("#D55E00", "o"),
    "lean": ("#E69F00", "s"),
    "start": ("#999999", ""),
    "PARI": ("#0072B2", "^"),
    "FLINT": ("#009E73", "D"),
}
LABELS = {"lean": "powersum, lean build", "PARI": "PARI/GP", "start": "the part of ours that is start-up"}

# The functions in a method's own file that compute the sum, as opposed to pricing it.
OWN_FUNCTIONS = ["coefficients", "sum", "square", "dot"]

# The functions in src/numbers that a method needs beside its own file.
ROW_FUNCTIONS = {
    "faulhaber": ["row"],
    "triangular": ["row", "triangular_row"],
    "bernoulli": ["by_tangent_numbers", "tangent_numbers", "denominators", "polynomial"],
    "stirling": ["stirling", "weighted_triangle"],
    "stirling-rising": ["stirling", "weighted_triangle"],
    "eulerian": ["eulerian"],
    "central-factorial": ["central_factorial", "weighted_triangle"],
    "matrix": [],
    "halving": [],
    "lagrange": [],
    "naive": [],
}

Curves = dict[str, list[float]]


def measure(task: str, methods: list[str], jobs: list[tuple[int, int]]) -> Curves:
    """The best of three passes over the jobs (m, n), so that a slow spell of the machine leaves no dent."""
    passes = [[{method: in_process(task, method, m, n) for method in methods} for m, n in jobs] for _ in range(3)]
    return {method: [min(row[method] for row in rows) for rows in zip(*passes, strict=True)] for method in methods}


def draw(axes: Axes, xs: Sequence[int], curves: Curves, title: str, x_label: str) -> None:
    for name, seconds in curves.items():
        colour, marker = STYLES[name]
        axes.loglog(xs, seconds, color=colour, marker=marker, markersize=4, linewidth=1.3, label=LABELS.get(name, name))
    axes.set(title=title, xlabel=x_label)
    axes.yaxis.set_major_formatter(EngFormatter(unit="s"))
    axes.minorticks_off()
    axes.grid(color="#e4e4e4")


def save(figure: Figure, name: str) -> None:
    with plt.rc_context({"svg.fonttype": "path", "svg.hashsalt": name}):
        figure.savefig(ROOT / "docs" / "plots" / f"{name}.svg", metadata={"Date": None, "Creator": None})


def single(name: str, xs: Sequence[int], curves: Curves, title: str) -> None:
    figure, axes = plt.subplots(figsize=(7, 4.2), layout="constrained")
    draw(axes, xs, curves, title, "power m")
    axes.legend()
    save(figure, name)


def coefficients() -> None:
    """The plot of the time to compute each classical formula's coefficients."""
    powers = [10, 20, 50, 100, 200, 500, 1000, 2000]
    curves = measure("coefficients", CLASSICAL, [(m, 1) for m in powers])
    single("coefficients", powers, curves, "Time to compute the coefficients")


def peers() -> None:
    """The plot of the plain sum beside PARI/GP and FLINT."""
    powers = [100, 300, 1000, 2000, 4000, 10000, 20000]
    rows = [race(cold(m, 6), 10 if m <= 2000 else 2) for m in powers]
    curves = {name: [row[name] for row in rows] for name in rows[0]}
    curves["start"] = [race({"start": cold(0, 0)["powersum"]}, 100)["start"]] * len(powers)
    single("peers", powers, curves, "Time to the digits of $1^m + \\dots + (10^6)^m$, one thread")


def crossing(naive: list[float], formula: list[float]) -> int:
    """The last n at which the naive sum falls behind, interpolated on the log-log plot. 2 if it is never ahead."""
    points = [(math.log(n), math.log(a / b)) for n, a, b in zip(BOUNDS, naive, formula, strict=True)]
    found = [x + (x2 - x) * y / (y - y2) for (x, y), (x2, y2) in pairwise(points) if y <= 0 < y2]
    assert found or points[0][1] > 0, "the naive sum was cut off before it fell behind"
    return round(float(f"{math.exp(found[-1]):.2g}")) if found else BOUNDS[0]


def against_n() -> Rows:
    """The plots of time against n, and the table of where the formulas overtake the naive sum."""
    yield ["Measure", *(f"m = {m}" for m in POWERS)]
    for task, title in [("total", "Total time"), ("summation", "Summation time, with the coefficients ready")]:
        figure, grid = plt.subplots(3, 2, figsize=(9, 10), layout="constrained")
        row: list[object] = [title]
        for axes, m in zip(grid.flat, POWERS, strict=True):
            curves = measure(task, [*CLASSICAL, "naive", "auto"], [(m, n) for n in BOUNDS])
            draw(axes, BOUNDS, curves, f"m = {m}", "n")
            crossings = [crossing(curves["naive"], curves[method]) for method in CLASSICAL]
            row.append(f"{min(crossings)} to {max(crossings)}")
        figure.suptitle(title)
        figure.legend(*grid.flat[0].get_legend_handles_labels(), loc="outside lower center", ncols=7)
        save(figure, task)
        yield row


def times() -> Rows:
    """The table of each named method's total time."""
    yield ["Method", "m = 100, ms", "m = 2000, ms"]
    for method, curve in measure("total", list(ROW_FUNCTIONS), [(100, 10**6), (2000, 10**6)]).items():
        yield [method, *("over 3 s" if math.isnan(seconds) else ms(seconds) for seconds in curve)]


def complexity() -> Rows:
    """The table of the size of each named method's code. It times nothing."""
    yield ["Method", "Lines", "Complexity, in all", "Highest in one function"]
    rows = [f for path in (ROOT / "src/numbers").glob("*.rs") for f in lizard.analyze_file(str(path)).function_list]
    for method, names in ROW_FUNCTIONS.items():
        missing = set(names) - {f.name for f in rows}
        assert not missing, f"src/numbers has no function called {missing}"
        own = lizard.analyze_file(str(ROOT / "src/methods" / f"{method.replace('-', '_')}.rs")).function_list
        functions = [f for f in own if f.name in OWN_FUNCTIONS] + [f for f in rows if f.name in names]
        branches = [f.cyclomatic_complexity for f in functions]
        yield [method, sum(f.nloc for f in functions), sum(branches), max(branches)]


if __name__ == "__main__":
    plt.switch_backend("svg")
    main(__doc__, [coefficients, against_n, peers, times, complexity])
