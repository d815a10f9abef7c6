#!/usr/bin/env bash
# Unpacks a release archive or a .vsix outside the checkout, and runs the main job with the program in it.
#
# usage: archive.sh FILE
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
    echo "error: $*" >&2
    exit 1
}

case ${1:?usage: archive.sh FILE} in
    *.tar.gz) tar --extract --file "$1" --directory "$scratch" ;;
    *) "$(command -v python3 || echo python)" -m zipfile --extract "$1" "$scratch" ;;
esac
cd "$scratch"
cp "$root"/examples/pigeons.{cnf,lrat} .
if [[ $1 == *.vsix ]]; then
    folder=extension/server needed=(THIRD-PARTY-NOTICES)
else
    folder=resolint needed=(THIRD-PARTY-NOTICES include/resolint.h man/resolint.1 completions/{resolint.bash,_resolint,resolint.fish})
fi
for file in "${needed[@]}"; do
    [[ -s $folder/$file ]] || fail "it lacks $file"
done

chmod +x "$folder"/resolint*
resolint=("$folder/resolint")
if [[ -f $folder/resolint.exe && $OSTYPE == linux* ]]; then
    resolint=(wine "$folder/resolint.exe")
fi
export XDG_CONFIG_HOME=$scratch
"${resolint[@]}" compress pigeons.{cnf,lrat}
"${resolint[@]}" check pigeons.{cnf,min.lrat}
(($(wc -c <pigeons.min.lrat) < $(wc -c <pigeons.lrat))) || fail "the proof has not shrunk"
listing=$("${resolint[@]}" plugins)
[[ $listing == *resolint_trim.* && $listing != *"built in"* ]] || fail "its passes are not those of its libraries"
mv "$folder/plugins" elsewhere
if "${resolint[@]}" compress pigeons.{cnf,lrat} --output none.lrat 2>/dev/null; then
    fail "it compresses without its libraries"
fi
