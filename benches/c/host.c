/* Runs a kernel on the host, and prints its result. */

#include <stdio.h>

int kernel(void);

int main(void) {
    printf("%d\n", kernel());
}
