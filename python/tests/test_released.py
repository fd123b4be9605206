"""The names and signatures that programs rely on. They may gain, and may never lose."""

import inspect
from importlib import metadata, resources

import pytest

import powersum

SIGNATURES = {
    "power_sum": "(m, n, *, mod=None, digits=None, method='auto')",
    "summation": "(term, start, end, *, step=1, fold=1, mod=None, digits=None)",
    "formula": "(power_or_term, *, start=1, fold=1, form='expanded', mod=None)",
    "coefficients": "(m, form='expanded', *, mod=None)",
    "bernoulli": "(n, *, mod=None)",
    "stirling": "(n, k, *, mod=None)",
    "eulerian": "(n, k, *, mod=None)",
    "to_decimal": "(x)",
    "options": "(*, threads=None, max_bits=None, max_memory=None, max_work=None, no_limit=False)",
}


@pytest.mark.parametrize("name", SIGNATURES)
def test_each_call_keeps_its_signature(name: str) -> None:
    parameters = inspect.signature(getattr(powersum, name)).parameters.values()
    bare = inspect.Signature([parameter.replace(annotation=parameter.empty) for parameter in parameters])
    assert str(bare) == SIGNATURES[name]


def test_the_package_is_typed_and_needs_nothing_else() -> None:
    assert set(powersum.__all__) >= {*SIGNATURES, "Formula", "LimitError"}
    assert (resources.files("powersum") / "py.typed").is_file()
    assert metadata.version("powersum") == powersum.__version__
    assert not metadata.requires("powersum")
