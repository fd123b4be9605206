# The browser demo, built by its own command and driven in headless Chromium.
source .ci/common.sh

cd examples/web || exit
cargo clippy --locked --workspace --all-targets -- -D warnings
with_target wasm32-unknown-unknown std,panic_abort npm test
# The types of the wasm module exist only once it is built.
npm run check
