# A few seconds of each fuzz target.

(cd fuzz && cargo clippy --locked --all-targets -- -D warnings)
# Optimising further would take longer than these runs do.
export CARGO_PROFILE_RELEASE_OPT_LEVEL=1
options=(--sanitizer none --debug-assertions --codegen-units 16)
cargo fuzz build "${options[@]}"
for target in $(cargo fuzz list); do
    cargo fuzz run "${options[@]}" "$target" -- -max_total_time=4 -verbosity=0 -print_funcs=0
done
