"""Compiles each release's witness against today's libraries, and then shows that it can fail."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from features import CARGO, FEATURE_SETS, FeatureSet
from planted_api import BREAKS, GROWTH, Edit

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
RUSTC = os.environ.get("RUSTC", "rustc")
# The metadata of each crate, by name.
Crates = dict[str, Path]


def build(features: FeatureSet) -> Crates:
    command = [CARGO, "check", "--message-format=json-render-diagnostics", *features.arguments()]
    output = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True).stdout
    artifacts = [each for each in map(json.loads, output.splitlines()) if each["reason"] == "compiler-artifact"]
    # What build scripts and macros use is built in full, and has more files.
    checked = [each for each in artifacts if each["target"]["kind"] == ["lib"] and len(each["filenames"]) == 1]
    return {each["target"]["name"]: Path(each["filenames"][0]) for each in checked}


def compile_errors(source: Path, output: Path, crates: Crates, flags: list[str]) -> str:
    command = [RUSTC, "--edition=2024", "--crate-type=lib", "--emit=metadata", "--cap-lints=allow", *flags]
    command += [f"--extern={name}={file}" for name, file in crates.items()]
    command += [f"-Ldependency={folder}" for folder in {file.parent for file in crates.values()}]
    result = subprocess.run([*command, "-o", output, source], stderr=subprocess.PIPE, text=True)
    return "" if result.returncode == 0 else result.stderr or f"rustc ended with {result.returncode}"


def witness_errors(release: Path, names: list[str], crates: Crates, cfgs: list[str], work: Path) -> str:
    files = [release / folder / f"{name}.rs" for name in names for folder in ("api", "values")]
    # Only some crates have constants, but each must have its pins.
    files = [file for file in files if file.parent.name == "api" or file.exists()]
    program = work / "witness.rs"
    program.write_text("".join(f"include!({json.dumps(str(file))});\n" for file in files))
    return compile_errors(program, work / "libwitness.rmeta", crates, [f"--cfg={cfg}_features" for cfg in cfgs])


def planted_errors(edits: list[Edit], crates: Crates, work: Path) -> str:
    """What the first release's witness says of a copy of `txkit-base` with these edits."""
    copy = work / "base"
    shutil.copytree(ROOT / "base", copy, dirs_exist_ok=True)
    for edit in edits:
        file = copy / "src" / edit.file
        if edit.old not in file.read_text():
            sys.exit(f"planted_api.py is stale: base/src/{edit.file} has no `{edit.old}`")
        file.write_text(file.read_text().replace(edit.old, edit.new, 1))
    others = {name: file for name, file in crates.items() if name != "txkit_base"}
    planted = work / "libtxkit_base.rmeta"
    # A break that stopped the crate itself from compiling would say nothing of the witness.
    if errors := compile_errors(copy / "src/lib.rs", planted, others, ["--crate-name=txkit_base"]):
        sys.exit(f"{errors}\nplanted_api.py is stale: txkit-base does not compile with {edits}")
    return witness_errors(HERE / "0.1.0", ["txkit_base"], others | {"txkit_base": planted}, [], work)


def main(work: Path) -> None:
    releases = sorted(folder.parent for folder in HERE.glob("*/api"))
    built = {features.name: build(features) for features in FEATURE_SETS}
    for at, features in enumerate(FEATURE_SETS):
        cfgs = [each.name for each in FEATURE_SETS[: at + 1]]
        for release in releases:
            if errors := witness_errors(release, features.crates(), built[features.name], cfgs, work):
                sys.exit(f"{errors}\nThis breaks programs written for {release.name}, with {features.name} features.")

    if errors := planted_errors(GROWTH, built["bare"], work):
        sys.exit(f"{errors}\nThe witness took planted growth for a break.")
    for name, edits in BREAKS.items():
        if not planted_errors(edits, built["bare"], work):
            sys.exit(f"The witness missed a planted break: {name}")
    names = ", ".join(release.name for release in releases)
    print(f"api: keeps {names}; growth passes, and {len(BREAKS)} planted breaks fail")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
