# Builds the samples, and runs them under QEMU.
#
#   make run            all of them
#   make run-hanoi      one
#
# Needs Debian's binutils-alpha-linux-gnu, gcc-alpha-linux-gnu, libc6.1-dev-alpha-cross and qemu-user.

TARGET := $(or $(CARGO_TARGET_DIR),../target)
RELEASE := $(TARGET)/release/mar64

# The assembler: the one that cargo built last, or else one that it builds now.
BUILT := $(shell ls -t $(RELEASE) $(TARGET)/debug/mar64 2>/dev/null)
MAR64 ?= $(firstword $(BUILT) $(RELEASE))
MAR64FLAGS ?= -g
BUILD ?= $(TARGET)/samples
CROSS ?= alpha-linux-gnu-
QEMU ?= qemu-alpha -L /usr/alpha-linux-gnu

# VMS code keeps addresses in 32 bits, so programs are linked low.
LOW := -Ttext-segment=0x10000

ALONE := hello primes greeting hanoi
WITH_C := sort records
PROGRAMS := $(ALONE) $(WITH_C)
RUNS := $(PROGRAMS:%=run-%)

.PHONY: all run run-rom clean $(RUNS)
.DELETE_ON_ERROR:

all: $(PROGRAMS:%=$(BUILD)/%) $(BUILD)/rom.bin

run: all $(RUNS) run-rom

$(RUNS): run-%: $(BUILD)/%
	$(QEMU) $<

run-rom: $(BUILD)/rom.bin
	od -A x -t x4 $<

$(BUILD)/primes: $(BUILD)/print.o
$(BUILD)/greeting $(BUILD)/hanoi: $(BUILD)/runtime.o

$(ALONE:%=$(BUILD)/%): %: %.o
	$(CROSS)ld $(LOW) -o $@ $^

$(WITH_C:%=$(BUILD)/%): %: %.o
	$(CROSS)gcc -no-pie -Wl,$(LOW) -o $@ $^

# An image with no relocations needs no linker: its psect is copied out of the object.
$(BUILD)/rom.bin: $(BUILD)/rom.o
	$(CROSS)objcopy -O binary -j ROM $< $@

$(BUILD)/%.o: %.mar | $(BUILD) $(filter $(RELEASE),$(MAR64))
	$(MAR64) $(MAR64FLAGS) -MD -MP -o $@ $<

$(BUILD):
	mkdir -p $@

$(RELEASE):
	cargo build --release --manifest-path ../Cargo.toml

clean:
	rm -f $(PROGRAMS:%=$(BUILD)/%) $(BUILD)/rom.bin $(BUILD)/*.o $(BUILD)/*.d

-include $(wildcard $(BUILD)/*.d)
