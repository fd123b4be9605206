"""Bad input and limits."""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

import pytest

from powersum import LimitError, bernoulli, coefficients, formula, options, power_sum, stirling, summation, to_decimal

Call = Callable[[], object]

CASES: list[tuple[Call, type[Exception], str]] = [
    (lambda: power_sum(2.0, 10), TypeError, "float"),
    (lambda: power_sum(2, 10.0), TypeError, "float"),
    (lambda: power_sum(2, math.nan), TypeError, "float"),
    (lambda: power_sum(2, None), TypeError, "NoneType"),
    (lambda: power_sum(2, Fraction(10)), TypeError, "Fraction"),
    (lambda: power_sum(2, 10, mod=7.0), TypeError, "float"),
    (lambda: power_sum(2, 10, digits=7.0), TypeError, "float"),
    (lambda: summation(0.5, 1, 2), TypeError, "float"),
    (lambda: summation("k", 1.0, 2), TypeError, "float"),
    (lambda: summation("k", 1, 2, step=1.0), TypeError, "float"),
    (lambda: formula(2.0), TypeError, "float"),
    (lambda: stirling(4, 2.0), TypeError, "float"),
    (lambda: to_decimal(Decimal(1)), TypeError, "Decimal"),
    (lambda: options(threads=1.0), TypeError, "float"),
    (lambda: power_sum(2, 10, mod=0), ValueError, "modulus"),
    (lambda: power_sum(2, 10, method="quick"), ValueError, "method"),
    (lambda: power_sum(2, 10, digits=0), ValueError, "digits"),
    (lambda: power_sum(2, 10, digits=3, mod=7), ValueError, "modulus"),
    (lambda: power_sum(-1, math.inf), ValueError, "diverges"),
    (lambda: power_sum(-2, math.inf), ValueError, "digits=20"),
    (lambda: power_sum(-2, math.inf, digits=3, method="naive"), ValueError, "auto"),
    (lambda: summation("k", 1, -math.inf), ValueError, "minus infinity"),
    (lambda: summation("k", 1, 2, step=0), ValueError, "step"),
    (lambda: summation("k", 1, 2, fold=-1), ValueError, "fold"),
    (lambda: summation("1/2**k", 1, math.inf, fold=2), ValueError, "fold"),
    (lambda: summation("sin(k)", 1, 2), ValueError, "sin"),
    (lambda: summation("log(k)", 1, 2), ValueError, "digits=20"),
    (lambda: summation("k**0.5", 1, 2), ValueError, "digits=20"),
    (lambda: summation("2**(k/2)", 1, 2), ValueError, "digits=20"),
    (lambda: power_sum(math.nan, 2, digits=5), ValueError, "finite"),
    (lambda: summation("H(n)/n", 1, 2), ValueError, "unknown function `H`"),
    (lambda: summation("k + 2U", 1, 2), ValueError, "k and U"),
    (lambda: summation("k+" * 10**6 + "k", 1, 2), ValueError, "too long"),
    (lambda: summation("(" * 10**4 + "k" + ")" * 10**4, 1, 2), ValueError, "deep"),
    (lambda: summation("\ud800", 1, 2), ValueError, "surrogate"),
    (lambda: formula("k**k"), ValueError, "no closed form.*summation"),
    (lambda: formula("2*k", form="stirling"), ValueError, "plain power"),
    (lambda: coefficients(-1), ValueError, "power"),
    (lambda: coefficients(1, "short"), ValueError, "form"),
    (lambda: bernoulli(-1), ValueError, "negative"),
    (lambda: options(max_work=-1), ValueError, "max_work"),
    (lambda: summation("1/(k - 7)", 1, 9), ZeroDivisionError, "k = 7"),
    (lambda: power_sum(-1, 9, mod=7), ZeroDivisionError, "k = 7"),
    (lambda: bernoulli(2, mod=3), ZeroDivisionError, "inverse"),
    (lambda: power_sum(10**9, 10), LimitError, r"options\(no_limit=True\)"),
    (lambda: power_sum(10**30, 10), LimitError, "any limit"),
    (lambda: power_sum(2, 10, digits=10**12), LimitError, "too large"),
    (lambda: power_sum(2, 10, digits=10**30), LimitError, "digits"),
    (lambda: summation("k", 1, 2, fold=10**30), LimitError, "fold"),
    (lambda: summation("1/2**k", 10**20, math.inf, digits=3), LimitError, "exponent"),
    (lambda: formula(10**30), LimitError, "power"),
    (lambda: bernoulli(10**12), LimitError, "too large"),
]


@pytest.mark.parametrize(("call", "kind", "cause"), CASES)
def test_an_error_has_its_kind_and_names_its_cause(call: Call, kind: type[Exception], cause: str) -> None:
    with pytest.raises(kind, match=cause):
        call()


def test_an_integer_is_read_by_its_value_alone() -> None:
    class Odd(int):
        def to_bytes(self, *arguments: object, **keywords: object) -> bytes:
            return b""

    class Indexed:
        def __index__(self) -> int:
            return -(2**70)

    assert summation("k", Odd(2**70), Odd(2**70)) == 2**70
    assert summation("k", Indexed(), Indexed()) == -(2**70)


@pytest.mark.parametrize("limit", ["max_bits", "max_memory", "max_work"])
def test_a_limit_lasts_for_its_block(limit: str) -> None:
    expected = power_sum(1000, 10**6)
    with options(**{limit: 1000}):
        with options(threads=1), pytest.raises(LimitError):
            power_sum(1000, 10**6)
        with options(no_limit=True):
            assert power_sum(1000, 10**6) == expected
    assert power_sum(1000, 10**6) == expected


def test_a_limit_is_not_for_other_threads() -> None:
    results = []
    limit_is_set = threading.Event()

    def other_thread() -> None:
        limit_is_set.wait()
        results.append(power_sum(2, 10))

    thread = threading.Thread(target=other_thread)
    thread.start()
    with options(max_bits=1):
        limit_is_set.set()
        thread.join()
    assert results == [385]


def test_no_limit_still_keeps_to_the_machines_memory(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(os, "sysconf", lambda _: 100, raising=False)
    with options(no_limit=True), pytest.raises(LimitError, match=r"memory, over the limit of 10000$"):
        power_sum(1000, 10**300)


def test_one_set_of_options_serves_many_blocks() -> None:
    short = options(max_bits=1)
    for _ in range(2):
        with short, short, pytest.raises(LimitError):
            power_sum(2, 10)
        assert power_sum(2, 10) == 385
