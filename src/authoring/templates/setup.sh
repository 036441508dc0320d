#!/usr/bin/env bash
# Gradescope runs this once, as root, while it builds the image.
set -euo pipefail
cd "$(dirname "$0")"
chmod +x grader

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

# Ubuntu 22.04, Gradescope's default, has SWI-Prolog 8.4. The project's own archive has version 9.
install_swipl() {
    if command -v apt-get >/dev/null; then
        apt-get update && apt-get install -y swi-prolog-nox
        if swipl --version | grep -q 'version 8'; then
            apt-get install -y software-properties-common && add-apt-repository -y ppa:swi-prolog/stable &&
                apt-get install -y swi-prolog-nox || echo "SWI-Prolog 9 could not be installed, so version 8 stays."
        fi
    else
        dnf install -y pl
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
mkdir -p empty
./grader --course course check @ASSIGNMENT@ empty --format json >/dev/null || [ $? -eq 1 ]
