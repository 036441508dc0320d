#!/usr/bin/env bash
# Gradescope runs this once, as root, while it builds the image.
set -euo pipefail
cd "$(dirname "$0")"
chmod +x grader
# Students' code must not read the hidden tests.
chmod go= course
export DEBIAN_FRONTEND=noninteractive

install_rust() {
    export PATH="$HOME/.cargo/bin:$PATH"
    if ! command -v cc >/dev/null || ! command -v curl >/dev/null; then
        if command -v apt-get >/dev/null; then
            apt-get update && apt-get install -y gcc libc6-dev curl ca-certificates
        else
            dnf install -y gcc curl
        fi
    fi
    if ! command -v cargo >/dev/null; then
        curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh -s -- -y --profile minimal --default-toolchain @RUST@
    fi
}

# Students download the newest SWI-Prolog, which for Ubuntu is in the project's own archive. Its package clashes with
# Ubuntu's, so the archive is added before either is installed.
install_swipl() {
    if ! command -v apt-get >/dev/null; then
        dnf install -y pl
        return
    fi
    apt-get update
    if [[ "$(apt-cache policy)" == *o=Ubuntu* ]]; then
        local archive=ppa:swi-prolog/stable
        if ! { apt-get install -y software-properties-common && add-apt-repository -y "$archive" && apt-get update; }; then
            echo "SWI-Prolog's own archive cannot be used here, so Ubuntu's version is installed."
            add-apt-repository -y --remove "$archive" || true
        fi
    fi
    apt-get install -y swi-prolog-nox
}

# Grades the solution of one of the grader's own samples as a student's work. Only full marks show that it really ran.
try_sample() {
    local sample="$trial/course"
    if ! ./grader --course "$sample" check "$1" "$sample/solutions/$1" --format gradescope @OPTIONS@ >"$trial/report"; then
        cat "$trial/report" >&2
        echo "A right program cannot be graded in this image, for the reason above." >&2
        exit 1
    fi
}

if @NEEDS_SWIPL@ && ! command -v swipl >/dev/null; then
    install_swipl
fi
if @NEEDS_RUST@; then
    install_rust
fi
if ! ./grader --version; then
    echo "The prebuilt grader does not run here, so it is built from its source."
    install_rust
    cargo install --locked --path crate --root built
fi

# Fails now, and not on the first submission, if the course cannot be graded in this image.
trial="$(mktemp -d)"
trap 'rm -rf "$trial"' EXIT
mkdir "$trial/empty"
./grader --course course check @ASSIGNMENT@ "$trial/empty" --format gradescope @OPTIONS@ >/dev/null || [ $? -eq 1 ]
./grader init "$trial/course" >/dev/null
try_sample hw10
if @NEEDS_SWIPL@; then
    try_sample hw13
fi
if @NEEDS_RUST@; then
    try_sample inference
fi
