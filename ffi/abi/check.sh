#!/bin/bash
# Usage: check.sh [--accept]
#
# Compares the header's calls, structs and constants with the baseline, or makes them the baseline.
# abidiff is given a stub library compiled from the header: the real one's debug information would
# describe Rust's private types. The library tests check that the two export the same symbols.
set -euo pipefail
here=$(dirname "$0")
header=$here/../../include/txkit.h
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# Usage: describe HEADER
describe() {
    cp "$1" "$work/txkit.h"
    (
        cd "$work"
        gcc -fsyntax-only -aux-info calls txkit.h
        { echo '#include "txkit.h"'; sed -n 's|^/\* txkit.h.*\*/ extern \(.*\);$|\1 {}|p' calls; } >stubs.c
        gcc -std=c2x -w -g -shared -fPIC -nostdlib -o stubs.so stubs.c
        abidw --no-architecture --no-corpus-path --no-comp-dir-path --no-show-locs --type-id-style hash stubs.so >abi.xml
        gcc -dM -E txkit.h | sed -n 's/^#define \(TXK_\)/\1/p' | grep -v '^TXK_VERSION ' | LC_ALL=C sort >constants.txt
    )
}

matches() {
    abidiff --no-architecture --harmless "$here/abi.xml" "$work/abi.xml" && diff "$here/constants.txt" "$work/constants.txt"
}

describe "$header"
if [[ ${1-} == --accept ]]; then
    cp "$work/abi.xml" "$work/constants.txt" "$here"
    exit
fi
if ! matches; then
    echo "The ABI has changed. If it has only grown, run \`make abi-baseline\`." >&2
    exit 1
fi

for break in 's/uint32_t max_txns;/uint64_t max_txns;/' 's/uint32_t wanted)/uint64_t wanted)/' \
    's/txk_rdma_cache_clear(/txk_rdma_cache_reset(/' 's/define TXK_ABORTED 1/define TXK_ABORTED 5/'; do
    sed "$break" "$header" >"$work/broken.h"
    describe "$work/broken.h"
    if matches >/dev/null; then
        echo "The comparison missed a planted break: $break" >&2
        exit 1
    fi
done
echo "abi: matches the baseline"
