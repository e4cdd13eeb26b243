# make install PREFIX=DIR, with DESTDIR for a staged install. It needs cargo, make, cc and binutils,
# and serves Linux without CMake.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DOCDIR ?= $(PREFIX)/share/doc/cvd
CARGO ?= cargo
CARGO_FLAGS ?=
NM ?= nm
OBJCOPY ?= objcopy
PROFILE ?= release
# Apart from cargo's own builds, whose library has no SONAME and so runs from where it lies.
CARGO_TARGET_DIR ?= target/install

VERSION := $(firstword $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml))
# It rises when a C function goes or changes, here and in packaging/systems.cmake.
SONAME := libcvd.so.1
# The archive is one object, so without the last flag a program gets all of it.
STATIC_LIBS := -pthread -ldl -lm -Wl,--gc-sections
BUILT := $(CARGO_TARGET_DIR)/$(PROFILE:dev=debug)
STATIC := $(BUILT)/static
FILL := sed -e 's|@PREFIX@|$(PREFIX)|' -e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' \
	-e 's|@VERSION@|$(VERSION)|' -e 's|@SONAME@|$(SONAME)|' -e 's|@STATIC_LIBS@|$(STATIC_LIBS)|' \
	-e 's|@SHARED_PATH@|$(LIBDIR)/libcvd.so.$(VERSION)|' -e 's|@LINKED@|libcvd.so|' -e 's|@STATIC@|libcvd.a|'
LIB := $(DESTDIR)$(LIBDIR)

.PHONY: all cargo install

all: cargo
	NM="$(NM)" LD="$(LD)" OBJCOPY="$(OBJCOPY)" AR="$(AR)" sh packaging/seal-archive "$(BUILT)"

cargo:
	CVD_SONAME=$(SONAME) $(CARGO) build --locked $(CARGO_FLAGS) --profile $(PROFILE) \
		--target-dir "$(CARGO_TARGET_DIR)"

install: all
	install -d "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(INCLUDEDIR)" "$(DESTDIR)$(DOCDIR)" \
		"$(LIB)/pkgconfig" "$(LIB)/cmake/cvd"
	install -m 644 LICENSE-APACHE LICENSE-MIT THIRD-PARTY-NOTICES "$(DESTDIR)$(DOCDIR)"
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
