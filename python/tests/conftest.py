"""The random cases are the same in every run, unless POWERSUM_SEED says otherwise."""

import os
import random

import pytest


@pytest.fixture
def rng() -> random.Random:
    return random.Random(int(os.environ.get("POWERSUM_SEED", "1631")))
