# The Python package: its lints, and its tests on a wheel that is installed outside the checkout.

checkout=$PWD
tools=$checkout/target/venv/bin
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export CARGO_TARGET_DIR=$checkout/target/python

cd python || exit
cargo clippy --locked --all-targets -- -D warnings
"$tools/ruff" check
"$tools/ruff" format --check
"$tools/mypy" --strict src

# The wheel is built from the source distribution, so that one build tests both.
"$tools/maturin" sdist --out "$scratch"
cd "$scratch" || exit
python3 -m venv venv
venv/bin/pip wheel --quiet --no-deps --no-cache-dir powersum-*.tar.gz
venv/bin/pip install --quiet powersum-*-cp39-abi3-*.whl pytest sympy numpy mypy

venv/bin/python -m mypy.stubtest powersum
venv/bin/pytest --quiet -p no:cacheprovider -c "$checkout/python/pyproject.toml" --doctest-modules --doctest-glob '*.md' \
    --pyargs powersum "$checkout/python/tests" "$checkout/python/README.md" "$checkout/docs/python.md"
