#!/usr/bin/env bash
# Runs the main job outside the checkout with `cargo install` and with the library, and compares it with the archive's.
#
# usage: installs.sh ARCHIVE
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
archive=$(realpath -e "${1:?usage: installs.sh ARCHIVE}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
    echo "error: $*" >&2
    exit 1
}

# Compresses the example into $2 with the program $1, and checks the result.
main_job() {
    XDG_CONFIG_HOME=$scratch "$1" compress resolint/examples/pigeons.{cnf,lrat} --output "$2"
    "$1" check resolint/examples/pigeons.cnf "$2"
    (($(wc -c <"$2") < $(wc -c <resolint/examples/pigeons.lrat))) || fail "$1 did not shrink the proof"
}

tar --extract --file "$archive"
mkdir bin
ln -s ../resolint/resolint bin/resolint
main_job bin/resolint archive.lrat

# This installs the last commit. To save time it shares the built dependencies, and optimises only those.
mapfile -t crates < <(sed -n 's/^name = "\(resolint.*\)"$/\1/p' "$root/Cargo.lock")
mapfile -t unoptimised < <(printf -- '--config=profile.release.package.%s.opt-level=0\n' "${crates[@]}")
target=${CARGO_TARGET_DIR:-$root/target}
clean_our_crates() {
    cargo clean --quiet --release --manifest-path "$root/Cargo.toml" --target-dir "$target" "${crates[@]/#/--package=}"
}
# Cargo would take those of an older commit as fresh, and leave a slow binary among the release builds.
clean_our_crates
cargo install --locked --git "file://$root" resolint "${unoptimised[@]}" --root cargo --target-dir "$target"
clean_our_crates
main_job cargo/bin/resolint linked.lrat
cmp archive.lrat linked.lrat || fail "loaded and linked plugins give different proofs"

# A program outside the workspace depends on the library by its git URL, and runs the README's example.
mkdir -p user/src
sed -n '/^```rust$/,/^```$/{/^```/!p}' "$root/README.md" >user/src/main.rs
cp "$root/Cargo.lock" user
cat >user/Cargo.toml <<END
[package]
name = "user"
edition = "2024"

[dependencies]
resolint-engine = { git = "file://$root" }
END
printf 'p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n' >square.cnf
cargo run --quiet --release --manifest-path user/Cargo.toml --target-dir "$target" \
    --config='profile.release.package.resolint-engine.opt-level=0' >square.lrat
clean_our_crates
cargo/bin/resolint check square.cnf square.lrat
