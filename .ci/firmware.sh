# The firmware example runs on an emulated Cortex-M4, and each call keeps to its size there and in wasm.
source .ci/common.sh

# keeps_to NAME=KILOBYTES BYTES
keeps_to() {
    echo "${1%=*}: $2 bytes, of ${1#*=} KB at most"
    [ "$2" -le $((1024 * ${1#*=})) ]
}

cd examples/firmware || exit
target=thumbv7em-none-eabi
with_target $target core,alloc cargo build --locked --release
cargo clippy --locked --release --target "$(rustc --print host-tuple)" -- -D warnings
run() {
    timeout 120 qemu-system-arm -machine mps2-an386 -nographic -semihosting -kernel "target/$target/release/$1" </dev/null
}
run powersum-firmware
for budget in machine=8 stirling=60 exact=60 modular=70; do
    image=${budget%=*}
    run "$image"
    keeps_to "$budget" "$(arm-none-eabi-size "target/$target/release/$image" | awk 'NR == 2 { print $1 + $2 }')"
done

cd ../contract || exit
target=wasm32-unknown-unknown
with_target $target std,panic_abort cargo build --locked --release --target $target
cargo clippy --locked -- -D warnings
for budget in checked=25 prepared=120; do
    module=${budget%=*}
    keeps_to "$budget" "$(wc -c <"target/$target/release/$module.wasm")"
done
