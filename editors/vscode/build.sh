#!/usr/bin/env bash
# Builds the VS Code extension, with the server and its plugin libraries inside.
#
# usage: build.sh [--target TARGET] [--release-folder FOLDER] [--output FILE]
#   --target          a target of Rust; the default is this machine's
#   --release-folder  an unpacked release, to use instead of building one
#   --output          the .vsix to write; the default is dist/resolint.vsix
set -euo pipefail
shopt -s nullglob

extension=$(cd "$(dirname "$0")" && pwd)
root=$(cd "$extension/../.." && pwd)
target=$(rustc --print host-tuple)
release=
output=$root/dist/resolint.vsix
while (($#)); do
    case $1 in
        --target) target=${2:?$1 needs a target} ;;
        --release-folder) release=$(cd "${2:?$1 needs a folder}" && pwd) ;;
        --output) output=$(mkdir -p "$(dirname "${2:?$1 needs a file name}")" && cd "$(dirname "$2")" && pwd)/${2##*/} ;;
        *) sed -n '4,7s/^# //p' "$0" >&2; exit 2 ;;
    esac
    shift 2
done

case $target in
    *-windows-*) platform=win32 program=resolint.exe suffix=dll ;;
    *-apple-darwin) platform=darwin program=resolint suffix=dylib ;;
    *) platform=linux program=resolint suffix=so ;;
esac
case $target in
    x86_64-*) platform+=-x64 ;;
    aarch64-*) platform+=-arm64 ;;
    *) echo "error: VS Code does not run on $target" >&2 && exit 2 ;;
esac

if [[ -z $release ]]; then
    "$root/tools/package" --target "$target"
    release=$root/dist/resolint
fi
libraries=("$release"/plugins/*resolint_*."$suffix")
if [[ ! -f $release/$program || ! -f $release/docs/diagnostics.json ]] || ((${#libraries[@]} == 0)); then
    echo "error: $release is no release for $target, as tools/package leaves it" >&2
    exit 2
fi

rm -rf "$extension/server"
mkdir -p "$extension/server/plugins" "$(dirname "$output")"
cp "$release"/{"$program",THIRD-PARTY-NOTICES} "$extension/server/"
cp "${libraries[@]}" "$extension/server/plugins/"
cp "$root/LICENSE" "$extension/"
mkdir -p "$extension"/{examples,images}
cp "$root"/examples/{bicycle.cnf,pigeons.cnf,pigeons.lrat} "$extension/examples/"
cp "$root"/docs/images/*.png "$extension/images/"

cd "$extension"
[[ node_modules/.package-lock.json -nt package-lock.json ]] || npm ci --ignore-scripts --no-audit --no-fund
npm run --silent check
npm run --silent bundle
# vsce wants a web address for each picture of the page. The last step replaces them all.
npx vsce package --no-dependencies --allow-missing-repository --baseImagesUrl https://example.invalid/editors/vscode \
    --target "$platform" --out "$output"
npx esbuild src/finishPackage.ts --bundle --platform=node --packages=external --log-level=warning |
    node - "$output" "$release/docs/diagnostics.json"
