"""Runs the commands of one part, keeps their output, and gathers the part's blocks and plots."""

import hashlib
import json
import os
import platform
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

OUT = Path(os.environ.get("CARGO_TARGET_DIR", "target"))
CARGO = os.environ.get("CARGO", "cargo")
QUICK_SECONDS = 0.02


@dataclass
class Run:
    """One entry of what `txkit PROTOCOL bench --json` prints."""

    mode: str
    fabric: str
    rate: float
    p50_us: float
    p99_us: float
    # The value of the swept setting, if there is one.
    point: float


def machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    linux = ".".join(platform.release().split(".")[:2])
    rust = subprocess.check_output(["rustc", "--version"], text=True).split()[1]
    cores = len(os.sched_getaffinity(0))
    return f"The machine has {cores} cores of {model[1] if model else platform.machine()}, Linux {linux} and Rust {rust}."


class Runner:
    def __init__(self, folder: Path, is_quick: bool, reuses: bool) -> None:
        if not reuses:
            shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True, exist_ok=True)
        if not (folder / "machine.txt").exists():
            (folder / "machine.txt").write_text(machine())
        self.folder, self.is_quick = folder, is_quick
        self.machine = (folder / "machine.txt").read_text()
        self.blocks: dict[str, str] = {}
        self.plots: list[Path] = []
        # What has been run since the last block.
        self.commands: list[str] = []

    def block(self, name: str, *paragraphs: str) -> None:
        """Fills a block of the page, headed by the commands that made it."""
        commands = ["\n".join(["```sh", *self.commands, "```"])] if self.commands else []
        self.blocks[name], self.commands = "\n\n".join([*commands, *paragraphs]), []

    def plot(self, name: str) -> str:
        """Where a command is to draw the plot of this name."""
        self.plots.append(self.folder / f"{name}.svg")
        return shlex.quote(str(self.plots[-1]))

    def output(self, shown: str, command: str, suffix: str = "txt") -> str:
        """The output of a shell command, which the page gives as `shown`."""
        self.commands.append(shown)
        words = "-".join(re.findall(r"\w+", shown))[:60]
        kept = self.folder / f"{words}-{hashlib.sha256(command.encode()).hexdigest()[:8]}.{suffix}"
        if not kept.exists():
            print(shown, file=sys.stderr)
            kept.write_text(subprocess.check_output(command, shell=True, text=True, stdin=subprocess.DEVNULL))
        return kept.read_text()

    def txkit(self, arguments: str, seconds: float, rounds: int, plot: str = "", point: str = "") -> list[Run]:
        """Runs a benchmark of the command. `point` is the JSON field of a swept setting."""
        if self.is_quick:
            seconds, rounds = QUICK_SECONDS, 1
        arguments += f" --seconds {seconds} --rounds {rounds}"
        command = f"{CARGO} run --locked --release --quiet -- {arguments} --json"
        text = self.output(f"txkit {arguments}", command + (f" --plot {self.plot(plot)}" if plot else ""), "json")
        return [
            Run(run["mode"], run["fabric"], run["txn_per_s"], run["p50_us"], run["p99_us"], run[point] if point else 0)
            for run in json.loads(text)["runs"]
        ]

    def example(self, name: str, arguments: str = "", plot: str = "", before: str = "") -> list[list[dict[str, str]]]:
        """Runs a program of `benches/`, and gives the rows of each table that it prints."""
        command = f"run --release --manifest-path benches/{name}/Cargo.toml --example {name}"
        target, tail = shlex.quote(str(OUT / "benches")), f" -- {arguments}" if arguments else ""
        text = self.output(
            f"{before}cargo {command}{tail}",
            f"{before}{CARGO} {command} --locked --quiet --target-dir {target}{tail} {self.plot(plot) if plot else ''}",
        )
        tables = ([line.split() for line in table.splitlines()] for table in text.strip().split("\n\n"))
        return [[dict(zip(header, row, strict=True)) for row in rows] for header, *rows in tables]
