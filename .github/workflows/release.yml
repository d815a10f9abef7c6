# Builds and tests the archive, the VS Code extension and the wheel on each system. A tag makes a draft release of them.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: windows-2025, target: x86_64-pc-windows-gnu }
    runs-on: ${{ matrix.runner }}
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - uses: actions/setup-node@v5
        with:
          node-version: 20
      - name: Install MinGW-w64
        if: runner.os == 'Windows'
        run: |
          /c/msys64/usr/bin/pacman --sync --noconfirm --needed mingw-w64-x86_64-gcc
          cygpath --windows /c/msys64/mingw64/bin >>"$GITHUB_PATH"
      - name: Install Rust
        run: |
          rustup toolchain install "stable-$TARGET" --profile minimal
          rustup default "stable-$TARGET"
      - name: Test
        run: cargo test --workspace --locked
      - name: Build and test the archive
        run: |
          tools/package --target "$TARGET"
          tests/archive.sh dist/resolint-*-"$TARGET".*
      - name: Build and test the extension
        run: |
          editors/vscode/build.sh --target "$TARGET" --release-folder dist/resolint --output "dist/resolint-$TARGET.vsix"
          tests/archive.sh "dist/resolint-$TARGET.vsix"
      - name: Build and test the wheel
        run: daemon/python/test.sh dist --release
      - uses: actions/upload-artifact@v5
        with:
          name: ${{ matrix.target }}
          path: dist/resolint-*
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v6
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --draft --repo "$GITHUB_REPOSITORY" --title "$GITHUB_REF_NAME" resolint-*
        env:
          GH_TOKEN: ${{ github.token }}
