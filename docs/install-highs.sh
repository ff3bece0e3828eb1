#!/bin/sh
# Installs what the HiGHS solver needs to be built, and then inpa with it.
set -eu
cd "$(dirname "$0")/.."

has() { command -v "$1" >/dev/null 2>&1; }
as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

if has apt-get; then
    as_root apt-get update
    as_root apt-get install -y cmake g++ make libclang-dev
elif has dnf; then
    as_root dnf install -y cmake gcc-c++ make clang-devel
elif has pacman; then
    as_root pacman -S --needed --noconfirm cmake gcc make clang
elif has brew; then
    brew install cmake llvm
else
    echo "No known package manager: HiGHS needs cmake, a C++ compiler and libclang." >&2
fi
exec cargo install --locked --path . --features highs "$@"
