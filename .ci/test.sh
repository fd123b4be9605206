# The tests and examples, in the default build and the lean one.

cargo test
cargo test --no-default-features
for example in examples/*.rs; do
    cargo run --quiet --no-default-features --example "$(basename "$example" .rs)"
done
# Fixed-width types must not lean on the overflow checks of a debug build.
cargo test --no-default-features --test methods --test machine \
    --config profile.dev.overflow-checks=false --config profile.dev.debug-assertions=false
