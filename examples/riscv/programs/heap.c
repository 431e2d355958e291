/* Grows the heap, gives some of it back, and finds that part zero when it grows again. */

#include "runtime.h"

enum { SYS_BRK = 214, SIZE = 16 << 20, PAGE = 4096 };

static char *move_break(char *end) { return (char *)system_call(SYS_BRK, (long)end, 0, 0); }

int main(void) {
    char *start = move_break(0);
    report("grown", move_break(start + SIZE) - start);
    for (int at = 0; at < SIZE; at += PAGE) start[at] = 1;
    report("shrunk", move_break(start + SIZE - 8 * PAGE) - start);
    report("grown", move_break(start + SIZE) - start);
    int kept = 0;
    for (int at = 0; at < SIZE; at += PAGE) kept += start[at];
    report("kept", kept);
    report("refused", move_break((char *)PAGE) - start);
    return 0;
}
