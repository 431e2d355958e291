/* Runs a kernel as a RISC-V Linux program, and prints its result. */

int kernel(void);

enum { WRITE = 64, EXIT = 93 };

static void system_call(long number, long first, long second, long third) {
    register long a0 __asm__("a0") = first;
    register long a1 __asm__("a1") = second;
    register long a2 __asm__("a2") = third;
    register long a7 __asm__("a7") = number;
    __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
}

__attribute__((section(".start"))) void _start(void) {
    char digits[10];
    char *end = digits + sizeof digits, *first = end;
    unsigned rest = kernel();
    do {
        *--first = '0' + rest % 10;
        rest /= 10;
    } while (rest != 0);
    system_call(WRITE, 1, (long)first, end - first);
    system_call(EXIT, 0, 0, 0);
}
