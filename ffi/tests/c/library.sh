#!/bin/bash
# Tests the installed libraries' symbols and calls.
here=$(dirname "$0")
. "$here/common.sh"
flags=(-g -Wall -Wextra -Werror "-I$prefix/include")
static=("$prefix/lib/libtxkit.a" -lpthread -ldl -lm)

bash "$here/symbols.sh" "$work"
for part in '' _raft _raft_files _cicada _dstm _segment; do
    cc -std=gnu11 "${flags[@]}" -o "$work/misuse$part" "$here/misuse$part.c" "${static[@]}"
    "$work/misuse$part"
done
for part in '' _raft _raft_files _operations _cicada _dstm _segment; do
    c++ -std=c++17 -pedantic "${flags[@]}" -o "$work/behaviour$part" "$here/behaviour$part.cpp" "${static[@]}"
    "${valgrind[@]}" "$work/behaviour$part"
done
c++ -std=c++17 -pedantic -fno-exceptions -fsyntax-only "${flags[@]}" -x c++ "$prefix"/include/{txkit,txkit/*}.hpp
c++ -std=c++17 -pedantic -fsyntax-only "${flags[@]}" -include txkit.h -x c++ "$here/../../../examples/segment/stock.h"

# With LTO, a Rust library's runtime shares an object with its code, and so cannot be left out.
rustc --edition 2024 --crate-type staticlib -O -C lto -o "$work/libneighbour.a" "$here/neighbour.rs"
for order in "$work/libneighbour.a ${static[0]}" "${static[0]} $work/libneighbour.a"; do
    # shellcheck disable=SC2086
    cc -std=c99 "${flags[@]}" -o "$work/neighbour" "$here/neighbour.c" $order "${static[@]:1}"
    "$work/neighbour"
done
echo "library: passed"
