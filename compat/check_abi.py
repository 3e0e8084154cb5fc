"""Holds include/txkit.h to each release's header, and then shows that the comparison can fail.

From the released header it writes a C program, which compiles and runs only while each constant, call and struct is
compatible. The library's own tests check that it exports what today's header declares.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterator

HERE = Path(__file__).resolve().parent
HEADER = HERE.parent / "include/txkit.h"
CC = os.environ.get("CC", "cc")
# These bound only what a caller passes in. Other limits size buffers in programs that are already compiled.
MAY_RISE = {"TXK_CICADA_MAX_TABLES", "TXK_CICADA_MAX_WORKERS", "TXK_MAX_PARTS", "TXK_MAX_STRUCT_SIZE",
            "TXK_RAFT_MAX_CLIENT_NODES", "TXK_RAMP_MAX_PARTITIONS"}

# A new field in the padding of a released struct would take what an old program left there for a setting.
PRELUDE = """
#include <stdio.h>
#include <string.h>
#include "txkit.h"
#define SAME_TYPE(a, b) __builtin_types_compatible_p(__typeof__(a), __typeof__(b))
#define FIELD(name, field) \\
    _Static_assert(offsetof(struct name, field) == offsetof(struct released_##name, field), \\
                   #name "." #field " has moved"); \\
    _Static_assert(SAME_TYPE(&((struct name *)0)->field, &((struct released_##name *)0)->field), \\
                   #name "." #field " has another type");
#define PADDING(name) { \\
    struct name now; struct released_##name then; \\
    memset(&now, 0xff, sizeof now); __builtin_clear_padding(&now); \\
    memset(&then, 0xff, sizeof then); __builtin_clear_padding(&then); \\
    if (memcmp(&now, &then, sizeof then)) return fputs(#name " has a field in released padding", stderr), 1; }
"""

# Each is a pattern in the header, and what replaces its first match.
BREAKS = {
    "a call is gone": (r"txk_rdma_cache_clear\(", "txk_rdma_cache_reset("),
    "a parameter has another type": (r"uint32_t wanted\)", "uint64_t wanted)"),
    "a call has another parameter": (r"txk_version\(void\)", "txk_version(int part)"),
    "a constant is gone": (r"#define TXK_E_GAP .*", ""),
    "a constant has another value": (r"define TXK_ABORTED 1", "define TXK_ABORTED 5"),
    "a limit is lower": (r"define TXK_MAX_PARTS \d+", "define TXK_MAX_PARTS 8"),
    "a field has another type": (r"uint32_t max_txns;", "int32_t max_txns;"),
    "a field has moved": (r"uint64_t arena_bytes;", "uint64_t planted; uint64_t arena_bytes;"),
    "a struct with no size has grown": (r"\} txk_bytes;", "uint64_t planted; } txk_bytes;"),
    "a field is in old padding": (r"\} txk_metric;", "uint32_t planted; } txk_metric;"),
    "a callback has another type": (r"void \(\*txk_cicada_found\)", "int32_t (*txk_cicada_found)"),
}
GROWTH = [
    (r"#define TXK_OK 0", "#define TXK_OK 0\n#define TXK_PLANTED 1\nint32_t txk_planted(void);"),
    (r"define TXK_MAX_PARTS \d+", "define TXK_MAX_PARTS 4096"),
    (r"\} txk_raft_node_config;", "uint64_t planted; } txk_raft_node_config;"),
    (r"\} txk_raft_status;", "uint64_t planted; } txk_raft_status;"),
]
STRUCT = re.compile(r"typedef struct (\w+) \{(.*?)\} \1;")


def may_grow(name: str, fields: str, declarations: str) -> bool:
    """Whether callers tell the library the struct's size."""
    is_passed_with_size = re.search(rf"struct {name} \*\w+, size_t size\b", declarations)
    return "struct_size;" in fields or bool(is_passed_with_size)


def witness(released: str) -> Iterator[str]:
    yield PRELUDE
    for name, value in re.findall(r"^#define (TXK_\w+) (.+)", released, re.MULTILINE):
        if name != "TXK_VERSION":
            yield f'_Static_assert({name} {">=" if name in MAY_RISE else "=="} {value}, "{name} has another value");'
    yield "_Static_assert(sizeof TXK_VERSION > 1, \"TXK_VERSION is empty\");"

    declarations = " ".join(re.sub(r'^(#|/\*|extern "C"|\}$).*', "", released, flags=re.MULTILINE).split())
    structs = STRUCT.findall(declarations)
    for name, fields in structs:
        yield f"struct released_{name} {{{fields}}};"
        relation = ">=" if may_grow(name, fields, declarations) else "=="
        yield f'_Static_assert(sizeof({name}) {relation} sizeof(struct released_{name}), "{name} has another size");'
        yield f'_Static_assert(_Alignof({name}) == _Alignof(struct released_{name}), "{name} has another alignment");'
        for field in fields.split(";")[:-1]:
            field_name = re.search(r"\(\*(\w+)\)", field) or re.search(r"(\w+)(\[\w+\])?$", field)
            yield f"FIELD({name}, {field_name[1]})"

    # The rest are calls, callbacks and opaque types. Each is declared again under another name.
    for declaration in STRUCT.sub("", declarations).split(";")[:-1]:
        found = re.search(r"(txk_\w+)(?=\)?\(|$)", declaration)
        if declaration.split()[0] == "struct" and "(" not in declaration:
            yield f"{declaration};"
            continue
        yield f"{declaration[:found.start()]}released_{declaration[found.start():]};"
        yield f'_Static_assert(SAME_TYPE({found[1]}, released_{found[1]}), "{found[1]} has another type");'
    yield f"int main(void) {{ {' '.join(f'PADDING({name})' for name, _ in structs)} }}"


def errors(release: Path, header: str, work: Path) -> str:
    (work / "txkit.h").write_text(header)
    (work / "witness.c").write_text("\n".join(witness((release / "txkit.h").read_text())))
    for command in ([CC, "-std=gnu11", "-Werror", "-o", "witness", "witness.c"], ["./witness"]):
        result = subprocess.run(command, cwd=work, stderr=subprocess.PIPE, text=True)
        if result.returncode != 0:
            return result.stderr or f"{command[0]} ended with {result.returncode}"
    return ""


def planted(edits: list[tuple[str, str]]) -> str:
    header = HEADER.read_text()
    for pattern, replacement in edits:
        header, matches = re.subn(pattern, replacement, header, count=1)
        if not matches:
            sys.exit(f"A planted edit is stale: the header has no `{pattern}`")
    return header


def main(work: Path) -> None:
    releases = sorted(header.parent for header in HERE.glob("*/txkit.h"))
    for release in releases:
        if found := errors(release, HEADER.read_text(), work):
            sys.exit(f"{found}\nThis breaks programs written for {release.name}.")
    if found := errors(releases[0], planted(GROWTH), work):
        sys.exit(f"{found}\nThe comparison took planted growth for a break.")
    for name, edit in BREAKS.items():
        if not errors(releases[0], planted([edit]), work):
            sys.exit(f"The comparison missed a planted break: {name}")
    names = ", ".join(release.name for release in releases)
    print(f"abi: keeps {names}; growth passes, and {len(BREAKS)} planted breaks fail")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
