# Other targets: checked, or run under qemu or node.
source .ci/common.sh
# Cargo locks a directory while it builds there, and the native stages may be running.
export CARGO_TARGET_DIR=$PWD/target/cross

for layer in "" tuned terms; do
    with_target thumbv6m-none-eabi core,alloc \
        cargo check --no-default-features --features "$layer" --lib --target thumbv6m-none-eabi
done
with_target x86_64-pc-windows-msvc std cargo check --target x86_64-pc-windows-msvc

export POWERSUM_TESTS=20

# Every back end that wasm has, with vector instructions. The browser tests also run it without.
export CARGO_TARGET_WASM32_WASIP1_RUNNER="node --no-warnings $PWD/benches/wasi.mjs"
RUSTFLAGS="-C target-feature=+simd128" with_target wasm32-wasip1 std,panic_abort \
    cargo test --no-default-features --features simd,terms --test tuned --test terms --target wasm32-wasip1 \
    -- --skip special:: --skip all_powers:: --skip formulas:: --skip parse::

# 32 bits and big-endian.
export CARGO_TARGET_POWERPC_UNKNOWN_LINUX_GNU_LINKER=powerpc-linux-gnu-gcc
export CARGO_TARGET_POWERPC_UNKNOWN_LINUX_GNU_RUNNER="qemu-ppc -L /usr/powerpc-linux-gnu"
for layer in "" tuned; do
    with_target powerpc-unknown-linux-gnu std \
        cargo test --no-default-features --features "$layer" --test core --target powerpc-unknown-linux-gnu \
        -- sums:: methods:: formulas:: auto::
done

# The NEON kernel. One of these tests fails if NEON goes undetected. Those that are skipped take minutes under qemu,
# and run the same transform as the others.
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
with_target aarch64-unknown-linux-gnu std \
    cargo test --no-default-features --features simd --lib --target aarch64-unknown-linux-gnu \
    -- lanes ntt ring kernel --skip binary_products --skip _of_ones
