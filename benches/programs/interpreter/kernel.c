/* Assembles four routines for a stack machine, and runs them on a `switch` in a loop. */

#include "library.h"

enum { ROUNDS = 12 };

typedef enum {
    PUSH, GET, SET, LOAD, STORE, DROP, ADD, SUBTRACT, MULTIPLY, DIVIDE, REMAINDER, LESS, EQUAL,
    JUMP, JUMP_IF, JUMP_UNLESS, CALL, RETURN, BUILTIN, HALT, OPCODES
} Opcode;

static const struct {
    const char *mnemonic;
    uint8_t operand_bytes;
} instructions[OPCODES] = {
    {"push", 2}, {"get", 1},  {"set", 1},    {"load", 0}, {"store", 0}, {"drop", 0},    {"add", 0},
    {"sub", 0},  {"mul", 0},  {"div", 0},    {"rem", 0},  {"less", 0},  {"equal", 0},   {"jump", 2},
    {"if", 2},   {"else", 2}, {"call", 2},   {"return", 0}, {"builtin", 1}, {"halt", 0},
};

/* A capital letter is a label. A call moves its one argument to local 0. */
static const char source[] =
    "push 21 call F builtin 0 drop   push 8000 call S builtin 0 drop "
    "push 400 call C builtin 0 drop  push 300 call I builtin 0 drop  halt "
    /* A Fibonacci number */
    "F: get 0 push 2 less else G get 0 return "
    "G: get 0 push 1 sub call F get 0 push 2 sub call F add return "
    /* The count of the primes below a limit, by a sieve */
    "S: push 0 set 1 "
    "T: push 1 get 1 store get 1 push 1 add set 1 get 1 get 0 less if T push 2 set 1 push 0 set 3 "
    "U: get 1 load else W get 3 push 1 add set 3 get 1 get 1 mul set 2 "
    "V: get 2 get 0 less else W push 0 get 2 store get 2 get 1 add set 2 jump V "
    "W: get 1 push 1 add set 1 get 1 get 0 less if U get 3 return "
    /* The Collatz steps of every start up to a limit */
    "C: push 0 set 2 "
    "D: get 0 set 1 "
    "E: get 1 push 1 equal if B get 2 push 1 add set 2 get 1 push 2 rem if A "
    "   get 1 push 2 div set 1 jump E "
    "A: get 1 push 3 mul push 1 add set 1 jump E "
    "B: get 0 push 1 sub set 0 get 0 if D get 2 return "
    /* The median of random numbers, by an insertion sort */
    "I: push 0 set 1 "
    "J: push 9999 builtin 1 builtin 2 set 3 get 1 set 2 "
    "K: get 2 else L get 3 get 2 push 1 sub load less else L "
    "   get 2 push 1 sub load get 2 store get 2 push 1 sub set 2 jump K "
    "L: get 3 get 2 store get 1 push 1 add set 1 get 1 get 0 less if J "
    "   get 0 push 2 div load return";

typedef struct {
    const uint8_t *return_address;
    int32_t locals[4];
} Frame;

typedef struct {
    uint8_t code[1024];
    int32_t stack[256], memory[8192];
    Frame frames[64];
    uint32_t checksum;
} Machine;

static int32_t record(Machine *machine, int32_t value) {
    machine->checksum = mix(machine->checksum, value);
    return value;
}

static int32_t choose(Machine *machine, int32_t limit) {
    return record(machine, random_below(limit));
}

static int32_t square_root(Machine *machine, int32_t value) {
    int32_t root = 0;
    while ((root + 1) * (root + 1) <= value) root++;
    return record(machine, root);
}

static int32_t (*const builtins[])(Machine *, int32_t) = {record, choose, square_root};

/* Copies the next word, and gives what follows it. */
static const char *read_word(const char *text, char *word) {
    while (*text == ' ') text++;
    while (*text && *text != ' ') *word++ = *text++;
    *word = 0;
    return text;
}

static void assemble(const char *text, uint8_t *code, uint16_t *labels) {
    char word[16];
    size_t size = 0;
    while (text = read_word(text, word), word[0]) {
        if (word[1] == ':') {
            labels[word[0] - 'A'] = size;
            continue;
        }
        Opcode opcode = 0;
        while (opcode < HALT && compare_text(word, instructions[opcode].mnemonic) != 0) opcode++;
        code[size++] = opcode;
        if (instructions[opcode].operand_bytes == 0) continue;
        text = read_word(text, word);
        uint32_t operand = is_letter(word[0]) ? labels[word[0] - 'A'] : 0;
        for (char *digit = word; is_digit(*digit); digit++) operand = operand * 10 + (*digit - '0');
        for (int i = 0; i < instructions[opcode].operand_bytes; i++) code[size++] = operand >> 8 * i;
    }
}

static int wide_operand(const uint8_t *at) { return at[0] | at[1] << 8; }

/* Gives whether the program came to `halt` without an error. */
static bool run(Machine *machine) {
    const uint8_t *code = machine->code, *next = code;
    int32_t *top = machine->stack;
    Frame *frame = machine->frames;
    for (;;) {
        switch (*next++) {
        case PUSH: *++top = wide_operand(next); next += 2; break;
        case GET: *++top = frame->locals[*next++]; break;
        case SET: frame->locals[*next++] = *top--; break;
        case LOAD:
            if ((uint32_t)*top >= COUNT(machine->memory)) return false;
            *top = machine->memory[*top];
            break;
        case STORE:
            if ((uint32_t)*top >= COUNT(machine->memory)) return false;
            machine->memory[top[0]] = top[-1];
            top -= 2;
            break;
        case DROP: top--; break;
        case ADD: top--; top[0] += top[1]; break;
        case SUBTRACT: top--; top[0] -= top[1]; break;
        case MULTIPLY: top--; top[0] *= top[1]; break;
        case DIVIDE:
            if (*top-- == 0) return false;
            top[0] /= top[1];
            break;
        case REMAINDER:
            if (*top-- == 0) return false;
            top[0] %= top[1];
            break;
        case LESS: top--; top[0] = top[0] < top[1]; break;
        case EQUAL: top--; top[0] = top[0] == top[1]; break;
        case JUMP: next = code + wide_operand(next); break;
        case JUMP_IF: next = *top-- ? code + wide_operand(next) : next + 2; break;
        case JUMP_UNLESS: next = *top-- ? next + 2 : code + wide_operand(next); break;
        case CALL:
            if (++frame == machine->frames + COUNT(machine->frames)) return false;
            frame->return_address = next + 2;
            frame->locals[0] = *top--;
            next = code + wide_operand(next);
            break;
        case RETURN: next = frame->return_address; frame--; break;
        case BUILTIN: *top = builtins[*next++](machine, *top); break;
        case HALT: return top == machine->stack;
        default: return false;
        }
    }
}

int kernel(void) {
    static Machine machine;
    static uint16_t labels[26];
    start_random();
    /* The second pass knows the labels that lie ahead. */
    for (int pass = 0; pass < 2; pass++) assemble(source, machine.code, labels);
    for (int round = 0; round < ROUNDS; round++) {
        if (!run(&machine)) return 0;
    }
    return machine.checksum;
}
