#!/bin/sh
# Usage: seal.sh TOOL_PREFIX ARCHIVE FOLDER
#
# Makes FOLDER/txkit.o and FOLDER/libtxkit.a from cargo's ARCHIVE, with no global symbol but the
# txk_ ones. Rust's own would collide with those of any other Rust library in the same program.
set -eu
tools=$1 archive=$2 folder=$3
mkdir -p "$folder"
roots=$("${tools}readelf" -sW "$archive" | awk '$7 != "UND" && $8 ~ /^txk_/ { print "-u", $8 }')
# Dissolving section groups keeps the final link from trading ours for another library's.
# shellcheck disable=SC2086
"${tools}ld" -r --gc-sections --force-group-allocation $roots -o "$folder/txkit.o" "$archive"
"${tools}objcopy" --wildcard --keep-global-symbol='txk_*' --strip-debug \
    --remove-section=.llvmbc --remove-section=.llvmcmd "$folder/txkit.o"
rm -f "$folder/libtxkit.a"
"${tools}ar" rcsD "$folder/libtxkit.a" "$folder/txkit.o"
