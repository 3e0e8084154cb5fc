CARGO ?= cargo
CORES := txkit-base cicada-core dstm-kv ramp-core raft-batch rdma-transport segment-core
BENCH_PARTS := ramp raft cicada dstm segment transport c firmware
MEASURE = CARGO="$(CARGO)" python3 -B benches/manual $(BENCH_FLAGS)
# Simulator seeds for each algorithm.
SEEDS ?= 1000
# How long each fuzz target runs, and which do; by default all.
FUZZ_SECONDS ?= 180
FUZZ_TARGETS ?=
QUICK_TESTS := allocation containers fields header scenarios
# The release that `make soak` compares with, and its command; by default that is built from its commit.
RELEASE := 0.1.0
RELEASED_TXKIT ?= $(RELEASED)/target/debug/txkit
RELEASED = $(abspath $(OUT))/released/$(RELEASE)
SEMVER_CHECKS_VERSION := 0.51.0
SEMVER_CHECKS ?= $(abspath $(OUT))/semver-checks-$(SEMVER_CHECKS_VERSION)/bin/cargo-semver-checks
PACKAGES := gcc g++ libc6-dev pkg-config cmake valgrind abigail-tools memcached redis-server z3 python3 \
	gcc-arm-none-eabi qemu-system-arm \
	libibverbs-dev libclang-dev ibverbs-providers qemu-system-x86 busybox-static iproute2 kmod cpio

.PHONY: test packages lint unit slow command sim planted loom test-c firmware test-verbs abi-baseline soak bench
.PHONY: check test-compat test-semver test-upgrade libraries test-packages test-release fuzz $(BENCH_PARTS:%=bench-%)
.NOTPARALLEL:

# Almost nothing is built twice here, so incremental state would only cost time.
test: export CARGO_INCREMENTAL ?= 0
test: packages
	bash .ci/beside $(MAKE) $(OUT)/beside.log "lint test-compat unit slow sim" "libraries firmware"
	bash .ci/beside $(MAKE) $(OUT)/beside.log "test-c test-verbs" "planted loom test-packages"

include ffi/library.mk

# What to run before each commit. It leaves the simulators, the C programs and most real processes to `test`.
check: lint test-compat
	$(CARGO) test --locked --workspace --lib --bins $(QUICK_TESTS:%=--test %)
	$(CARGO) test --locked --workspace --test processes released::stored

# Where `packages` unpacks the emulators if it cannot install them.
EMULATORS := $(abspath $(OUT))/emulators
export PATH := $(PATH):$(EMULATORS)/usr/bin

packages:
	@sh .ci/toolchain
	@sh .ci/packages $(EMULATORS) $(PACKAGES) $(if $(HAS_BARE_TARGET),,rustc-web cargo-web rust-web-src)

