# Firmware for the Cortex-M4 of Arm's MPS2 AN386 board, one program for each crate. `make firmware`
# at the top builds the library and runs them in QEMU.

OUT ?= .
LIBRARY ?= ../../target/lib/thumbv7em-none-eabi/libtxkit.a
PROGRAMS := ramp raft dstm segment rdma

# Budgets for flash, for RAM, and for the stack's part of that.
ramp := 112K 32K 8K
raft := 128K 320K 128K
dstm := 80K 20K 8K
segment := 128K 64K 24K
rdma := 32K 12K 4K

.PHONY: run

run: $(PROGRAMS:%=$(OUT)/%.elf)
	for program in $^; do arm-none-eabi-size $$program && timeout 60 qemu-system-arm -M mps2-an386 \
		-nographic -monitor none -serial none -nic none -semihosting -kernel $$program </dev/null || exit; done

# With -nostdlib there is no allocator to link. libgcc has the 64-bit division of stock.h.
$(OUT)/%.elf: %.c board.c board.h board.ld support.c support.h Makefile $(LIBRARY)
	mkdir -p $(OUT)
	arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -std=c99 -Os -Wall -Wextra -Werror -pedantic -ffreestanding -nostdlib \
		-Wl,--defsym=flash_bytes=$(word 1,$($*)),--defsym=ram_bytes=$(word 2,$($*)),--defsym=stack_bytes=$(word 3,$($*)) \
		-I../../include -T board.ld -Wl,--gc-sections,-z,noexecstack -o $@ $(filter %.c,$^) $(LIBRARY) -lgcc
