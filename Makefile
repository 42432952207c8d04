VERSION = 1.0.0
BUILD = build

CFLAGS ?= -O3 -g
WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wvla -Wformat=2 -Wundef -Wwrite-strings
# No fused multiply-adds: the AVX2 kernels and their fallbacks must round alike.
LANGUAGE = -std=c11 -D_GNU_SOURCE -DTVSEG_VERSION='"$(VERSION)"' -Ilib -pthread \
	-ffp-contract=off -fno-math-errno
LIBS = -Wl,--as-needed -lgsl -lcsv -ldl -lm

LIBRARY = $(BUILD)/libtvseg.a
TOOLS = $(patsubst cmd/%.c,$(BUILD)/bin/%,$(wildcard cmd/*.c))
UNITS = $(patsubst test/unit/%.c,$(BUILD)/unit/%,$(wildcard test/unit/*.c))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard $(1)))
LINK = mkdir -p $(@D) && $(CC) $(CFLAGS) -pthread $(LDFLAGS) -o $@ $^ $(LIBS)

all: $(TOOLS)

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(LIBRARY): $(call objects,lib/*/*.c)
	@rm -f $@
	@$(AR) rcs $@ $^

$(BUILD)/bin/%: $(BUILD)/obj/cmd/%.o $(LIBRARY)
	@$(LINK)

$(BUILD)/unit/%: $(BUILD)/obj/test/unit/%.o $(call objects,test/unit/support/*.c) $(LIBRARY)
	@$(LINK)

check: $(TOOLS) $(UNITS)
	@TVSEG_BUILD=$(abspath $(BUILD)) test/run

tidy/%:
	@clang-tidy --quiet $* -- $(LANGUAGE) $(WARNINGS)

clean:
	rm -rf $(BUILD)

.PHONY: all check clean
.SECONDARY:
-include $(wildcard $(BUILD)/obj/*/*.d $(BUILD)/obj/*/*/*.d $(BUILD)/obj/*/*/*/*.d)

$(BUILD)/bench/%: $(BUILD)/obj/test/bench/%.o $(call objects,test/unit/support/*.c) $(LIBRARY)
	@$(LINK)
