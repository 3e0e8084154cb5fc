CARGO ?= cargo
CORES := txkit-base ramp-core rdma-transport
TXKIT := $(CARGO) run --locked --release --quiet --
# Simulator seeds for each algorithm.
SEEDS ?= 1000

.PHONY: test packages lint unit slow sim soak bench

test: packages lint unit slow sim

# The linker is the only thing besides Rust that the tests need.
packages:
	@command -v cc >/dev/null || { apt-get update && apt-get install -y gcc libc6-dev; }

lint:
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets --all-features -- -D warnings
	$(CARGO) clippy --locked --workspace --no-default-features -- -D warnings
	$(CARGO) clippy --locked $(CORES:%=-p %) --no-default-features -- -D warnings
	RUSTDOCFLAGS="-D warnings" $(CARGO) doc --locked --workspace --no-deps --all-features

unit:
	$(CARGO) test --locked --workspace

# The tests that a plain `cargo test` lists as ignored.
slow:
	$(CARGO) test --locked --workspace --tests -- --ignored

sim:
	$(TXKIT) ramp sim --seeds $(SEEDS)

soak:
	$(MAKE) sim SEEDS=100000

# The figures of docs/performance.md. Run it on a quiet machine.
bench:
	$(TXKIT) ramp bench --workload b -p requestdistribution=uniform --seconds 1 --rounds 5
	$(CARGO) bench --locked -p rdma-transport --bench round_trip
