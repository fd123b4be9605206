# Other targets: built, run under qemu, or checked.
source .ci/common.sh

lean=(--no-default-features --lib)
with_target thumbv6m-none-eabi core,alloc cargo build "${lean[@]}" --target thumbv6m-none-eabi
with_target wasm32-unknown-unknown std,panic_abort cargo build "${lean[@]}" --target wasm32-unknown-unknown
with_target x86_64-pc-windows-msvc std cargo check --target x86_64-pc-windows-msvc

export POWERSUM_TESTS=20

# 32 bits and big-endian.
export CARGO_TARGET_POWERPC_UNKNOWN_LINUX_GNU_LINKER=powerpc-linux-gnu-gcc
export CARGO_TARGET_POWERPC_UNKNOWN_LINUX_GNU_RUNNER="qemu-ppc -L /usr/powerpc-linux-gnu"
with_target powerpc-unknown-linux-gnu std cargo test --no-default-features --tests --target powerpc-unknown-linux-gnu

# The NEON kernel. One of its tests fails if NEON goes undetected.
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
with_target aarch64-unknown-linux-gnu std \
    cargo test --no-default-features --features simd --lib --test routes --target aarch64-unknown-linux-gnu
