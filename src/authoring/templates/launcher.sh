#!/usr/bin/env bash
# Starts the grader that setup.sh built, or else the prebuilt one on its own C library.
here="$(cd "$(dirname "$0")" && pwd)"
export PATH="$PATH:${HOME:-/root}/.cargo/bin"
# The cache holds builds of students' work, so it lies in the course, which is closed to their code.
export GRADER_CACHE="$here/course/.cache"
if [ -x "$here/built/bin/grader" ]; then
    exec "$here/built/bin/grader" "$@"
fi
chmod +x "$here"/prebuilt/* 2>/dev/null
if [ -f "$here/prebuilt/loader" ]; then
    exec "$here/prebuilt/loader" --library-path "$here/prebuilt" "$here/prebuilt/grader" "$@"
fi
exec "$here/prebuilt/grader" "$@"
