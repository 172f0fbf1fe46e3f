#!/bin/sh
# Prints how many tests passed, failed and were skipped in the build folders named.
set -eu
find "$@" -name '*.trs' -exec cat {} + | awk '
    $1 != ":test-result:" { next }
    $2 == "PASS" { passed++; next }
    $2 == "SKIP" { skipped++; next }
    { failed++ }
    END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped }'
