#!/bin/sh
# Builds the fuzzers in build-fuzz/ and runs each, or those that $FUZZERS names, from its seeds and a
# fixed random seed. The arguments go to libFuzzer, such as -runs=1000 or -max_total_time=600.
set -eu
cd "$(dirname "$0")/../.."
source=$(pwd)

mkdir -p build-fuzz
cd build-fuzz
[ -f Makefile ] || ../configure --quiet CC="${FUZZ_CC:-clang}" \
    CFLAGS="-O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all"
make -s -j"$(nproc)" fuzzers >/dev/null

status=0
for name in ${FUZZERS:-$(find "$source/tests/fuzz" -name 'fuzz_*.c' | sed 's/.*fuzz_//; s/\.c$//' | sort)}; do
    mkdir -p "corpus/$name"
    if "tests/fuzz/fuzz_$name" -seed=1 -timeout=60 -artifact_prefix="$name-" "$@" \
        "corpus/$name" "$source/tests/fuzz/seeds/$name" >"$name.out" 2>&1; then
        echo "fuzz_$name: $(grep '^Done' "$name.out")"
    else
        echo "fuzz_$name FAILED:"
        tail -n 60 "$name.out"
        status=1
    fi
done
exit "$status"
