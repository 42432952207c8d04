VERSION = 1.0.0
PREFIX = /usr/local
BUILD = build

CFLAGS ?= -O3 -g
WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wvla -Wformat=2 -Wundef -Wwrite-strings
# No fused multiply-adds: the AVX2 kernels and their fallbacks must round alike.
LANGUAGE = -std=c11 -D_GNU_SOURCE -DTVSEG_VERSION='"$(VERSION)"' -Ilib -pthread \
	-ffp-contract=off -fno-math-errno -fno-trapping-math
# OpenBLAS is not here: lib/numeric loads it when a matrix is large enough to gain.
LIBS = -Wl,--as-needed $(GSL) -lcsv -ldl -lm
# Loading the shared GSL is up to a tenth of a short run, so its archive is linked if there is one.
# GSL's eigensystems call a CBLAS, and get GSL's own.
archive = $(wildcard $(shell $(CC) -print-file-name=lib$(1).a))
GSL_ARCHIVES := $(call archive,gsl) $(call archive,gslcblas)
GSL = $(if $(word 2,$(GSL_ARCHIVES)),$(GSL_ARCHIVES),-lgsl -lgslcblas)

# Where `make deps` had to unpack the packages instead of installing them.
-include .deps/flags.mk

LIBRARY = $(BUILD)/libtvseg.a
programs = $(patsubst $(1)/%.c,$(BUILD)/$(2)/%,$(wildcard $(1)/*.c))
TOOLS = $(call programs,cmd,bin)
UNITS = $(call programs,test/unit,unit)
BENCHMARKS = $(call programs,test/bench,bench)
FUZZERS = $(call programs,test/fuzz,fuzz)
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard $(1)))
SUPPORT = $(call objects,test/unit/support/*.c)
C_FILES = $(wildcard cmd/*.c lib/*/*.[ch] test/*/*.[ch] test/*/*/*.[ch])

# A second make sees what `deps` has just installed, and uses every core unless told otherwise.
AGAIN = $(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))
WITH_TOOLS = TVSEG_BUILD='$(abspath $(BUILD))' PATH='$(abspath $(BUILD))/bin':"$$PATH"
LINK = mkdir -p $(@D) && $(CC) $(CFLAGS) -pthread $(LDFLAGS) -o $@ $^ $(LIBS)
# These builds are also as on aarch64: no AVX2 kernels, and an unsigned char.
SANITIZED = -O2 -g1 -fno-omit-frame-pointer -fno-sanitize-recover=all -DTVSEG_PORTABLE \
	-funsigned-char
FUZZ_SECONDS = 600
# How many steps the static analyser follows from each function.  Its own default is 225000, which
# takes several times as long, and more than CI has.
ANALYSER_STEPS = 10000

all: $(TOOLS) ## build the tools in build/bin (the default)

help: ## list these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1|/p' Makefile | awk -F'|' '{ printf "%-17s %s\n", $$1, $$2 }'

deps: ## install the Debian packages that the build and the tests need
	@CC='$(CC)' .make/deps

demo: ## cut the sample series into regimes
	@+$(AGAIN) -s all
	@+$(AGAIN) run-demo

check: ## run the tests
	@+$(AGAIN) -s all units
	@+$(AGAIN) run-tests

sanitize: ## run the tests under AddressSanitizer and UndefinedBehaviorSanitizer
	@+$(AGAIN) BUILD=$(BUILD)/asan CFLAGS='$(SANITIZED) -fsanitize=address,undefined' \
		TVSEG_SANITIZER=address check

sanitize-threads: ## run the tests of threads under ThreadSanitizer
	@+$(AGAIN) BUILD=$(BUILD)/tsan CFLAGS='$(SANITIZED) -O1 -fsanitize=thread' \
		TVSEG_SANITIZER=thread UNITS= TESTS=test/threads.bats check

lint: ## check format, static analysis, scripts and the manual
	@+$(AGAIN) -k lint-format lint-scripts $(addprefix tidy/,$(filter %.c,$(C_FILES)))

portable: ## check that the source compiles with musl and for aarch64
	@+$(AGAIN) -k portable/musl-gcc portable/aarch64-linux-gnu-gcc

fuzz: ## fuzz each reader for FUZZ_SECONDS (needs clang)
	@+$(AGAIN) -s BUILD=$(BUILD)/fuzzing CC=clang \
		CFLAGS='$(SANITIZED) -fsanitize=fuzzer-no-link,address,undefined' fuzzers
	@test/fuzz/run $(BUILD)/fuzzing/fuzz $(FUZZ_SECONDS)

bench: $(TOOLS) $(BENCHMARKS) ## measure tvseg beside each installed peer; PARTS=speed picks
	@$(WITH_TOOLS) test/bench/run $(PARTS)

bench-deps: ## get the peers from conda-forge (needs micromamba, mamba or conda)
	@test/bench/get-peers $(BUILD)/peers

samples: $(BUILD)/bench/samples ## draw the generated files of data/ again
	for file in $$($<); do $< $$file > data/$$file || exit; done

install: $(TOOLS) ## install under DESTDIR and PREFIX (/usr/local)
	@.make/install add $(BUILD) '$(DESTDIR)' '$(PREFIX)'

uninstall: ## remove what install put there
	@.make/install remove $(BUILD) '$(DESTDIR)' '$(PREFIX)'

dist: ## pack the source as build/tvseg-VERSION.tar.gz
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/tvseg-$(VERSION).tar.gz --sort=name --owner=0 --group=0 \
		--exclude='__pycache__' --transform='s,^,tvseg-$(VERSION)/,' \
		Makefile README.md LICENSE cmd lib man test data .make .ci .clang-format .clang-tidy

deb: $(TOOLS) ## make a Debian package in build/
	@.make/deb $(BUILD) $(VERSION)

clean: ## remove build/
	rm -rf $(BUILD)

units: $(UNITS)
benchmarks: $(BENCHMARKS)
fuzzers: $(FUZZERS)

run-demo:
	@$(WITH_TOOLS) data/demo.sh

run-tests:
	@$(WITH_TOOLS) test/run $(or $(TESTS),$(UNITS) test/*.bats)

lint-format:
	@clang-format --dry-run --Werror $(C_FILES)

lint-scripts:
	@.make/lint

tidy/%:
	@clang-tidy --quiet $* -- $(LANGUAGE) $(WARNINGS) -fno-caret-diagnostics \
		-Xclang -analyzer-config -Xclang max-nodes=$(ANALYSER_STEPS)

portable/%:
	@.make/portable $* $(LANGUAGE) $(WARNINGS)

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(LIBRARY): $(call objects,lib/*/*.c)
	@rm -f $@
	@$(AR) rcs $@ $^

$(BUILD)/bin/%: $(BUILD)/obj/cmd/%.o $(LIBRARY)
	@$(LINK)

$(BUILD)/unit/%: $(BUILD)/obj/test/unit/%.o $(SUPPORT) $(LIBRARY)
	@$(LINK)

$(BUILD)/bench/%: $(BUILD)/obj/test/bench/%.o $(SUPPORT) $(LIBRARY)
	@$(LINK)

$(BUILD)/fuzz/%: $(BUILD)/obj/test/fuzz/%.o $(LIBRARY)
	@$(LINK) -fsanitize=fuzzer

ifneq ($(filter deps clean,$(MAKECMDGOALS)),)
.NOTPARALLEL:
endif

.PHONY: all help deps demo check sanitize sanitize-threads lint portable fuzz bench bench-deps \
	samples install uninstall dist deb clean units benchmarks fuzzers run-demo run-tests \
	lint-format lint-scripts
.SECONDARY:
-include $(wildcard $(BUILD)/obj/*/*.d $(BUILD)/obj/*/*/*.d $(BUILD)/obj/*/*/*/*.d)
