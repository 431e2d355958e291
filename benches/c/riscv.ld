/* Code and data must share no page, since qemu is thousands of times slower at a store
   to a page of code. */
SECTIONS {
    .text 0x1000 : { *(.start) *(.text*) }
    .data 0x8000 : { *(.rodata* .srodata* .data* .sdata*) }
    .bss MAX(., 0x8000) : { *(.sbss* .bss*) }
}
