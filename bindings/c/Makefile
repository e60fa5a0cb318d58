# `make install PREFIX=DIR` gives the header, both libraries and a pkg-config file.
PREFIX ?= /usr/local
PROFILE ?= release
CARGO ?= cargo

prefix := $(abspath $(PREFIX))
built := $(or $(CARGO_TARGET_DIR),../../target)/$(PROFILE:dev=debug)
version := $(shell sed -n 's/^version = "\(.*\)"/\1/p' ../../Cargo.toml)
shared := $(if $(filter Darwin,$(shell uname)),dylib,so)

.PHONY: build install
build:
	$(CARGO) build --locked --profile $(PROFILE) --package ratrec-c

install: build
	install -d $(DESTDIR)$(prefix)/include $(DESTDIR)$(prefix)/lib/pkgconfig
	install -m 644 include/ratrec.h $(DESTDIR)$(prefix)/include
	install -m 644 $(built)/libratrec_c.a $(DESTDIR)$(prefix)/lib/libratrec.a
	install -m 755 $(built)/libratrec_c.$(shared) $(DESTDIR)$(prefix)/lib/libratrec.$(shared)
	sed -e 's|@PREFIX@|$(prefix)|' -e 's|@VERSION@|$(version)|' ratrec.pc.in > $(DESTDIR)$(prefix)/lib/pkgconfig/ratrec.pc
