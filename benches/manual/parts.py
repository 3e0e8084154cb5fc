"""What each part runs, and the tables that it makes. The durations keep the whole under ten minutes."""

import re
from collections.abc import Callable
from itertools import groupby

from page import table
from runner import CARGO, QUICK_SECONDS, Run, Runner

FABRICS = {"tcp": "TCP loopback", "shm": "Shared memory"}


def whole(number: float | str) -> str:
    return f"{float(number):,.0f}"


def figures(number: float) -> str:
    """Three significant figures, but no fewer than the whole part."""
    return f"{number:,.{0 if number >= 99.95 else 1 if number >= 9.995 else 2}f}"


def ratio(rate: float | str, base: float | str) -> str:
    return figures(float(rate) / float(base)) + "×"


def latency(microseconds: float) -> str:
    return f"{figures(microseconds)} µs" if microseconds < 1000 else f"{figures(microseconds / 1000)} ms"


def image(name: str, text: str) -> str:
    return f"![{text}](plots/{name}.svg)"


def points(runs: list[Run]) -> list[list[Run]]:
    return [list(group) for _, group in groupby(runs, lambda run: run.point)]


def modes(runs: list[Run], baseline: str, *more: tuple[str, Run]) -> str:
    """A row for each mode, and one for each further run, with its label."""
    base = next(run.rate for run in runs if run.mode == baseline)
    return table(
        ["Mode", "Fabric", "Transactions a second", f"Against `{baseline}`", "p50", "p99"],
        (
            [label, FABRICS[run.fabric], whole(run.rate), ratio(run.rate, base), *map(latency, [run.p50_us, run.p99_us])]
            for label, run in [*((f"`{run.mode}`", run) for run in runs), *more]
        ),
    )


def ramp(bench: Runner) -> None:
    paper = "ramp bench --workload b -p requestdistribution=uniform"
    bench.block("ramp", modes(bench.txkit(paper, 0.5, 5), "socket"))
    durable = []
    for replicas in [1, 3]:
        for workload in ["b", "a"]:
            flags = f"--workload {workload} -p requestdistribution=uniform --servers 2 --clients 64 --mode write --replicas {replicas}"
            (run,) = bench.txkit(f"ramp bench {flags}", 1, 3)
            durable.append([str(replicas), workload, FABRICS[run.fabric], whole(run.rate), latency(run.p50_us), latency(run.p99_us)])
    bench.block("ramp-durable", table(["Replicas", "Workload", "Fabric", "Transactions a second", "p50", "p99"], durable))
    bench.txkit(f"{paper} --sweep txn-size", 0.15, 3, plot="ramp-txn-size")
    bench.txkit(f"{paper} --sweep read-share", 0.15, 3, plot="ramp-read-share")
    bench.block("ramp-plots", image("ramp-txn-size", "RAMP by transaction size"), image("ramp-read-share", "RAMP by read share"))


def raft(bench: Runner) -> None:
    (rows,) = bench.example("raft-rs")
    peer = table(
        ["Nodes", "Batch", "raft-batch", "raft-rs", "Ratio", "Allocations for each entry"],
        (
            [row["nodes"], row["batch"], whole(row["raft-batch/s"]), whole(row["raft-rs/s"]), row["ratio"]]
            + [f"{float(row['allocs']):g} against {float(row['rs-allocs']):.2g}"]
            for row in rows
        ),
    )
    bench.block("raft-rs", peer)
    runs = bench.txkit("raft bench", 1, 3)
    (hot,) = bench.txkit("raft bench --mode grouped -p recordcount=1", 1, 3)
    bench.block("raft", modes(runs, "serial", ("`grouped` on one key", hot)))
    bench.txkit("raft bench --sweep clients", 0.5, 1, plot="raft-clients")
    bench.txkit("raft bench --sweep servers", 0.5, 1, plot="raft-servers")
    bench.block("raft-plots", image("raft-clients", "Raft by clients"), image("raft-servers", "Raft by servers"))


