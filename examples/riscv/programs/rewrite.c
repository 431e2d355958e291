/* Rewrites a function of its own, and calls it each time. */

#include "runtime.h"

__asm__(".section .rewritable, \"awx\"\n"
        ".balign 4\n"
        "add_constant:\n"
        "    .option push\n"
        "    .option norvc\n"
        "    addi a0, a0, 0\n"
        "    .option pop\n"
        "    ret\n"
        ".text\n");

int add_constant(int);

int main(void) {
    volatile uint32_t *instruction = (volatile uint32_t *)add_constant;
    int sum = 0;
    for (uint32_t constant = 1; constant <= 100; constant++) {
        *instruction = (*instruction & 0xFFFFF) | constant << 20;
        __asm__ volatile("fence.i" ::: "memory");
        sum = add_constant(sum);
    }
    report("sum", sum);
    return 0;
}