lint:
	$(CARGO) fmt --all --check
	$(CARGO) fmt --manifest-path fuzz/Cargo.toml --check
	bash .ci/links README.md */README.md docs/*.md
	$(CARGO) clippy --locked --workspace --all-targets --all-features -- -D warnings
	$(CARGO) clippy --locked --workspace --no-default-features -- -D warnings
	$(CARGO) clippy --locked $(CORES:%=-p %) --no-default-features -- -D warnings
	for feature in ramp raft cicada dstm segment rdma shm; do \
		$(CARGO) clippy --locked -p txkit-ffi --no-default-features --features $$feature -- -D warnings || exit; done
	$(CARGO) clippy --locked --manifest-path fuzz/Cargo.toml --example fuzz --target-dir $(OUT) -- -D warnings
	RUSTDOCFLAGS="-D warnings" $(CARGO) doc --locked --workspace --no-deps --all-features

unit:
	$(CARGO) test --locked --workspace

# The tests that a plain `cargo test` lists as ignored, but for those of test-verbs and test-upgrade.
slow:
	$(CARGO) test --locked --workspace --tests -- --ignored --skip verbs --skip released::upgrade

# The command as the tests build it, which saves a release build.
command:
	$(CARGO) test --locked --workspace --no-run --quiet

# Usage: $(call simulate,TXKIT,SEEDS)
define simulate
	for protocol in ramp raft cicada dstm segment; do $1 $$protocol sim --seeds $2 || exit; done
	$1 raft sim --bare --seeds $2
	$1 ramp sim --replicated --seeds $$((($2 + 4) / 5))
	$1 dstm sim --raft --seeds $$((($2 + 4) / 5))
endef

sim: command
	$(call simulate,$(OUT)/debug/txkit,$(SEEDS))

# The simulator must catch known bugs, planted in a copy of the source.
planted:
	bash sim/planted/run $(OUT)/planted

loom:
	RUSTFLAGS="--cfg txkit_loom" $(CARGO) test --locked -p cicada-core --test loom --target-dir $(OUT)/loom

# The builds that test-c and test-verbs install.
libraries: lib
	$(MAKE) lib FEATURES=$(FEATURES),verbs

# The installed C libraries, as their users meet them.
test-c: command
	rm -rf $(OUT)/test-c
	$(MAKE) install DESTDIR=$(OUT)/test-c/staged PREFIX=/opt/txkit
	mv $(OUT)/test-c/staged/opt/txkit $(OUT)/test-c/prefix
	bash ffi/tests/c/library.sh $(OUT)/test-c
	bash ffi/tests/c/examples.sh $(OUT)/test-c $(OUT)/debug/txkit
	bash ffi/abi/check.sh

# On an RDMA device if there is one, and else in an emulated guest.
test-verbs: packages
	rm -rf $(OUT)/test-verbs
	$(MAKE) install FEATURES=$(FEATURES),verbs PREFIX=$(OUT)/test-verbs/prefix
	bash .ci/verbs/run $(OUT)/test-verbs

# Against the frozen records in compat/, which no target rewrites.
test-compat:
	CC="$(CC)" python3 -B compat/check_abi.py
	CARGO="$(CARGO)" python3 -B compat/check_api.py

$(RELEASED):
	bash compat/checkout $(RELEASE) $@

$(RELEASED)/target/debug/txkit: | $(RELEASED)
	$(CARGO) build --locked --manifest-path $(RELEASED)/Cargo.toml --target-dir $(RELEASED)/target

test-upgrade: $(RELEASED_TXKIT)
	TXKIT_RELEASED=$(abspath $<) $(CARGO) test --locked --workspace --test processes released::upgrade -- --ignored

$(SEMVER_CHECKS):
	$(CARGO) install --locked --root $(abspath $(@D)/..) cargo-semver-checks@$(SEMVER_CHECKS_VERSION)

# It cannot follow a re-export into another crate, so test-compat judges what it takes for missing: see Cargo.toml.
test-semver: packages test-compat $(SEMVER_CHECKS) | $(RELEASED)
	$(SEMVER_CHECKS) semver-checks --workspace --exclude txkit-ffi --release-type minor --baseline-root $(RELEASED)

# Records today's ABI, so that its growth shows in review.
abi-baseline:
	bash ffi/abi/check.sh --accept

# A Cortex-M cannot run Cicada, and whoever tries must be told why.
firmware: bare-lib
	bash ffi/tests/c/bare.sh $(BARE_TOOLS) $(LIB)/$(BARE_TARGET)/libtxkit.a
	$(MAKE) -C examples/firmware run OUT=$(abspath $(OUT))/firmware LIBRARY=$(abspath $(LIB))/$(BARE_TARGET)/libtxkit.a
	! $(BARE_CARGO) build --locked -p cicada-core $(BARE_FLAGS) 2>$(OUT)/firmware/cicada.log
	grep '^error: cicada-core needs 64-bit atomics' $(OUT)/firmware/cicada.log || { cat $(OUT)/firmware/cicada.log; exit 1; }

test-packages:
	bash .ci/release --quick

test-release:
	bash .ci/release

fuzz:
	CARGO=$(CARGO) bash fuzz/run $(OUT)/fuzz $(FUZZ_SECONDS) $(FUZZ_TARGETS)

soak: test-release test-semver test-upgrade fuzz
	$(CARGO) build --locked --profile soak
	$(call simulate,$(OUT)/soak/txkit,100000)
	LOOM_MAX_PREEMPTIONS=3 $(MAKE) loom

# Rewrites the tables and plots of docs/performance.md, or those of one part. Run it on a quiet machine.
# BENCH_FLAGS=--help lists the options.
bench: packages
	$(MEASURE)

$(BENCH_PARTS:%=bench-%): bench-%: packages
	$(MEASURE) $*
