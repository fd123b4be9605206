from typing import SupportsIndex, final

from typing_extensions import Self, TypeAlias

from ._options import Settings

__all__ = [
    "VERSION",
    "LimitError",
    "Prepared",
    "bernoulli",
    "coefficients",
    "eulerian",
    "formula",
    "power_sum",
    "power_sums",
    "stirling",
    "summation",
    "to_decimal",
]

_Exact: TypeAlias = int | tuple[int, int]

VERSION: str

class LimitError(Exception): ...

@final
class Prepared:
    def __new__(cls, m: SupportsIndex, modulus: SupportsIndex | None, settings: Settings | None, /) -> Self: ...
    def sum(self, n: SupportsIndex, settings: Settings | None, /) -> int: ...

def power_sum(
    m: object,
    n: SupportsIndex | None,
    modulus: SupportsIndex | None,
    digits: SupportsIndex | None,
    method: str,
    settings: Settings | None,
    /,
) -> _Exact | str: ...
def summation(
    term: str | tuple[SupportsIndex, SupportsIndex],
    index: str | None,
    start: SupportsIndex,
    end: SupportsIndex | None,
    step: SupportsIndex,
    fold: SupportsIndex,
    modulus: SupportsIndex | None,
    digits: SupportsIndex | None,
    settings: Settings | None,
    /,
) -> _Exact | str: ...
def formula(
    power_or_term: SupportsIndex | str,
    start: SupportsIndex,
    fold: SupportsIndex,
    form: str,
    modulus: SupportsIndex | None,
    settings: Settings | None,
    /,
) -> tuple[str, str]: ...
def power_sums(
    m: SupportsIndex, n: SupportsIndex, modulus: SupportsIndex | None, settings: Settings | None, /
) -> list[int]: ...
def coefficients(
    m: SupportsIndex, form: str, modulus: SupportsIndex | None, settings: Settings | None, /
) -> list[_Exact]: ...
def bernoulli(
    n: SupportsIndex,
    x: tuple[int, int],
    modulus: SupportsIndex | None,
    digits: SupportsIndex | None,
    settings: Settings | None,
    /,
) -> _Exact | str: ...
def stirling(
    n: SupportsIndex,
    k: SupportsIndex,
    modulus: SupportsIndex | None,
    digits: SupportsIndex | None,
    settings: Settings | None,
    /,
) -> _Exact | str: ...
def eulerian(
    n: SupportsIndex,
    k: SupportsIndex,
    modulus: SupportsIndex | None,
    digits: SupportsIndex | None,
    settings: Settings | None,
    /,
) -> _Exact | str: ...
def to_decimal(x: SupportsIndex, settings: Settings | None, /) -> str: ...
