#!/usr/bin/env bash
# Builds the wheel into a folder, installs it outside the checkout, and tests it there against PySAT.
#
# usage: test.sh FOLDER [OPTIONS OF MATURIN]
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
mkdir -p "${1:?usage: test.sh FOLDER}"
wheels=$(cd "$1" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$(command -v python3 || echo python)" -m venv "$scratch/venv"
PATH=$scratch/venv/bin:$scratch/venv/Scripts:$PATH
python -m pip install --quiet maturin mypy numpy pytest python-sat
rm -f "$wheels"/resolint-*.whl
(cd "$root" && maturin build --quiet --out "$wheels" "${@:2}")
python -m pip install --quiet --no-index "$wheels"/resolint-*.whl

cd "$scratch"
tests=$root/daemon/python/tests
python -m mypy.stubtest resolint._native
python -B -m pytest --quiet -p no:cacheprovider --import-mode importlib --rootdir "$tests" "$tests"
