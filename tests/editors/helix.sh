#!/usr/bin/env bash
# Uses Helix in a terminal of tmux, in the working folder. run.sh starts it.
#
# usage: helix.sh HX LANGUAGES_TOML
set -euo pipefail

export XDG_CONFIG_HOME=$PWD/config XDG_CACHE_HOME=$PWD/cache
mkdir -p config/helix
cp "$2" config/helix/languages.toml
terminal() { tmux -u -f /dev/null -S "$PWD/tmux" "$@"; }
terminal new-session -d -x 200 -y 40 "$1 pigeons.cnf"
trap 'terminal kill-server' EXIT

await() {
    for _ in {1..600}; do
        terminal capture-pane -p | grep -qF -- "$1" && return
        sleep 0.1
    done
    terminal capture-pane -p
    echo "error: Helix never showed: $1" >&2
    return 1
}

enter() {
    terminal send-keys -l "$1"
    terminal send-keys Enter
}

# The menu does not follow new diagnostics, so it is opened until it has the action.
choose() {
    local menu position
    for _ in {1..60}; do
        terminal send-keys Space a
        sleep 1
        menu=$(terminal capture-pane -p | grep -oE '(Remove|Compress|Search for|Prove|Fix all|List the|Compare with|Go to) [a-z].*' || true)
        position=$(grep -nF -m1 -- "$1" <<<"$menu" | cut -d: -f1 || true)
        if [[ -n $position ]]; then
            for ((; position > 1; position--)); do terminal send-keys Down; done
            terminal send-keys Enter
            return
        fi
        terminal send-keys Escape
        sleep 0.2
    done
    await "$1"
}

await "p cnf 7 10"
gzip --keep pigeons.lrat
enter :12
choose "Remove redundant clause"
await "pigeons.lrat.gz would have to change to stay valid"
echo "Helix: a refusal is shown"

rm pigeons.lrat.gz
choose "Remove redundant clause"
await "Updated pigeons.lrat to fit"
enter :write-all
await "written"
grep -qx "p cnf 7 9" pigeons.cnf
resolint check --quiet pigeons.cnf pigeons.lrat
echo "Helix: removed a redundant clause, and the saved files are verified"

# The search takes its full 20 s, which is when Helix gives up on a request.
before=$(wc -c <big.lrat)
enter ":open big.lrat"
choose "Search for the shortest proof"
await "down from"
enter :write
await "'big.lrat' written"
resolint check --quiet big.cnf big.lrat
(($(wc -c <big.lrat) < before))
echo "Helix: the shortest proof arrives"
