# The tests and examples: in the default build, the lean one, and as a microcontroller has it.

cargo test
cargo test --no-default-features --test sums --test routes --test modular --test terms --test options --test released --test special
for example in examples/*.rs; do
    cargo run --quiet --no-default-features --example "$(basename "$example" .rs)"
done
# This build also shows that fixed-width types do not lean on the overflow checks of a debug build.
RUSTFLAGS="--cfg powersum_small" POWERSUM_TESTS=40 cargo test --target-dir target/small --no-default-features \
    --test methods --test machine --test sums --test modular --test terms \
    --config profile.dev.overflow-checks=false --config profile.dev.debug-assertions=false -- --skip walk --skip factored --skip long_rows --skip promised
