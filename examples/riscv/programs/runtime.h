/* All that these programs have instead of a C library. Each includes it once. */

#include <stddef.h>
#include <stdint.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

enum { STDIN, STDOUT, STDERR };
enum { SYS_READ = 63, SYS_WRITE = 64 };

__asm__(".text\n"
        ".globl _start\n"
        "_start:\n"
        "    .option push\n"
        "    .option norelax\n"
        "    la gp, __global_pointer$\n"
        "    .option pop\n"
        "    lw a0, 0(sp)\n"
        "    addi a1, sp, 4\n"
        "    call main\n"
        "    li a7, 93\n"
        "    ecall\n");

static inline long system_call(long number, long first, const void *second, long third) {
    register long a0 __asm__("a0") = first;
    register const void *a1 __asm__("a1") = second;
    register long a2 __asm__("a2") = third;
    register long a7 __asm__("a7") = number;
    __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
    return a0;
}

/* The compiler may call these two unasked. `volatile` keeps it from turning them into themselves. */
void *memset(void *to, int value, size_t size) {
    for (size_t i = 0; i < size; i++) ((volatile char *)to)[i] = value;
    return to;
}

void *memcpy(void *to, const void *from, size_t size) {
    for (size_t i = 0; i < size; i++) ((volatile char *)to)[i] = ((const char *)from)[i];
    return to;
}

/* It calls these two to divide 64 bits. With them here, a program needs nothing from libgcc. */
uint64_t __udivdi3(uint64_t dividend, uint64_t divisor) {
    uint64_t rest = 0;
    for (int bit = 0; bit < 64; bit++) {
        int overflows = rest >> 63;
        rest = rest << 1 | dividend >> 63;
        dividend <<= 1;
        if (overflows || rest >= divisor) rest -= divisor, dividend |= 1;
    }
    return dividend;
}

uint64_t __umoddi3(uint64_t dividend, uint64_t divisor) {
    return dividend - __udivdi3(dividend, divisor) * divisor;
}

static inline void print_to(int file, const char *text) {
    size_t length = 0;
    while (text[length]) length++;
    system_call(SYS_WRITE, file, text, length);
}

static inline void print(const char *text) { print_to(STDOUT, text); }

/* Prints a line with a name and a number. */
static inline void report(const char *name, int64_t number) {
    char digits[24] = "";
    char *start = digits + sizeof digits - 1;
    uint64_t rest = number < 0 ? -(uint64_t)number : (uint64_t)number;
    *--start = '\n';
    do *--start = '0' + rest % 10; while (rest /= 10);
    if (number < 0) *--start = '-';
    *--start = ' ';
    print(name);
    print(start);
}

/* Marsaglia's xorshift generator. */
static inline uint32_t next_random(void) {
    static uint32_t state = 2463534242;
    state ^= state << 13;
    state ^= state >> 17;
    state ^= state << 5;
    return state;
}
