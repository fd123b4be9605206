# Formatting, lints, types, documentation, and the rule against C.

for package in . fuzz python examples/web examples/firmware examples/contract; do
    (cd "$package" && cargo fmt --all --check)
done
cargo clippy --locked --all-targets -- -D warnings
cargo clippy --no-default-features --all-targets -- -D warnings
for features in "" std tuned terms simd parallel; do
    cargo clippy --no-default-features --features "$features" -- -D warnings
done
RUSTDOCFLAGS="-D warnings" cargo doc --no-deps --no-default-features
RUSTDOCFLAGS="-D warnings" cargo doc --no-deps
RUSTDOCFLAGS="-D warnings" cargo doc --no-deps --all-features

tools=$PWD/target/venv/bin
(cd benches && "$tools/ruff" check && "$tools/ruff" format --check && "$tools/mypy" .)
"$tools/shellcheck" --shell bash --external-sources .ci/*

for manifest in Cargo.toml python/Cargo.toml examples/web/Cargo.toml examples/firmware/Cargo.toml; do
    tree=$(cargo tree --manifest-path $manifest --workspace --target all --edges normal,build,dev --prefix none --format '{p} {l}')
    if grep -E '^(cc|cmake|bindgen|pkg-config|autotools|nasm-rs) ' <<<"$tree"; then
        echo "a dependency of $manifest compiles or links C" >&2
        exit 1
    fi
    if grep GPL <<<"$tree" | grep -v 'MIT OR'; then
        echo "a dependency of $manifest is under the GPL or LGPL" >&2
        exit 1
    fi
done
