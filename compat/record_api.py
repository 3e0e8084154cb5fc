"""Usage: record_api.py CHECKOUT FOLDER

Writes the witness of a release's Rust API into FOLDER, which must be new: a file of pins for each library.
It reads rustdoc's JSON, whose format is unstable, so it runs once for each release and never in the tests.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Iterator

from features import CARGO, FEATURE_SETS, FeatureSet
from rust_syntax import Json, tagged
from witness import Witness

# That of Rust 1.95.
FORMAT_VERSION = 57
# Where an item is defined, as rustdoc names it from any crate, and its kind.
Definition = tuple[str, ...]
# The items of the standard library whose public path is not `std`, their first module and their name.
STD_PATHS = {
    "Atomic": "std::sync::atomic::Atomic",
    "BorrowedFd": "std::os::fd::BorrowedFd",
    "OwnedFd": "std::os::fd::OwnedFd",
    "AsFd": "std::os::fd::AsFd",
    "AsRawFd": "std::os::fd::AsRawFd",
    "RawFd": "std::os::fd::RawFd",
}


def document(checkout: Path, features: FeatureSet) -> dict[str, Json]:
    target = Path(os.environ.get("CARGO_TARGET_DIR", checkout / "target"))
    environment = os.environ | {"RUSTC_BOOTSTRAP": "1", "RUSTDOCFLAGS": "-Zunstable-options --output-format json"}
    subprocess.run([CARGO, "doc", "--no-deps", *features.arguments()], cwd=checkout, env=environment, check=True)
    crates = {name: json.loads((target / "doc" / f"{name}.json").read_text()) for name in features.crates()}
    if any(crate["format_version"] != FORMAT_VERSION for crate in crates.values()):
        sys.exit(f"This reads version {FORMAT_VERSION} of rustdoc's JSON, and the toolchain writes another.")
    return crates


class Api:
    """The public paths of all the libraries."""

    def __init__(self, crates: dict[str, Json]) -> None:
        self.crates = crates
        self.items: dict[Definition, Json] = {}
        for name, crate in crates.items():
            for id, item in crate["index"].items():
                if id in crate["paths"] and item["crate_id"] == 0:
                    self.items[self.definition(name, int(id))] = item
        self.exports = {name: sorted(self.walk(name, name, crate["root"])) for name, crate in crates.items()}
        # Pins name an item by its shortest path in the crate that defines it.
        self.first_path: dict[Definition, str] = {}
        for name, exports in self.exports.items():
            for path, definition in sorted(exports, key=lambda export: export[0].count("::")):
                if definition[0] == name:
                    self.first_path.setdefault(definition, path)

    def definition(self, crate: str, id: int) -> Definition:
        summary = self.crates[crate]["paths"][str(id)]
        return (*summary["path"], summary["kind"])

    def walk(self, crate: str, prefix: str, module: int) -> Iterator[tuple[str, Definition]]:
        index = self.crates[crate]["index"]
        for id in index[str(module)]["inner"]["module"]["items"]:
            kind, inner = tagged(index[str(id)]["inner"])
            if kind == "use" and inner["is_glob"]:
                yield from self.walk(crate, prefix, inner["id"])
                continue
            path = f"{prefix}::{inner['name'] if kind == 'use' else index[str(id)]['name']}"
            target = inner["id"] if kind == "use" else id
            definition = self.definition(crate, target)
            yield path, definition
            if definition[-1] == "module":
                yield from self.walk(crate, path, target)

    def path_of(self, crate: str, id: int) -> str:
        definition = self.definition(crate, id)
        home, *modules, name, _ = definition
        if home in self.crates:
            return self.first_path[definition]
        if home in ("core", "alloc", "std"):
            return STD_PATHS.get(name, f"std::{modules[0]}::{name}")
        return f"{home}::{name}"

    def pins(self, crate: str) -> Iterator[str]:
        for path, definition in self.exports[crate]:
            yield f"use {path} as _;"
            home = definition[0]
            witness = Witness(self.crates[home], lambda id: self.path_of(home, id))
            if path == self.first_path[definition]:
                yield from witness.pins(path, self.items[definition])
            else:
                yield from witness.same_item(path, self.first_path[definition], self.items[definition])


def main(checkout: Path, folder: Path) -> None:
    if folder.exists():
        sys.exit(f"{folder} exists, and a release's record never changes.")
    # For each crate, its pins with the first set of features that has them.
    pins: dict[str, dict[str, str]] = {}
    for features in FEATURE_SETS:
        api = Api(document(checkout, features))
        for crate in features.crates():
            for pin in api.pins(crate):
                pins.setdefault(crate, {}).setdefault(pin, features.name)
    folder.mkdir(parents=True)
    for crate, found in pins.items():
        least = next(iter(found.values()))
        lines = [pin if needs == least else f"#[cfg({needs}_features)] {pin}" for pin, needs in found.items()]
        heading = f"// The released API of {crate}, by record_api.py. Never edit it: a line that fails is a break."
        (folder / f"{crate}.rs").write_text("\n".join([heading, *lines, ""]))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
