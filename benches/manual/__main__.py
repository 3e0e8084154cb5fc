"""Runs the benchmarks, and rewrites the tables and plots of docs/performance.md from their results."""

import argparse
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import page
from parts import PARTS
from runner import OUT, Runner


def measure(names: list[str], results: Path, is_quick: bool, reuses: bool) -> list[Runner]:
    runners = []
    for name in names:
        start = time.monotonic()
        runner = Runner(results / name, is_quick, reuses)
        PARTS[name](runner)
        print(*runner.blocks.values(), sep="\n\n", end="\n\n")
        print(f"{name} took {time.monotonic() - start:.0f} s", file=sys.stderr)
        runners.append(runner)
    return runners


def publish(runners: list[Runner], docs: Path, is_whole: bool) -> None:
    """Writes nothing until the whole page is ready."""
    text = Path("docs/performance.md").read_text()
    machines = {runner.machine for runner in runners} | (set() if is_whole else {page.block(text, "machine")})
    if len(machines) > 1:
        raise page.Mismatch("a page has the figures of one machine, and only a whole `make bench` moves it to another")
    blocks = {"machine": machines.pop()}
    for runner in runners:
        blocks |= runner.blocks
    text = page.rewrite(text, blocks, is_whole)
    (docs / "plots").mkdir(parents=True, exist_ok=True)
    for runner in runners:
        for plot in runner.plots:
            shutil.copy(plot, docs / "plots")
    (docs / "performance.md").write_text(text)
    print(f"wrote {docs / 'performance.md'}", file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/manual", description=__doc__)
    parser.add_argument("part", nargs="?", choices=PARTS, help="run only this one")
    parser.add_argument("--quick", action="store_true", help="try it with short runs, and write to a copy of the page")
    parser.add_argument("--reuse", action="store_true", help="run only the commands whose results are not kept")
    arguments = parser.parse_args()
    os.chdir(Path(__file__).resolve().parents[2])
    results = OUT / ("bench-quick" if arguments.quick else "bench")
    names = [arguments.part] if arguments.part else list(PARTS)
    try:
        runners = measure(names, results, arguments.quick, arguments.reuse)
        publish(runners, results if arguments.quick else Path("docs"), is_whole=not arguments.part)
    except (subprocess.SubprocessError, page.Mismatch) as error:
        sys.exit(f"The docs are unchanged: {error}\nThe results so far are in {results}.")


main()
