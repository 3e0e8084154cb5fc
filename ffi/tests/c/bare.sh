#!/bin/bash
# Usage: bare.sh TOOL_PREFIX ARCHIVE
#
# The bare-metal library has every call that needs no operating system or 64-bit atomics, and all of
# it links with nothing but the panic hook: no allocator, and no C library.
set -euo pipefail
symbols() { "$1nm" --format=just-symbols "${@:2}" | sort; }
hosted='txk_(cicada_.*|rdma_(shm|verbs)_.*|rdma_channel_(open|fd)|panic_hook)'
diff <(symbols "$1" -g --defined-only "$2") \
    <("$1gcc" -ffreestanding -E -P "$(dirname "$0")/../../../include/txkit.h" | grep -oP '\btxk_\w+(?=\()' | grep -vxE "$hosted" | sort)
diff <(symbols "$1" --undefined-only "$2") <(echo txk_panic_hook)
echo "bare: passed"
