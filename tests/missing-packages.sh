#!/usr/bin/env bash
# Prints the Debian packages that the tests need and that this machine lacks.
set -euo pipefail

# Each is a command or a file, and its package.
for need in gcc:gcc ld:binutils gdb:gdb make:make csmith:csmith chromium:chromium cmake:cmake meson:meson \
    ninja:ninja-build ccache:ccache distccd:distcc qemu-x86_64:qemu-user \
    /usr/include/stdio.h:libc6-dev /usr/include/csmith/csmith.h:libcsmith-dev; do
    command -v "${need%:*}" > /dev/null || [[ $need == /* && -e ${need%:*} ]] || printf '%s ' "${need#*:}"
done
