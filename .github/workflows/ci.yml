name: Test, package and publish

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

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
        # What is built on Linux needs that system's C library or a later one.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal --component clippy,rustfmt
      - run: rustup default 1.95
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y libasound2-dev libjack-jackd2-dev
      - if: runner.os == 'Windows'
        run: |
          choco install nsis --yes --no-progress
          printf '%s\n' 'C:\Program Files (x86)\NSIS' >>"$GITHUB_PATH"
      - if: runner.os == 'macOS'
        run: rustup target add aarch64-apple-darwin x86_64-apple-darwin
      - run: cargo fmt --check
      - run: cargo clippy --all-targets -- -D warnings
      - run: cargo test --workspace
      - run: cargo xtask dist

      - name: Validate the CLAP
        run: |
          cargo install --locked --git https://github.com/free-audio/clap-validator --tag 0.3.2 clap-validator
          clap-validator validate target/bundled/Halfdome.clap
      - name: Install the package and validate the Audio Units
        if: runner.os == 'macOS'
        run: |
          sudo installer -pkg target/dist/*.pkg -target /
          killall -9 AudioComponentRegistrar || true
          auval -v aumu HdSt Hfdm
          auval -v aumu HdMu Hfdm

      # The source is the same on all three, so one copy is kept.
      - if: runner.os != 'Linux'
        run: rm target/dist/*-source.zip
      - uses: actions/upload-artifact@v4
        with:
          name: halfdome-${{ matrix.os }}
          path: |
            target/dist/*.zip
            target/dist/*-setup.exe
            target/dist/*.pkg
          if-no-files-found: error

  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: sha256sum halfdome-* >SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" halfdome-* SHA256SUMS --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
