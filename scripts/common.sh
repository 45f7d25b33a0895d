# shellcheck shell=bash
# What the other scripts share. They source it, which also moves them to the project's root.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
PATH=$PATH:/usr/sbin

# Debian's own Python, the one that its python3-* packages are for.
export PYTHON=/usr/bin/python3
export PYTHONDONTWRITEBYTECODE=1

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

need_packages() {
    local missing=() package
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian or Ubuntu; going on as if you have the likes of: $*" >&2
        return
    fi
    for package in "$@"; do
        if [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" != installed ]; then
            missing+=("$package")
        fi
    done
    if [ ${#missing[@]} -gt 0 ]; then
        echo "Installing ${missing[*]}" >&2
        # One unreachable source among the machine's own is no reason to stop.
        as_root apt-get update -qq >&2 || true
        as_root env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
    fi
}

need_build_packages() {
    need_packages build-essential cmake pkg-config libevent-dev libserialport-dev \
        libpaho-mqtt-dev libcjson-dev libyaml-dev libsqlite3-dev "$@"
}

need_test_packages() {
    need_build_packages libcmocka-dev mosquitto mosquitto-clients python3-paho-mqtt python3-yaml "$@"
}

# npm_package NAME VERSION: installs it under build/ once, and prints its folder.
npm_package() {
    local prefix=build/npm/${1##*/}-$2
    command -v npm >/dev/null || need_packages nodejs npm
    if [ ! -e "$prefix/complete" ]; then
        npm install --prefix "$prefix" --no-audit --no-fund --ignore-scripts "$1@$2" >&2 || return
        touch "$prefix/complete"
    fi
    echo "$prefix/node_modules/$1"
}

# build FOLDER [CMAKE_OPTION...]
build() {
    local folder=$1
    shift
    echo "Building in $folder" >&2
    cmake -S . -B "$folder" --no-warn-unused-cli -DCMAKE_RULE_MESSAGES=OFF -DCMAKE_TARGET_MESSAGES=OFF \
        "$@" >/dev/null
    cmake --build "$folder" --parallel "$(nproc)" >&2
}
