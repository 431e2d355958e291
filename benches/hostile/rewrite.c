/* A RISC-V loop in which one instruction is replaced after every TURNS turns. */

enum { ADDI_A0_A0 = 0x00050513 };

extern volatile unsigned addition;
unsigned add_often(unsigned sum, unsigned turns);

__asm__(".text\n"
        "add_often:\n"
        "addition: addi a0, a0, 0\n"
        "    addi a1, a1, -1\n"
        "    bnez a1, addition\n"
        "    ret\n");

int kernel(void) {
    unsigned sum = 0;
    for (unsigned count = 0; count < REWRITES; count++) {
        addition = ADDI_A0_A0 | count << 20;
        sum = add_often(sum, TURNS);
    }
    return sum;
}
