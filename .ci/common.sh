# Functions that the stages share.

# Installs Debian packages, unless they are all there.
debian() {
    [ "$(dpkg-query -W -f '${db:Status-Status}\n' "$@" 2>/dev/null | grep -cx installed)" -ne $# ] || return 0
    local as_root=()
    [ "$(id -u)" -eq 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# with_target TARGET CRATES COMMAND...: runs a command whose cargo can build for TARGET.
# It uses rustup's standard library if that can be had. Otherwise Debian's toolchain builds CRATES from source.
with_target() {
    local target=$1 crates=$2
    shift 2
    if [ -z "${POWERSUM_BUILD_STD:-}" ] && { rustup target list --installed | grep -x "$target" >/dev/null || rustup target add "$target"; }; then
        "$@"
        return
    fi
    debian rustc-web cargo-web rust-web-src
    local lld
    lld=$(find "$(rustc --print sysroot)" -name rust-lld -print -quit)
    # Left unoptimised like other dependencies, the standard library would slow the tests twentyfold.
    local flags="${RUSTFLAGS:-}"
    [[ " $* " != *" test "* || " $* " == *" npm "* ]] || flags+=" -C opt-level=1"
    if [ "$target" = wasm32-wasip1 ]; then
        debian wasi-libc
        flags+=" -L /usr/lib/wasm32-wasi -C link-self-contained=no -C link-arg=/usr/lib/wasm32-wasi/crt1-command.o"
        # This libc lacks two thread functions that the test harness links and never calls.
        flags+=" -C link-arg=--unresolved-symbols=ignore-all"
    fi
    PATH="$(getconf PATH):$PATH" RUSTFLAGS=$flags RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=$crates \
        CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=$lld CARGO_TARGET_WASM32_WASIP1_LINKER=$lld \
        CARGO_TARGET_THUMBV7EM_NONE_EABI_LINKER=$lld "$@"
}
