# Builds and installs the C libraries. The top Makefile includes this.

PREFIX ?= /usr/local
# Relative to PREFIX.
LIBDIR ?= lib
# The cargo features of `ffi` to build, separated by commas.
FEATURES ?= ramp,raft,cicada,dstm,segment,shm
BARE_FEATURES ?= ramp,raft,dstm,segment,rdma
BARE_TARGET ?= thumbv7em-none-eabi
BARE_TOOLS ?= arm-none-eabi-

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# The ABI only grows, so this does not follow the version.
SONAME := libtxkit.so.0
OUT := $(or $(CARGO_TARGET_DIR),target)
LIB := $(OUT)/lib
STATICLIB := rustc --locked -p txkit-ffi --crate-type staticlib --no-default-features
SYSTEM_LIBS := $(if $(findstring verbs,$(FEATURES)),-libverbs )-lpthread -ldl -lm
ROOT := $(DESTDIR)$(PREFIX)
FILL := sed -e 's/@VERSION@/$(VERSION)/' -e 's/@SONAME@/$(SONAME)/' -e 's/@LIBS@/$(SYSTEM_LIBS)/' \
	-e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@UP@|$(shell echo '$(LIBDIR)' | sed 's|[^/][^/]*|..|g')|'

.PHONY: header lib bare-lib install uninstall

header:
	TXKIT_WRITE_HEADER=1 $(CARGO) test --locked -p txkit-ffi --test header

lib:
	$(CARGO) $(STATICLIB) --profile c --features std,$(FEATURES)
	sh ffi/package/seal.sh '' $(OUT)/c/libtxkit_ffi.a $(LIB)
	$(CC) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) -Wl,-z,defs -Wl,--as-needed \
		-o $(LIB)/$(SONAME) $(LIB)/txkit.o $(SYSTEM_LIBS)

# With rustup's copy of the target if there is one; else Debian's Rust builds `core` for it.
HAS_BARE_TARGET = $(shell rustup target list --installed 2>/dev/null | grep -x $(BARE_TARGET))
BARE_CARGO = $(if $(HAS_BARE_TARGET),$(CARGO),env RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo -Zbuild-std=core)
BARE_FLAGS = --profile c-bare --target $(BARE_TARGET) --target-dir $(OUT)/bare

bare-lib:
	$(BARE_CARGO) $(STATICLIB) $(BARE_FLAGS) --features $(BARE_FEATURES)
	sh ffi/package/seal.sh $(BARE_TOOLS) $(OUT)/bare/$(BARE_TARGET)/c-bare/libtxkit_ffi.a $(LIB)/$(BARE_TARGET)

install: lib
	install -d "$(ROOT)/include" "$(ROOT)/$(LIBDIR)/pkgconfig" "$(ROOT)/$(LIBDIR)/cmake/txkit"
	install -m 644 include/txkit.h include/txkit.hpp "$(ROOT)/include"
	install -D -m 644 -t "$(ROOT)/include/txkit" include/txkit/*.hpp
	install -D -m 644 -t "$(ROOT)/share/doc/txkit" LICENSE-APACHE LICENSE-MIT
	install -m 644 $(LIB)/libtxkit.a "$(ROOT)/$(LIBDIR)"
	install -m 755 $(LIB)/$(SONAME) "$(ROOT)/$(LIBDIR)"
	ln -sf $(SONAME) "$(ROOT)/$(LIBDIR)/libtxkit.so"
	for file in txkit.pc txkit-config.cmake txkit-config-version.cmake; do \
		$(FILL) ffi/package/$$file.in >$(LIB)/$$file || exit; done
	install -m 644 $(LIB)/txkit.pc "$(ROOT)/$(LIBDIR)/pkgconfig"
	install -m 644 $(LIB)/*.cmake "$(ROOT)/$(LIBDIR)/cmake/txkit"

uninstall:
	cd "$(ROOT)" && rm -rf include/txkit.h include/txkit.hpp include/txkit share/doc/txkit
	cd "$(ROOT)/$(LIBDIR)" && rm -rf libtxkit.a libtxkit.so $(SONAME) pkgconfig/txkit.pc cmake/txkit
