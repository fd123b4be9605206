"""One power, many n."""

from __future__ import annotations

import operator
from typing import SupportsIndex

from . import _native
from ._options import current as _settings


class PowerSum:
    """The function `n -> power_sum(m, n, mod=mod)` for one m of 0 or more, with its polynomial prepared once.

    Any thread may call it, and it can be pickled.

    >>> fifth = PowerSum(5, mod=10**9 + 7)
    >>> [fifth(10), fifth(10**15)]
    [220825, 116591262]
    """

    __module__ = "powersum"

    def __init__(self, m: SupportsIndex, *, mod: SupportsIndex | None = None) -> None:
        self._m = operator.index(m)
        self._mod = None if mod is None else operator.index(mod)
        self._sum = _native.Prepared(self._m, self._mod, _settings.get()).sum

    def __call__(self, n: SupportsIndex) -> int:
        """`1**m + 2**m + ... + n**m`, which is 0 for an n below 1."""
        return self._sum(n, _settings.get())

    def __repr__(self) -> str:
        modulus = "" if self._mod is None else f", mod={_native.to_decimal(self._mod, None)}"
        return f"PowerSum({self._m}{modulus})"

    def __getstate__(self) -> tuple[int, int | None]:
        return self._m, self._mod

    def __setstate__(self, state: tuple[int, int | None]) -> None:
        m, mod = state
        PowerSum.__init__(self, m, mod=mod)
