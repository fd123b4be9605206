# The crate is small, and the program runs outside the checkout when installed from it or from git.

cargo package --locked --allow-dirty --no-verify
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
crates=(target/package/powersum-*.crate)
[ "$(wc -c <"${crates[-1]}")" -lt 700000 ]
tar -xzf "${crates[-1]}" -C "$scratch"

cd "$scratch" || exit
install=(cargo install --locked --debug --config profile.dev.opt-level=0 --target-dir "$checkout/target")
"${install[@]}" --root from-package --path powersum-*/
"${install[@]}" --root from-git --git "file://$checkout" powersum
for root in from-package from-git; do
    [ "$("$root/bin/powersum" sum 9 107)" = 20603628525008761668 ]
done
