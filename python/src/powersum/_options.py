"""Threads and limits, for the calls inside a `with` block."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, SupportsIndex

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


current: ContextVar[Settings | None] = ContextVar("powersum.options", default=None)


@contextmanager
def options(
    *,
    threads: SupportsIndex | None = None,
    max_bits: SupportsIndex | None = None,
    max_memory: SupportsIndex | None = None,
    max_work: SupportsIndex | None = None,
    no_limit: bool = False,
) -> Iterator[None]:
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
    settings = current.get() or Settings()
    if no_limit:
        settings = Settings(settings.threads, UNLIMITED, _physical_memory(), UNLIMITED)
    token = current.set(
        Settings(
            _setting("threads", threads, settings.threads, MOST_THREADS),
            _setting("max_bits", max_bits, settings.max_bits),
            _setting("max_memory", max_memory, settings.max_memory),
            _setting("max_work", max_work, settings.max_work),
        )
    )
    try:
        yield
    finally:
        current.reset(token)


def _setting(name: str, value: SupportsIndex | None, outer: int | None, most: int = UNLIMITED) -> int | None:
    if value is None:
        return outer
    count = operator.index(value)
    if count < 0:
        raise ValueError(f"{name} must be 0 or more")
    return min(count, most)


def _physical_memory() -> int:
    """The machine's memory, where the system tells it. A job that ran out would abort the interpreter."""
    try:
        pages = os.sysconf("SC_PHYS_PAGES")
        return pages * os.sysconf("SC_PAGE_SIZE") if pages > 0 else UNLIMITED
    except (AttributeError, OSError, ValueError):
        return UNLIMITED
