# make install PREFIX=DIR, with DESTDIR for a staged install. It needs cargo, make, cc and binutils,
# and serves Linux without CMake. After make, installing needs no cargo.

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
OUT := $(CARGO_TARGET_DIR)/$(PROFILE:dev=debug)
STATIC := $(OUT)/static
# Copies of what cargo has made. Its environment and its configuration files can each move its output, so only its own
# report tells where that is.
STAGED := $(OUT)/staged
# It holds the flags of the last build that came to its end.
STAMP := $(STAGED)/flags

blank := $() $()
# A replacement for sed, inside single quotes.
for_sed = $(subst ','\'',$(subst |,\|,$(subst &,\&,$(subst \,\\,$1))))
fill = -e 's|@$1@|$(call for_sed,$2)|'
# pkg-config splits its values as a shell does, and --define-prefix moves only what starts with $${prefix}.
for_pc = $(subst ',\',$(subst $(blank),\ ,$1))
under_prefix = $(subst ^^,,$(subst ^^$(PREFIX)/,$${prefix}/,^^$1))
FILL := sed $(call fill,LIBDIR,$(LIBDIR)) $(call fill,INCLUDEDIR,$(INCLUDEDIR)) \
	$(call fill,PC_PREFIX,$(call for_pc,$(PREFIX))) \
	$(call fill,PC_LIBDIR,$(call for_pc,$(call under_prefix,$(LIBDIR)))) \
	$(call fill,PC_INCLUDEDIR,$(call for_pc,$(call under_prefix,$(INCLUDEDIR)))) \
	$(call fill,VERSION,$(VERSION)) $(call fill,SONAME,$(SONAME)) $(call fill,STATIC_LIBS,$(STATIC_LIBS)) \
	$(call fill,SHARED_PATH,$(LIBDIR)/libcvd.so.$(VERSION)) $(call fill,LINKED,libcvd.so) $(call fill,STATIC,libcvd.a)
LIB := $(DESTDIR)$(LIBDIR)

.PHONY: all built install

all:
	rm -rf "$(STAGED)" && mkdir -p "$(STAGED)"
	CVD_SONAME=$(SONAME) $(CARGO) build --locked $(CARGO_FLAGS) --profile $(PROFILE) \
		--target-dir "$(CARGO_TARGET_DIR)" --message-format=json-render-diagnostics > "$(STAGED)/report"
	sed -nE 's#.*"([^"]*/libcvd\.so)".*#\1#p; s#.*"executable":"([^"]*/cvd)".*#\1#p' "$(STAGED)/report" | \
		while read -r file; do cp "$$file" "$(STAGED)" || exit; done
	NM="$(NM)" LD="$(LD)" OBJCOPY="$(OBJCOPY)" AR="$(AR)" sh packaging/seal-archive \
		"$$(sed -nE 's#.*"([^"]*)/libcvd\.so".*#\1#p' "$(STAGED)/report")" "$(STATIC)"
	echo '$(CARGO_FLAGS)' > "$(STAMP)"

# Builds only if there is no build, if a source is newer, or if other flags are given.
built: $(filter all,$(MAKECMDGOALS))
	@test -e "$(STAMP)" && test -z "$$(find src build.rs Cargo.toml Cargo.lock -newer "$(STAMP)")" \
		$(if $(CARGO_FLAGS),&& test "$$(cat "$(STAMP)")" = '$(CARGO_FLAGS)') || $(MAKE) all

install: built
	install -d "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(INCLUDEDIR)" "$(DESTDIR)$(DOCDIR)" \
		"$(LIB)/pkgconfig" "$(LIB)/cmake/cvd"
	install -m 644 LICENSE-APACHE LICENSE-MIT THIRD-PARTY-NOTICES "$(DESTDIR)$(DOCDIR)"
	install -m 755 "$(STAGED)/cvd" "$(DESTDIR)$(BINDIR)"
	install -m 644 include/cvd.h include/cvd.hpp "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 "$(STATIC)/libcvd.a" "$(LIB)"
	install -m 755 "$(STAGED)/libcvd.so" "$(LIB)/libcvd.so.$(VERSION)"
	ln -sf libcvd.so.$(VERSION) "$(LIB)/$(SONAME)"
	ln -sf $(SONAME) "$(LIB)/libcvd.so"
	$(FILL) packaging/cvd.pc.in > "$(LIB)/pkgconfig/cvd.pc"
	$(FILL) packaging/cvd-config.cmake.in > "$(LIB)/cmake/cvd/cvd-config.cmake"
	$(FILL) packaging/cvd-config-version.cmake.in > "$(LIB)/cmake/cvd/cvd-config-version.cmake"
	chmod 644 "$(LIB)/pkgconfig/cvd.pc" "$(LIB)"/cmake/cvd/*.cmake
