/* Code and data lie where rv32im.isa.md puts them, and the entry point comes first, so that an
   assembly file can hold the same program. The two must share no page, since qemu is thousands of
   times slower at a store to a page of code. */
SECTIONS {
    .text 0x1000 : { *(.start) *(.text*) }
    .data 0x8000 : { *(.rodata* .srodata* .data* .sdata*) }
    .bss MAX(., 0x8000) : { *(.sbss* .bss*) }
}
