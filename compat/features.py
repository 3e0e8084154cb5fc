"""The sets of cargo features under which the Rust API is recorded and checked."""

import os
from dataclasses import dataclass

CARGO = os.environ.get("CARGO", "cargo")
CORES = ["txkit-base", "cicada-core", "dstm-kv", "raft-batch", "ramp-core", "rdma-transport", "segment-core"]
# `txkit-ffi` and `txkit` are absent: their contracts are the C ABI and the command.
LIBRARIES = [*CORES, "segment-synth", "txkit-host", "txkit-sim"]
OPTIONAL = ["txkit-base/std", "rdma-transport/std", "rdma-transport/shm", "rdma-transport/verbs",
            "txkit-host/verbs", "txkit-sim/verbs"]


@dataclass(frozen=True)
class FeatureSet:
    """A way to build some of the libraries."""

    name: str
    packages: list[str]
    flags: list[str]

    def arguments(self) -> list[str]:
        packages = [] if "--workspace" in self.flags else [f"--package={package}" for package in self.packages]
        return ["--locked", "--lib", *packages, *self.flags]

    def crates(self) -> list[str]:
        return [package.replace("-", "_") for package in self.packages]


# Each has all the items of the one before.
FEATURE_SETS = [
    FeatureSet("bare", CORES, ["--no-default-features"]),
    FeatureSet("default", LIBRARIES, []),
    # These flags share the build of `make lint`. Cargo refuses a named feature that is gone.
    FeatureSet("optional", LIBRARIES, ["--workspace", "--all-features", "--features", ",".join(OPTIONAL)]),
]
