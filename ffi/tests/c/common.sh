# Sourced by the scripts here, whose first argument is a folder with an installed `prefix`.
set -euo pipefail
work=$(realpath "$1")
prefix=$work/prefix
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
valgrind=(valgrind -q --error-exitcode=9 --leak-check=full --errors-for-leak-kinds=definite,indirect
    --show-leak-kinds=definite,indirect)

# Usage: same WHAT FOUND WANTED
same() {
    diff <(echo "$2") <(echo "$3") || { echo "FAILED: $1" >&2; exit 1; }
}
