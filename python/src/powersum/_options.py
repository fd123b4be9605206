"""Threads and limits, for the calls inside a `with` block."""

from __future__ import annotations

import operator
import os
from contextvars import ContextVar
from typing import Any, NamedTuple, SupportsIndex

# The extension module takes this as no limit at all.
UNLIMITED = 2**64 - 1

# No machine has more cores, and a count this low fits every machine's word.
MOST_THREADS = 2**16


class Settings(NamedTuple):
    """`None` stands for the default."""

    threads: int | None = None
    max_bits: int | None = None
    max_memory: int | None = None
    max_work: int | None = None
    # Those of the block around this one.
    outer: Settings | None = None


current: ContextVar[Settings | None] = ContextVar("powersum.options", default=None)


class options:
    """Sets threads and limits for the calls in a `with` block, in this thread or task alone.

    `threads` is the most that a call uses, where 0, the default, means one for each core. A job is
    refused with `LimitError` if its result has over `max_bits` bits (2**30 by default), if it needs
    over `max_memory` bytes (2 GiB), or if it takes over `max_work` operations of about a nanosecond
    (ten minutes' worth). `no_limit` lifts all three, except that a job must still fit the machine's
    memory. What a block does not set, it keeps from the block around it.

    >>> from powersum import power_sum
    >>> with options(threads=1, max_bits=64):
    ...     power_sum(20, 100)
    Traceback (most recent call last):
    powersum.LimitError: the result is too large: ...
    """

    __module__ = "powersum"

    def __init__(
        self,
        *,
        threads: SupportsIndex | None = None,
        max_bits: SupportsIndex | None = None,
        max_memory: SupportsIndex | None = None,
        max_work: SupportsIndex | None = None,
        no_limit: bool = False,
    ) -> None:
        self._changes: dict[str, Any] = {}
        if no_limit:
            self._changes = {"max_bits": UNLIMITED, "max_memory": _physical_memory(), "max_work": UNLIMITED}
        given = {"threads": threads, "max_bits": max_bits, "max_memory": max_memory, "max_work": max_work}
        for name, value in given.items():
            if value is not None:
                self._changes[name] = _count(name, value)

    def __enter__(self) -> None:
        outer = current.get()
        current.set((outer or Settings())._replace(outer=outer, **self._changes))

    def __exit__(self, *exception: object) -> None:
        settings = current.get()
        current.set(settings.outer if settings else None)


def _count(name: str, value: SupportsIndex) -> int:
    count = operator.index(value)
    if count < 0:
        raise ValueError(f"{name} must be 0 or more")
    return min(count, MOST_THREADS if name == "threads" else UNLIMITED)


def _physical_memory() -> int:
    """The machine's memory, where the system tells it. A job that ran out would abort the interpreter."""
    try:
        pages = os.sysconf("SC_PHYS_PAGES")
        return pages * os.sysconf("SC_PAGE_SIZE") if pages > 0 else UNLIMITED
    except (AttributeError, OSError, ValueError):
        return UNLIMITED
