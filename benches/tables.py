"""The manual's Markdown tables, and a command line that picks them by name."""

import argparse
import math
from collections.abc import Callable, Iterator, Sequence

# A table's header, and then its rows.
Rows = Iterator[list[object]]


def figure(value: float) -> str:
    """A positive number to two significant digits, which is all that the noise of a shared machine allows."""
    rounded = float(f"{value:.2g}")
    decimals = max(0, 1 - math.floor(math.log10(rounded)))
    return f"{rounded:.{decimals}f}"


def ms(seconds: float) -> str:
    return figure(seconds * 1e3)


def print_table(rows: Rows) -> None:
    """Prints each row as soon as it is measured."""
    for index, row in enumerate(rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
        if index == 0:
            print("|---" * len(row) + "|")
    print()


def main(description: str | None, jobs: Sequence[Callable[[], Rows | None]]) -> None:
    """Runs the jobs that the arguments name, or else all of them, and prints the table of each that has one."""
    by_name = {job.__name__: job for job in jobs}
    listing = "\n".join(f"  {name:14}{job.__doc__}" for name, job in by_name.items())
    parser = argparse.ArgumentParser(
        description=description, epilog=f"names:\n{listing}", formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help="what to measure; the default is everything")
    names = parser.parse_args().names or list(by_name)
    if unknown := [name for name in names if name not in by_name]:
        parser.error(f"nothing is called {unknown[0]}; the names are {', '.join(by_name)}")
    for name in names:
        if (rows := by_name[name]()) is not None:
            print_table(rows)
