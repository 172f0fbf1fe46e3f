#!/bin/sh
# Runs one node:test file and prints TAP. Outside CI it skips where Node or its packages are missing.
set -eu
source=${XBEESIM_SOURCE:-$(cd "$(dirname "$0")/../.." && pwd)}
export XBEESIM_SOURCE="$source" XBEESIM_BUILD="${XBEESIM_BUILD:-$source/build}"

if ! command -v node >/dev/null || [ ! -d "$source/tests/node/node_modules" ]; then
    why="Node or its packages are missing; ./bootstrap check installs them"
    if [ -n "${CI:-}" ]; then
        echo "Bail out! $why"
        exit 1
    fi
    echo "1..0 # SKIP $why"
    exit 0
fi
exec node --test-reporter=tap "$@"
