/* Reads the stack that a process starts with. */

#include "runtime.h"

enum { AT_NULL = 0, AT_PHDR = 3, AT_PAGESZ = 6, AT_ENTRY = 9 };

int main(int argc, char **argv) {
    report("argc", argc);
    report("misalignment", (uintptr_t)(argv - 1) % 16);
    for (char **argument = argv; *argument; argument++) report(*argument, argument - argv);

    char **environment = argv + argc + 1;
    while (*environment++) {}
    for (uint32_t key = AT_PHDR; key <= AT_ENTRY; key++) {
        if (key > AT_PAGESZ && key != AT_ENTRY) continue;
        for (uint32_t *entry = (uint32_t *)environment; entry[0] != AT_NULL; entry += 2) {
            if (entry[0] == key) report("auxiliary", entry[1]);
        }
    }
    return 0;
}
