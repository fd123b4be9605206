# A few seconds of each fuzz target.

# Clippy links nothing, so it need not wait for libFuzzer to compile.
(cd fuzz && CUSTOM_LIBFUZZER_PATH=unused/libfuzzer.a cargo clippy --locked --all-targets -- -D warnings)
# Optimising further, or tracing comparisons, would take longer to compile than these runs do.
export CARGO_PROFILE_RELEASE_OPT_LEVEL=1 CXXFLAGS=-g0
options=(--sanitizer none --debug-assertions --codegen-units 16 --no-trace-compares)
cargo fuzz build "${options[@]}"
briefly=(-- -max_total_time=4 -verbosity=0 -print_funcs=0)
for target in $(cargo fuzz list); do
    cargo fuzz run "${options[@]}" "$target" "${briefly[@]}"
done
for target in methods fixed_width machine; do
    cargo fuzz run "${options[@]}" --no-default-features "$target" "${briefly[@]}"
done
