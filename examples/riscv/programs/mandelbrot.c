/* Draws the Mandelbrot set, in fixed point. */

#include "runtime.h"

enum { ONE = 1 << 20 };

static int32_t times(int32_t a, int32_t b) { return (int64_t)a * b / ONE; }

static int escape_time(int32_t x, int32_t y) {
    int32_t real = 0, imaginary = 0;
    int time = 0;
    for (; time < 9 && times(real, real) + times(imaginary, imaginary) < 4 * ONE; time++) {
        int32_t next = times(real, real) - times(imaginary, imaginary) + x;
        imaginary = 2 * times(real, imaginary) + y;
        real = next;
    }
    return time;
}

int main(void) {
    for (int row = -4; row <= 4; row++) {
        char line[32] = "";
        for (int column = 0; column < 24; column++) {
            int time = escape_time(column * ONE / 9 - 2 * ONE, row * ONE * 10 / 37);
            line[column] = " .,:-=+*%#"[time];
        }
        line[24] = '\n';
        print(line);
    }
    return 0;
}