def cicada(bench: Runner) -> None:
    small, large, turn = (10_000, 20_000, QUICK_SECONDS) if bench.is_quick else (1_000_000, 10_000_000, 0.2)
    peer, threads, log, recovery = bench.example("lmdb", f"{small} {turn} lmdb threads log recovery", plot="cicada-lmdb")
    large_peer, large_threads, large_recovery = bench.example("lmdb", f"{large} {turn / 2} lmdb threads recovery")
    indexes = {"id": "By id", "hash": "Hash index", "ordered": "Ordered index"}

    def reads(row: dict[str, str]) -> str:
        return row["reads"].replace(",", ", ")

    def against_lmdb(suffix: str) -> str:
        return table(
            ["Records", "Reads", "LMDB", *indexes.values()],
            (
                [whole(records), reads(row), whole(row["lmdb"])]
                + [f"{whole(row[index + suffix])} ({ratio(row[index + suffix], row['lmdb'])})" for index in indexes]
                for records, rows in [(small, peer), (large, large_peer)]
                for row in rows
            ),
        )

    bench.block("cicada-lmdb", against_lmdb(""), image("cicada-lmdb", "Cicada against LMDB"))
    bench.block("cicada-prefetch", against_lmdb("+prefetch"))
    scaling = [
        ["Two threads", *(ratio(row["two"], row["one"]) for row in threads)],
        [f"Two threads, {whole(large)} records", *(ratio(row["two"], row["one"]) for row in large_threads)],
        ["One thread and its log, with real syncs and checkpoints", *(ratio(row["logged"], row["plain"]) for row in log), ""],
    ]
    bench.block("cicada-scaling", table(["Reads", *map(reads, threads)], scaling))
    costs = [
        ["Bytes for each record, index included", *(row["bytes/record"] for row in recovery)],
        [f"Recovery of {whole(small)} records", *(f"{row['seconds']} s" for row in recovery)],
        [f"Recovery of {whole(large)} records", *(f"{row['seconds']} s" for row in large_recovery)],
    ]
    bench.block("cicada-recovery", table(["", *indexes.values()], costs))

    settings = {
        "No log": "",
        "No log, Zipf": " -p requestdistribution=zipfian",
        "One log": " --wal single",
        "A log for each worker": " --wal parallel",
    }
    results = {label: bench.txkit(f"cicada bench{flags}", 0.4, 3) for label, flags in settings.items()}
    bench.txkit("cicada bench --sweep reads", 0.3, 1, plot="cicada-modes")
    header = ["", *(f"`{run.mode}`" for run in results["No log"])]
    rows = ([label, *(whole(run.rate) for run in runs)] for label, runs in results.items())
    bench.block("cicada-modes", table(header, rows), image("cicada-modes", "Cicada and its baselines by read share"))


def dstm(bench: Runner) -> None:
    counters = "dstm bench -p recordcount=20000"
    swept = bench.txkit(f"{counters} --backend memcached --sweep servers", 0.4, 3, plot="dstm-servers", point="servers")
    results = {f"{runs[0].point} memcached": runs for runs in points(swept)}
    results["1 Redis, with no persistence"] = bench.txkit(f"{counters} --backend redis", 0.4, 3)
    results["3 Raft nodes, with real syncs"] = bench.txkit(f"{counters} --backend raft --servers 3", 1, 3)
    rows = ([label, whole(plain.rate), whole(ours.rate), ratio(ours.rate, plain.rate)] for label, (plain, ours) in results.items())
    bench.block("dstm", table(["Servers", "`plain`", "`dstm`", "Ratio"], rows), image("dstm-servers", "DSTM by servers"))


def segment(bench: Runner) -> None:
    names, rows = ["segmented", "coordinated", "serializable", "bare"], []
    for objects in [1, 1000]:
        swept = bench.txkit(f"segment bench --objects {objects} --sweep threads --mode {','.join(names)}", 0.2, 3, point="threads")
        for runs in points(swept):
            rates = [figures(run.rate / 1e6) for run in runs]
            rows.append([whole(objects), whole(runs[0].point), *rates, ratio(runs[0].rate, runs[1].rate)])
    bench.block("segment", table(["Objects", "Threads", *(f"`{name}`" for name in names), "`segmented` against `coordinated`"], rows))
    images = []
    for objects in [1, 1000]:
        bench.txkit(f"segment bench --objects {objects} --sweep coordination", 0.1, 3, plot=f"segment-{objects}")
        images.append(image(f"segment-{objects}", f"Segments by coordination share, with --objects {objects}"))
    bench.block("segment-plots", *images)


def transport(bench: Runner) -> None:
    command = "bench -p rdma-transport --bench round_trip"
    line, framed = re.findall(r"(\d+) ns", bench.output(f"cargo {command}", f"{CARGO} {command} --locked --quiet"))
    trips = {"One bare cache line each way": line, "64-byte messages on shared memory": framed}
    rows = ([label, f"{trip} ns", ratio(trip, line)] for label, trip in trips.items())
    bench.block("transport", table(["Fabric", "Round trip", "Ratio"], rows))


def c(bench: Runner) -> None:
    bench.output("make lib", "make --silent lib")
    (found,) = bench.example("c-abi", before='TXKIT_LIB="$(realpath "${CARGO_TARGET_DIR:-target}/lib")" ')
    rows = (
        [row["work"].title(), f"{whole(row['value'])} bytes", f"{whole(row['Rust-ns'])} ns", f"{whole(row['C-ns'])} ns", f"{row['ratio']}×"]
        for row in found
    )
    bench.block("c", table(["Work", "Value", "Rust", "C", "Ratio"], rows))


def firmware(bench: Runner) -> None:
    # The programs print through semihosting, which is standard error.
    text = bench.output("make firmware", "make --silent firmware 2>&1")
    found = re.findall(r"^ *(\d+)\s.*/(\w+)\.elf\n(?:.*\n)*?.* in (\d+) bytes of state and (\d+) of stack", text, re.MULTILINE)
    rows = ([f"`{name}`", whole(flash), whole(state), whole(stack)] for flash, name, state, stack in found)
    bench.block("firmware", table(["Program", "Flash", "State", "Stack at its deepest"], rows))


PARTS: dict[str, Callable[[Runner], None]] = {
    part.__name__: part for part in [ramp, raft, cicada, dstm, segment, transport, c, firmware]
}
