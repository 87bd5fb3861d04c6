# Builds the program and the KiCad plug-ins for each system when a version is tagged, and drafts a release.
# This workflow has not been run yet, and netloom has been tested on Linux only.
name: release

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
          # A program needs a C library as new as its builder's, and the runner's is newer than many users'.
          - { os: ubuntu-24.04, target: x86_64-unknown-linux-gnu, container: "rust:1-bookworm" }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: macos-latest, target: x86_64-apple-darwin, is_foreign: true }
          - { os: windows-latest, target: x86_64-pc-windows-msvc, suffix: .exe }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    env:
      TARGET: ${{ matrix.target }}
      PROGRAM: target/${{ matrix.target }}/release/netloom${{ matrix.suffix }}
    steps:
      - uses: actions/checkout@v6
      - name: Build
        run: |
          rustup toolchain install stable --profile minimal --target "$TARGET"
          cargo +stable build --release --locked --target "$TARGET"
      - name: Route a board
        if: ${{ !matrix.is_foreign }}
        run: |
          "$PROGRAM" route designs/blinker.loom -o routed.loom
          "$PROGRAM" check routed.loom
      - name: Pack
        run: |
          name="netloom-$TARGET"
          mkdir "$name" dist
          cp -R "$PROGRAM" README.md LICENSE docs designs "$name"
          if [ "$RUNNER_OS" = Windows ]; then
            7z a "dist/$name.zip" "$name"
          else
            tar czf "dist/$name.tar.gz" "$name"
          fi
      - uses: actions/upload-artifact@v7
        with:
          name: release-${{ matrix.target }}
          path: dist/*
          if-no-files-found: error
      - uses: actions/upload-artifact@v7
        with:
          name: program-${{ matrix.target }}
          path: ${{ env.PROGRAM }}
          if-no-files-found: error

  plugins:
    needs: build
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v8
        with:
          pattern: program-*
          path: programs
      - name: Pack
        run: |
          for folder in programs/program-*; do
            target=${folder#programs/program-}
            plugin/build --program "$folder"/netloom* -o "dist/netloom-kicad-$target.zip"
            plugin/build --ipc --program "$folder"/netloom* -o "dist/netloom-kicad-ipc-$target.zip"
          done
      - uses: actions/upload-artifact@v7
        with:
          name: release-plugins
          path: dist/*
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: plugins
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: release-*
          merge-multiple: true
      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum netloom-* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --generate-notes netloom-* SHA256SUMS
