/* The Makefile gives each program a budget, far below the board's: the link fails if it outgrows that. */
MEMORY {
    flash (rx) : ORIGIN = 0x00000000, LENGTH = flash_bytes
    ram (rw) : ORIGIN = 0x20000000, LENGTH = ram_bytes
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
        . += stack_bytes;
        stack_end = .;
    } > ram
    .bss (NOLOAD) : ALIGN(8) {
        bss_start = .;
        *(.bss .bss.* COMMON)
        bss_end = .;
    } > ram
    .data : { *(.data .data.*) } > ram
    pool_start = ALIGN(8);
    pool_end = ORIGIN(ram) + LENGTH(ram);
    /DISCARD/ : { *(.ARM.exidx .ARM.exidx.* .ARM.extab .ARM.extab.*) }
}

ASSERT(SIZEOF(.data) == 0, "reset() copies no initial data")
