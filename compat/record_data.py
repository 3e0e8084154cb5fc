"""Usage: record_data.py TXKIT FOLDER

Has a released command fill each kind of directory that it stores, kills it, and archives what it left in FOLDER,
which must be new. Each archive has a `recipe.json`: how to serve the directories, and what they hold.
cli/tests/processes/released/stored.rs opens them.
"""

import json
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Callable

SMALL = "--memory-mib 8 --max-keys 4096"
SERVE = f"{SMALL} --snapshot-mib 1"


def directory_of(place: str) -> str:
    """`node-0-2` for `--id 0 --replica 2`."""
    return "-".join(["node", *place.split()[1::2]])


class Recording:
    """Processes of the released command in one folder, and the value that each key should have."""

    def __init__(self, txkit: Path, root: Path, processes: ExitStack) -> None:
        self.txkit = txkit
        self.root = root
        self.processes = processes
        self.values: dict[str, str | None] = {}
        self.servers: dict[str, tuple[str, subprocess.Popen[str]]] = {}

    def start(self, arguments: str, root: Path | None = None) -> subprocess.Popen[str]:
        pipe = subprocess.PIPE
        command = [self.txkit, *arguments.split()]
        process = subprocess.Popen(command, cwd=root or self.root, stdin=pipe, stdout=pipe, stderr=pipe, text=True)
        self.processes.enter_context(process)
        self.processes.callback(process.kill)
        return process

    def run(self, arguments: str) -> None:
        subprocess.run([self.txkit, *arguments.split()], stdout=subprocess.DEVNULL, check=True)

    def statuses(self, protocol: str, cluster: str) -> list[Any]:
        """Those of the nodes that run."""
        output, _ = self.start(f"{protocol} status --cluster {cluster}").communicate()
        return [each for each in map(json.loads, output.splitlines()) if "applied" in each]

    def serve(self, protocol: str, cluster: str, place: str, flags: str = "") -> str:
        """Starts a node, and gives the address that it listens at."""
        flags = f"--dir {directory_of(place)} {SERVE} {flags}"
        server = self.start(f"{protocol} serve --cluster {cluster} {place} {flags}")
        self.servers[place] = (flags.replace("--join", "").strip(), server)
        return server.stdout.readline().removeprefix("ready").strip()

    def kill(self, place: str) -> None:
        _, server = self.servers[place]
        server.kill()
        server.wait()

    def write(self, client: str, batch: int, ballast_bytes: int, can_add: bool = True) -> None:
        """A client of its own puts new keys, changes and deletes those of the batch before, and fills the log."""
        process = self.start(f"{client} --timeout 60")

        def commit(changes: dict[str, str | None], more: str = "") -> None:
            words = [(json.dumps(key), json.dumps(value)) for key, value in changes.items()]
            line = "; ".join(f"del {key}" if value == "null" else f"put {key} {value}" for key, value in words)
            print(line + more, file=process.stdin, flush=True)
            answer = process.stdout.readline()
            assert json.loads(answer)["status"] == "committed", answer
            self.values |= changes

        for _ in range(ballast_bytes // 20_000):
            # Several keys, so that every partition gets some.
            commit({f"ballast {each}": str(batch) * 2_500 for each in range(8)})
        for number in range(0, 24, 3):
            commit({f"{batch}/{each}": f"{each} of {batch};" * each for each in range(number, number + 3)})
        commit({f"{batch - 1}/1": None, f"{batch - 1}/2": f"changed by {batch}", f"鍵 {batch}": "\x00\n値"})
        if can_add:
            commit({"last": str(batch)}, f"; add sum {batch}")
            self.values["sum"] = str(int(self.values.get("sum") or 0) + batch)
        process.kill()
        process.wait()

    def settle(self, protocol: str, cluster: str) -> None:
        """Waits until each running node has applied all that its leader has."""
        for _ in range(100):
            nodes = self.statuses(protocol, cluster)
            last = {each.get("partition"): each["last"] for each in nodes if each["role"] == "leader"}
            caught_up = [each for each in nodes if each["applied"] == last.get(each.get("partition"))]
            if len(caught_up) == len(self.servers):
                return
            time.sleep(0.1)
        sys.exit("The nodes never agreed.")

    def alone(self, protocol: str, cluster: str, place: str) -> dict[str, Any]:
        """What the released command recovers from a copy of a node's directory, with no peer to help it."""
        flags, _ = self.servers[place]
        with tempfile.TemporaryDirectory() as copy:
            shutil.copytree(self.root, copy, dirs_exist_ok=True)
            server = self.start(f"{protocol} serve --cluster {cluster} {place} {flags}", Path(copy))
            server.stdout.readline()
            [status] = self.statuses(protocol, cluster)
            server.terminate()
            counters = dict(word.split("=", 1) for word in server.communicate()[1].split() if "=" in word)
        fields = {name: status[name] for name in ("term", "last", "commit", "applied", "keys", "members")}
        return {"status": fields, "sessions": int(counters["sessions"])}

    def recipe(self, protocol: str, cluster: str, client: str, replicated: list[str]) -> dict[str, Any]:
        for place in self.servers:
            self.kill(place)
        nodes = [{"place": place, "flags": flags} for place, (flags, _) in self.servers.items()]
        for node in nodes:
            directory = self.root / directory_of(node["place"])
            assert (directory / "snapshot").exists() and len(list(directory.glob("log-*"))) > 1, directory
            assert not (directory / f"log-{0:016x}").exists(), "the snapshot must hold what no log does"
            if node["place"] in replicated:
                node["alone"] = self.alone(protocol, cluster, node["place"])
        return {"protocol": protocol, "cluster": cluster, "nodes": nodes, "client": client, "values": self.values}


def single(recording: Recording, protocol: str, client: str, flags: str = "") -> dict[str, Any]:
    """One node at any port, restarted between batches. `client` has HOST for its host and port."""
    cluster = "tcp://127.0.0.1:0"
    for batch, ballast_bytes in enumerate([0, 1_300_000, 1_300_000, 100_000, 0]):
        address = recording.serve(protocol, cluster, "--id 0", flags)
        host = address.removeprefix("tcp://")
        recording.write(client.replace("HOST", host), batch, ballast_bytes, protocol != "ramp")
        recording.kill("--id 0")
    return recording.recipe(protocol, cluster, client, [])


def replicated(recording: Recording, protocol: str) -> dict[str, Any]:
    """Three founders. A fourth node is added before the last snapshot, and the first is removed after it."""
    addresses = [f"shm://released-{protocol}-{number}" for number in range(5)]
    if protocol == "raft":
        places = [f"--id {number}" for number in range(4)]
        founders = ",".join(addresses[:3])
        cluster = ",".join(addresses[:4])
    else:
        # A second partition has one replica.
        places = [f"--id 0 --replica {number}" for number in range(4)]
        founders = f"{'+'.join(addresses[:3])},{addresses[4]}"
        cluster = f"{'+'.join(addresses[:4])},{addresses[4]}"
        recording.serve(protocol, cluster, "--id 1")
    client = f"{protocol} exec --cluster {cluster}"
    can_add = protocol == "raft"
    for place in places[:3]:
        recording.serve(protocol, founders, place)
    recording.write(client, 0, 0, can_add)
    recording.serve(protocol, cluster, places[3], "--join")
    recording.run(f"{protocol} add --cluster {cluster} {places[3]} --timeout 60")
    for batch in (1, 2):
        recording.run(f"{protocol} transfer --cluster {cluster} {places[batch]} --timeout 60")
        recording.write(client, batch, 1_300_000 if protocol == "raft" else 3_000_000, can_add)
    recording.run(f"{protocol} remove --cluster {cluster} {places[0]} --timeout 60")
    recording.kill(places[0])
    del recording.servers[places[0]]
    shutil.rmtree(recording.root / directory_of(places[0]))
    recording.write(client, 3, 0, can_add)
    recording.settle(protocol, cluster)
    return recording.recipe(protocol, cluster, client, places[1:])


def cicada(recording: Recording) -> dict[str, Any]:
    client = f"cicada exec --dir data {SMALL} --checkpoint-mib 1"
    for batch, ballast_bytes in enumerate([0, 2_500_000, 100_000, 0]):
        recording.write(client, batch, ballast_bytes)
    names = [file.name for file in (recording.root / "data").iterdir()]
    assert any(name.startswith("checkpoint-") for name in names), names
    assert sum(name.startswith("log-") for name in names) > 1, names
    return recording.recipe("cicada", "", client, [])


RAMP_CLIENT = "ramp exec --cluster tcp://HOST"
ARCHIVES: dict[str, Callable[[Recording], dict[str, Any]]] = {
    "raft-single": lambda recording: single(recording, "raft", "raft exec --cluster tcp://HOST"),
    "raft-cluster": lambda recording: replicated(recording, "raft"),
    "ramp-cluster": lambda recording: replicated(recording, "ramp"),
    "ramp-small": lambda recording: single(recording, "ramp", RAMP_CLIENT, "--algorithm small"),
    "ramp-hybrid": lambda recording: single(recording, "ramp", RAMP_CLIENT, "--algorithm hybrid"),
    "dstm-on-raft": lambda recording: single(recording, "raft", "dstm exec --store raft://HOST"),
    "cicada": cicada,
}


def main(txkit: Path, folder: Path) -> None:
    if folder.exists():
        sys.exit(f"{folder} exists, and a release's record never changes.")
    folder.mkdir(parents=True)
    for name, record in ARCHIVES.items():
        with tempfile.TemporaryDirectory() as scratch, ExitStack() as processes:
            root = Path(scratch)
            recipe = record(Recording(txkit, root, processes))
            (root / "recipe.json").write_text(json.dumps(recipe, indent=1))
            with tarfile.open(folder / f"{name}.tar.gz", "w:gz") as archive:
                for entry in sorted(root.iterdir()):
                    archive.add(entry, entry.name)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))
