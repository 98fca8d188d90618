# Builds the samples, and runs them under QEMU.
#
#   make run            all of them
#   make run-hanoi      one
#
# Needs Debian's qemu-user; and for the two that call C, gcc-alpha-linux-gnu and libc6.1-dev-alpha-cross.

TARGET := $(or $(CARGO_TARGET_DIR),../target)
RELEASE := $(TARGET)/release/mar64

# The assembler: the one that cargo built last, or else one that it builds now.
BUILT := $(shell ls -t $(RELEASE) $(TARGET)/debug/mar64 2>/dev/null)
MAR64 ?= $(firstword $(BUILT) $(RELEASE))
MAR64FLAGS ?= -g
BUILD ?= $(TARGET)/samples
CROSS ?= alpha-linux-gnu-
QEMU ?= qemu-alpha -L /usr/alpha-linux-gnu

ASSEMBLE = $(MAR64) $(MAR64FLAGS) -MD -MP -o $@
READY := $(BUILD) $(filter $(RELEASE),$(MAR64))

ALONE := hello greeting hanoi average
WITH_C := sort records
PROGRAMS := $(ALONE) primes $(WITH_C)
RUNS := $(PROGRAMS:%=run-%)

.PHONY: all run run-rom clean $(RUNS)
.DELETE_ON_ERROR:

all: $(PROGRAMS:%=$(BUILD)/%) $(BUILD)/rom.bin

run: all $(RUNS) run-rom

$(filter-out run-average,$(RUNS)): run-%: $(BUILD)/%
	$(QEMU) $<

run-average: $(BUILD)/average
	printf '%s\n' 12 twelve -5 35 | $(QEMU) $<

run-rom: $(BUILD)/rom.bin
	od -A x -t x4 $<

# One source makes a program, or an image, in one step.
$(ALONE:%=$(BUILD)/%): $(BUILD)/%: %.mar | $(READY)
	$(ASSEMBLE) --link $<

$(BUILD)/rom.bin: rom.mar | $(READY)
	$(ASSEMBLE) --image $<

# Module by module, by way of VMS objects.
$(BUILD)/primes: $(BUILD)/primes.obj $(BUILD)/print.obj
	$(MAR64) --link -o $@ $^

$(BUILD)/%.obj: %.mar | $(READY)
	$(ASSEMBLE) --format=vms $<

# With C, by way of ELF objects. VMS code keeps addresses in 32 bits, so it is linked low.
$(WITH_C:%=$(BUILD)/%): %: %.o
	$(CROSS)gcc -no-pie -Wl,-Ttext-segment=0x10000 -o $@ $^

$(BUILD)/%.o: %.mar | $(READY)
	$(ASSEMBLE) $<

$(BUILD):
	mkdir -p $@

$(RELEASE):
	cargo build --release --manifest-path ../Cargo.toml

clean:
	rm -f $(PROGRAMS:%=$(BUILD)/%) $(BUILD)/rom.bin $(BUILD)/*.o $(BUILD)/*.obj $(BUILD)/*.d

-include $(wildcard $(BUILD)/*.d)
