/* The sizes are a budget, far below the board's: the link fails if the firmware outgrows them. */
MEMORY {
    flash (rx) : ORIGIN = 0x00000000, LENGTH = 96K
    ram (rw) : ORIGIN = 0x20000000, LENGTH = 32K
}

ENTRY(reset)

SECTIONS {
    .text : {
        LONG(stack_end)
        KEEP(*(.vectors))
        *(.text .text.* .rodata .rodata.*)
    } > flash
    /* The stack comes first, so that an overflow leaves the memory and faults. */
    .stack (NOLOAD) : {
        stack_start = .;
        . += 8K;
        stack_end = .;
    } > ram
    .bss (NOLOAD) : ALIGN(8) {
        bss_start = .;
        *(.bss .bss.* COMMON)
        bss_end = .;
    } > ram
    .data : { *(.data .data.*) } > ram
    /DISCARD/ : { *(.ARM.exidx .ARM.exidx.* .ARM.extab .ARM.extab.*) }
}

ASSERT(SIZEOF(.data) == 0, "reset() copies no initial data")
