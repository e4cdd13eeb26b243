# make install PREFIX=DIR, with DESTDIR for a staged install. It needs cargo, make, cc and binutils.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
CARGO ?= cargo
CARGO_FLAGS ?=
NM ?= nm
OBJCOPY ?= objcopy
PROFILE ?= release
# Apart from cargo's own builds, whose library has no SONAME and so runs from where it lies.
CARGO_TARGET_DIR ?= target/install

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# The interface only grows, so this stays.
SONAME := libcvd.so.0
STATIC_LIBS := -pthread -ldl -lm
BUILT := $(CARGO_TARGET_DIR)/$(PROFILE:dev=debug)
STATIC := $(BUILT)/static
FILL := sed -e 's|@PREFIX@|$(PREFIX)|' -e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' \
	-e 's|@VERSION@|$(VERSION)|' -e 's|@SONAME@|$(SONAME)|' -e 's|@STATIC_LIBS@|$(STATIC_LIBS)|'
LIB := $(DESTDIR)$(LIBDIR)

.PHONY: all cargo install

# Cargo's archive defines all of Rust's runtime globally, and parts of libm. So it is linked into one
# object, in which only what the shared library exports stays global. Section groups are dissolved,
# or the final link would drop ours for another Rust library's. Embedded bitcode is of no use here,
# and a linker plugin would try to read it.
all: cargo
	mkdir -p "$(STATIC)"
	$(NM) --dynamic --defined-only "$(BUILT)/libcvd.so" | grep -o '\<cvd_.*' > "$(STATIC)/exports"
	$(LD) -r --force-group-allocation $$(sed 's/^/-u /' "$(STATIC)/exports") \
		"$(BUILT)/libcvd.a" -o "$(STATIC)/cvd.o"
	$(OBJCOPY) --keep-global-symbols="$(STATIC)/exports" -R .llvmbc -R .llvmcmd "$(STATIC)/cvd.o"
	$(AR) rcs "$(STATIC)/libcvd.a" "$(STATIC)/cvd.o"

cargo:
	CVD_SONAME=$(SONAME) $(CARGO) build --locked $(CARGO_FLAGS) --profile $(PROFILE) \
		--target-dir "$(CARGO_TARGET_DIR)"

install: all
	install -d "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(INCLUDEDIR)" "$(LIB)/pkgconfig" "$(LIB)/cmake/cvd"
	install -m 755 "$(BUILT)/cvd" "$(DESTDIR)$(BINDIR)"
	install -m 644 include/cvd.h include/cvd.hpp "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 "$(STATIC)/libcvd.a" "$(LIB)"
	install -m 755 "$(BUILT)/libcvd.so" "$(LIB)/libcvd.so.$(VERSION)"
	ln -sf libcvd.so.$(VERSION) "$(LIB)/$(SONAME)"
	ln -sf $(SONAME) "$(LIB)/libcvd.so"
	$(FILL) packaging/cvd.pc.in > "$(LIB)/pkgconfig/cvd.pc"
	$(FILL) packaging/cvd-config.cmake.in > "$(LIB)/cmake/cvd/cvd-config.cmake"
	$(FILL) packaging/cvd-config-version.cmake.in > "$(LIB)/cmake/cvd/cvd-config-version.cmake"
	chmod 644 "$(LIB)/pkgconfig/cvd.pc" "$(LIB)"/cmake/cvd/*.cmake
