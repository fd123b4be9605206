# The tests and examples: in the default build, and in each layer by itself.

cargo test
cargo test --no-default-features
for example in examples/*.rs; do
    cargo run --quiet --no-default-features --example "$(basename "$example" .rs)"
done
# These have the integer lanes alone, which the default build has tested too. So fewer tests and cases do.
export POWERSUM_TESTS=30
cargo test --no-default-features --features tuned --test tuned
cargo test --no-default-features --features terms --test released
# Fixed-width types must not lean on the overflow checks of a debug build.
cargo test --no-default-features --test core \
    --config profile.dev.overflow-checks=false --config profile.dev.debug-assertions=false
