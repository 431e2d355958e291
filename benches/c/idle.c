/* A kernel that does nothing, to time the start and the end of a process. */

int kernel(void) {
    return 0;
}
