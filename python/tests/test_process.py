"""The GIL, Ctrl-C and `fork`. Each endless job here ends only if the behaviour under test works."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys

import pytest

from powersum import LimitError, formula, power_sum

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and fork")

# The timer's thread can send its signal only while the job has let go of the GIL.
INTERRUPTED = """
import math, os, signal, threading, powersum
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    with powersum.options(threads={threads}, no_limit=True):
        powersum.{call}
except KeyboardInterrupt:
    print("stopped", powersum.power_sum(2, 10))
"""


@posix_only
@pytest.mark.parametrize("threads", [1, 0])
@pytest.mark.parametrize(
    "call",
    [
        "power_sum(3 * 10**6, 10**9)",
        "summation('k**k', 1, 10**13, mod=10**18 + 9)",
        "summation('sqrt(k)*floor(sqrt(k))', 1, 10**12, digits=10)",
        "bernoulli(3 * 10**7)",
    ],
)
def test_ctrl_c_stops_a_long_call_which_has_released_the_gil(call: str, threads: int) -> None:
    script = INTERRUPTED.format(call=call, threads=threads)
    child = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60, check=True)
    assert (child.stdout, child.stderr) == ("stopped 385\n", "")


@posix_only
def test_a_handler_that_does_not_raise_lets_the_call_finish() -> None:
    expected = power_sum(20_000, 10**6)
    ticks = []
    previous = signal.signal(signal.SIGALRM, lambda *_: ticks.append(1))
    signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
    try:
        assert power_sum(20_000, 10**6) == expected
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert ticks


@posix_only
def test_threads_work_before_and_after_a_fork() -> None:
    expected = power_sum(5000, 10**9)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.starmap_async(power_sum, [(5000, 10**9)] * 3).get(60) == [expected] * 3
        with pytest.raises(LimitError):
            pool.apply_async(power_sum, (10**9, 10)).get(60)


def test_a_formula_can_be_pickled() -> None:
    copy = pickle.loads(pickle.dumps(formula(3), protocol=0))
    assert (copy, copy.latex()) == (formula(3), formula(3).latex())
