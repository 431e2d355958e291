/* Every atomic operation, and the counters. */

#include "runtime.h"

#ifdef __riscv_atomic

#define TRY(operation) \
    do { \
        uint32_t old, word = next_random(); \
        __asm__ volatile(operation " %0, %2, %1" : "=r"(old), "+A"(word) : "r"(next_random())); \
        report(operation, (int64_t)old - word); \
    } while (0)

static void try_atomics(void) {
    for (int round = 0; round < 8; round++) {
        TRY("amoswap.w");
        TRY("amoadd.w.aq");
        TRY("amoxor.w.rl");
        TRY("amoand.w.aqrl");
        TRY("amoor.w");
        TRY("amomin.w");
        TRY("amomax.w");
        TRY("amominu.w");
        TRY("amomaxu.w");
    }
    int word = 5;
    report("exchanged", __sync_bool_compare_and_swap(&word, 5, 6));
    report("exchanged", __sync_bool_compare_and_swap(&word, 5, 7));
    int failed;
    __asm__ volatile("sc.w %0, zero, %1" : "=r"(failed), "+A"(word));
    report("word", word + 100 * failed);
}

#else
static void try_atomics(void) {}
#endif

int main(void) {
    uint32_t before, after;
    __asm__ volatile("rdinstret %0" : "=r"(before));
    try_atomics();
    __asm__ volatile("rdinstret %0" : "=r"(after));
    report("counted", after != before);
    return 3;
}
