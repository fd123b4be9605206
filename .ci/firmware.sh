# The firmware example runs on an emulated Cortex-M4, and each call keeps to its size.
source .ci/common.sh

cd examples/firmware || exit
target=thumbv7em-none-eabi
with_target $target core,alloc cargo build --locked --release
cargo clippy --locked --release --target "$(rustc --print host-tuple)" -- -D warnings
run() {
    timeout 120 qemu-system-arm -machine mps2-an386 -nographic -semihosting -kernel "target/$target/release/$1" </dev/null
}
run powersum-firmware
for budget in machine=8 stirling=64 exact=100 modular=128; do
    image=${budget%=*}
    run "$image"
    bytes=$(arm-none-eabi-size "target/$target/release/$image" | awk 'NR == 2 { print $1 + $2 }')
    echo "$image: $bytes bytes, of ${budget#*=} KB at most"
    [ "$bytes" -le $((1024 * ${budget#*=})) ]
done
