#!/usr/bin/env bash
# Installs the last commit as users do, from git and from the package, and uses each copy away from the checkout.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=$work/target
cd "$work"

git clone --quiet "$checkout" clone
cargo install --quiet --locked --git "file://$work/clone" --root from-git
cargo package --quiet --locked --no-verify --manifest-path clone/Cargo.toml
mkdir unpacked
tar -xzf target/package/tacc-*.crate -C unpacked --strip-components=1
cargo install --quiet --locked --path unpacked --root from-package
rm -rf clone unpacked target

# Between them, these need all that tacc carries within itself: headers, start-up code and the fragment harness.
printf '#include <stdarg.h>\n#include <stdio.h>\nint main(void) { puts("hello"); }\n' > hello.c
echo 'x = a * 6' > exercise.tac
for copy in from-git from-package; do
    [ "$($copy/bin/tacc run -O2 hello.c)" = hello ]
    [ "$($copy/bin/tacc run exercise.tac --set a=7 --live-out=x)" = 'x = 42' ]
    echo "$copy: works"
done
