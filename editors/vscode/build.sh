#!/usr/bin/env bash
# Builds the VS Code extension, with the server and its plugin libraries inside.
#
# usage: build.sh [--release-folder FOLDER] [--output FILE]
#   --release-folder  an unpacked release, to use instead of building one
#   --output          the .vsix to write; the default is dist/resolint.vsix
set -euo pipefail
shopt -s nullglob

extension=$(cd "$(dirname "$0")" && pwd)
root=$(cd "$extension/../.." && pwd)
release=
output=$root/dist/resolint.vsix
while (($#)); do
    case $1 in
        --release-folder) release=$(realpath -e "${2:?$1 needs a folder}") ;;
        --output) output=$(realpath -m "${2:?$1 needs a file name}") ;;
        *) sed -n '4,6s/^# //p' "$0" >&2; exit 2 ;;
    esac
    shift 2
done

if [[ -z $release ]]; then
    "$root/tools/package"
    release=$root/dist/resolint
fi
libraries=("$release"/plugins/libresolint_*.so)
if [[ ! -x $release/resolint || ! -f $release/THIRD-PARTY-NOTICES ]] || ((${#libraries[@]} == 0)); then
    echo "error: $release must hold resolint, THIRD-PARTY-NOTICES and plugins/libresolint_*.so" >&2
    exit 2
fi

rm -rf "$extension/server"
mkdir -p "$extension/server/plugins" "$(dirname "$output")"
cp "$release"/{resolint,THIRD-PARTY-NOTICES} "$extension/server/"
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
    --target "$(node --print 'process.platform + "-" + process.arch')" --out "$output"
npx esbuild src/finishPackage.ts --bundle --platform=node --packages=external --log-level=warning |
    node - "$output" server/resolint
