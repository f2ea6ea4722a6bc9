# What the scripts of this folder share. They run from the project's root.
# shellcheck shell=bash
set -euo pipefail
cd "$(dirname "$0")/.."
target=${CARGO_TARGET_DIR:-$PWD/target}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export HALFDOME_CONFIG_DIR=$scratch/config PYTHONDONTWRITEBYTECODE=1
# Each thing is built once, so there is nothing to gain from increments.
export CARGO_INCREMENTAL=0

step() {
    printf '\n== [%d s] %s\n' "$SECONDS" "$*"
    "$@"
}

# Two scripts may be running, and apt does not wait for its turn.
install_packages() (
    exec 9<.ci/common.sh
    flock 9
    local as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    if ! dpkg --status "$@" >/dev/null 2>&1; then
        "${as_root[@]}" apt-get update -qq
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "$@" >/dev/null
    fi
)

# Installs packages of conda-forge in a folder, unless it is there already.
conda_environment() {
    local folder=$1
    shift
    [ -d "$folder/conda-meta" ] || micromamba create --yes --quiet --prefix "$folder" --channel conda-forge "$@"
}

# Makes `cargo` able to build for a target: by rustup where that can add it, or else with
# conda-forge's toolchain, which builds the standard library of any target that it lacks.
use_toolchain_for() {
    export CARGO_TARGET_DIR=$target/cross
    if rustup target add "$1" 2>/dev/null; then return; fi
    local version=1.96.0 toolchain=$target/cross-toolchain
    conda_environment "$toolchain" rust=$version rust-src=$version \
        rust-std-aarch64-apple-darwin=$version rust-std-x86_64-pc-windows-msvc=$version
    export PATH=$toolchain/bin:$PATH CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_LINKER=/usr/bin/cc
    export RUSTC_BOOTSTRAP=1
    [ -d "$toolchain/lib/rustlib/$1" ] || export CARGO_UNSTABLE_BUILD_STD=std,panic_unwind
}

with_display() {
    xvfb-run --auto-servernum --server-args='-screen 0 2400x1600x24' "$@"
}

# Fails unless a command, given as the arguments, renders the demo as the native one of `cargo test` does.
same_demos() {
    local choice devices=(adlib sbpro pcjr tandy ps1 speaker cms amiga mac iigs fb01 mt32 gm)
    mkdir -p "$scratch"/demos/{native,other}
    for choice in "${devices[@]/#/--device=}" --sound={5,6}; do
        local render=(render demo "$choice" --force --output)
        (
            cd "$scratch/demos"
            "$target/debug/halfdome" "${render[@]}" "native/${choice#*=}.wav"
            "$@" "${render[@]}" "other/${choice#*=}.wav"
        ) >"$scratch/said" 2>&1 || { cat "$scratch/said" && return 1; }
    done
    diff --recursive --brief "$scratch/demos/native" "$scratch/demos/other"
    echo "$(find "$scratch/demos/other" -name '*.wav' | wc -l) renderings are the same, byte for byte"
}
