# Firmware for the Cortex-M4 of Arm's MPS2 AN386 board. `make firmware` at the top builds the
# library and runs this in QEMU.

OUT ?= .
LIBRARY ?= ../../target/lib/thumbv7em-none-eabi/libtxkit.a

.PHONY: run

# With -nostdlib there is no allocator to link.
$(OUT)/firmware.elf: main.c board.c board.h board.ld $(LIBRARY)
	mkdir -p $(OUT)
	arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -std=c99 -Os -Wall -Wextra -Werror -pedantic \
		-ffreestanding -nostdlib -I../../include -T board.ld -Wl,--gc-sections,-z,noexecstack \
		-o $@ main.c board.c $(LIBRARY)

run: $(OUT)/firmware.elf
	arm-none-eabi-size $<
	timeout 60 qemu-system-arm -M mps2-an386 -nographic -monitor none -serial none -nic none \
		-semihosting -kernel $<
