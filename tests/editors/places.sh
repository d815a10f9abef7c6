# The versions of the editors, and where they are installed.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/resolint
code_server_version=4.100.3
neovim_version=0.11.4rc1
code_server=$cache/code-server-$code_server_version
neovim=$cache/neovim-$neovim_version
# From conda-forge, each in a folder of its own.
newer_neovim=$cache/nvim-0.12.2
helix=$cache/helix-25.07.1
emacs=$cache/emacs-30.2
