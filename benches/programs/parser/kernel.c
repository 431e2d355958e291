/* Writes random assignments as text, then tokenizes, parses, simplifies and evaluates them. */

#include "library.h"

enum { STATEMENTS = 60000, DEPTH = 5 };

typedef enum {
    END, NUMBER, NAME, OPEN, CLOSE, COMMA, QUESTION, COLON, ASSIGN, NOT, COMPLEMENT,
    OR, AND, BIT_OR, BIT_XOR, BIT_AND, EQUAL, UNEQUAL, LESS, GREATER, SHIFT_LEFT, SHIFT_RIGHT,
    PLUS, MINUS, TIMES, DIVIDE, REMAINDER, TOKEN_KINDS
} TokenKind;

typedef struct {
    const char *next;
    TokenKind kind;
    uint32_t number;
    char name[16];
} Lexer;

typedef struct {
    const char *name;
    uint32_t (*apply)(uint32_t, uint32_t);
} Function;

typedef struct Node {
    enum { CONSTANT, VARIABLE, UNARY, BINARY, CHOICE, CALL } kind;
    union {
        uint32_t value;
        uint32_t *variable;
        TokenKind operator;
        const Function *function;
    };
    struct Node *operands[3];
} Node;

static uint32_t minimum(uint32_t a, uint32_t b) { return a < b ? a : b; }
static uint32_t maximum(uint32_t a, uint32_t b) { return a > b ? a : b; }
static uint32_t distance(uint32_t a, uint32_t b) { return a > b ? a - b : b - a; }
static uint32_t rotate(uint32_t a, uint32_t b) { return a << (b & 31) | a >> (-b & 31); }
static uint32_t divisor(uint32_t a, uint32_t b) { return b ? divisor(b, a % b) : a; }

static const Function functions[] = {
    {"min", minimum}, {"max", maximum}, {"distance", distance}, {"rotate", rotate}, {"gcd", divisor},
};

static struct {
    const char *name;
    uint32_t value;
} variables[] = {
    {"x", 3}, {"y", 14}, {"width", 640}, {"height", 480}, {"count", 9}, {"column", 72}, {"total", 1},
};

static const uint8_t precedences[TOKEN_KINDS] = {
    [OR] = 1, [AND] = 2, [BIT_OR] = 3, [BIT_XOR] = 4, [BIT_AND] = 5, [EQUAL] = 6, [UNEQUAL] = 6,
    [LESS] = 7, [GREATER] = 7, [SHIFT_LEFT] = 8, [SHIFT_RIGHT] = 8, [PLUS] = 9, [MINUS] = 9,
    [TIMES] = 10, [DIVIDE] = 10, [REMAINDER] = 10,
};

static Node nodes[1024];
static size_t node_count;
static uint32_t errors;

static char *write_expression(char *to, int depth) {
    static const char *const operators[] = {
        " + ", " + ", " + ", " - ", " - ", " * ", "*",    " / ",  " % ",  " ^ ",
        " | ", " & ", " << ", " >> ", " < ", " > ", " == ", " != ", " && ", " || ",
    };
    static const char *const prefixes[] = {"-", "~", "!"};
    switch (random_below(depth ? 12 : 2)) {
    case 0:
        return append_number(to, random_below(10u << random_below(12)));
    case 1:
        return append(to, variables[random_below(COUNT(variables))].name);
    case 2:
        return write_expression(append(to, prefixes[random_below(COUNT(prefixes))]), depth - 1);
    case 3:
    case 4:
        return append(write_expression(append(to, "("), depth - 1), ")");
    case 5:
        to = append(append(to, functions[random_below(COUNT(functions))].name), "(");
        to = append(write_expression(to, depth - 1), ", ");
        return append(write_expression(to, depth - 1), ")");
    case 6:
        to = append(write_expression(append(to, "("), depth - 1), " ? ");
        to = append(write_expression(to, depth - 1), " : ");
        return append(write_expression(to, depth - 1), ")");
    default:
        to = write_expression(to, depth - 1);
        return write_expression(append(to, operators[random_below(COUNT(operators))]), depth - 1);
    }
}

static bool skip(Lexer *lexer, char c) {
    if (*lexer->next != c) return false;
    lexer->next++;
    return true;
}

static TokenKind scan(Lexer *lexer) {
    while (skip(lexer, ' ')) {}
    if (is_digit(*lexer->next)) {
        lexer->number = 0;
        while (is_digit(*lexer->next)) lexer->number = lexer->number * 10 + (*lexer->next++ - '0');
        return NUMBER;
    }
    if (is_letter(*lexer->next)) {
        size_t length = 0;
        while (is_letter(*lexer->next) && length + 1 < sizeof lexer->name) {
            lexer->name[length++] = *lexer->next++;
        }
        lexer->name[length] = 0;
        return NAME;
    }
    switch (*lexer->next++) {
    case '(': return OPEN;
    case ')': return CLOSE;
    case ',': return COMMA;
    case '?': return QUESTION;
    case ':': return COLON;
    case '~': return COMPLEMENT;
    case '^': return BIT_XOR;
    case '+': return PLUS;
    case '-': return MINUS;
    case '*': return TIMES;
    case '/': return DIVIDE;
    case '%': return REMAINDER;
    case '=': return skip(lexer, '=') ? EQUAL : ASSIGN;
    case '!': return skip(lexer, '=') ? UNEQUAL : NOT;
    case '|': return skip(lexer, '|') ? OR : BIT_OR;
    case '&': return skip(lexer, '&') ? AND : BIT_AND;
    case '<': return skip(lexer, '<') ? SHIFT_LEFT : LESS;
    case '>': return skip(lexer, '>') ? SHIFT_RIGHT : GREATER;
    default: lexer->next--; return END;
    }
}

static void advance(Lexer *lexer) { lexer->kind = scan(lexer); }

static void expect(Lexer *lexer, TokenKind kind) {
    if (lexer->kind != kind) errors++;
    advance(lexer);
}

static Node *new_node(Node node) {
    nodes[node_count] = node;
    return &nodes[node_count++];
}

static Node *parse_expression(Lexer *lexer);

static Node *parse_name(Lexer *lexer) {
    for (size_t i = 0; i < COUNT(variables); i++) {
        if (compare_text(lexer->name, variables[i].name) != 0) continue;
        advance(lexer);
        return new_node((Node){VARIABLE, .variable = &variables[i].value});
    }
    for (size_t i = 0; i < COUNT(functions); i++) {
        if (compare_text(lexer->name, functions[i].name) != 0) continue;
        Node *call = new_node((Node){CALL, .function = &functions[i]});
        advance(lexer);
        expect(lexer, OPEN);
        call->operands[0] = parse_expression(lexer);
        expect(lexer, COMMA);
        call->operands[1] = parse_expression(lexer);
        expect(lexer, CLOSE);
        return call;
    }
    errors++;
    return new_node((Node){CONSTANT, .value = 0});
}

static Node *parse_operand(Lexer *lexer) {
    Node *node;
    switch (lexer->kind) {
    case NAME:
        return parse_name(lexer);
    case OPEN:
        advance(lexer);
        node = parse_expression(lexer);
        expect(lexer, CLOSE);
        return node;
    case MINUS:
    case NOT:
    case COMPLEMENT:
        node = new_node((Node){UNARY, .operator = lexer->kind});
        advance(lexer);
        node->operands[0] = parse_operand(lexer);
        return node;
    default:
        node = new_node((Node){CONSTANT, .value = lexer->number});
        expect(lexer, NUMBER);
        return node;
    }
}

static Node *parse_binary(Lexer *lexer, int lowest) {
    Node *left = parse_operand(lexer);
    while (precedences[lexer->kind] >= lowest) {
        TokenKind operator = lexer->kind;
        advance(lexer);
        Node *right = parse_binary(lexer, precedences[operator] + 1);
        left = new_node((Node){BINARY, .operator = operator, .operands = {left, right}});
    }
    return left;
}

static Node *parse_expression(Lexer *lexer) {
    Node *condition = parse_binary(lexer, 1);
    if (lexer->kind != QUESTION) return condition;
    advance(lexer);
    Node *yes = parse_expression(lexer);
    expect(lexer, COLON);
    Node *no = parse_expression(lexer);
    return new_node((Node){CHOICE, .operands = {condition, yes, no}});
}

static uint32_t apply(TokenKind operator, uint32_t a, uint32_t b) {
    switch (operator) {
    case OR: return a ? a : b;
    case AND: return a ? b : a;
    case BIT_OR: return a | b;
    case BIT_XOR: return a ^ b;
    case BIT_AND: return a & b;
    case EQUAL: return a == b;
    case UNEQUAL: return a != b;
    case LESS: return a < b;
    case GREATER: return a > b;
    case SHIFT_LEFT: return a << (b & 31);
    case SHIFT_RIGHT: return a >> (b & 31);
    case PLUS: return a + b;
    case MINUS: return a - b;
    case TIMES: return a * b;
    case DIVIDE: return b ? a / b : 0;
    default: return b ? a % b : a;
    }
}

static uint32_t evaluate(const Node *node) {
    Node *const *operands = node->operands;
    switch (node->kind) {
    case CONSTANT:
        return node->value;
    case VARIABLE:
        return *node->variable;
    case UNARY: {
        uint32_t value = evaluate(operands[0]);
        return node->operator == MINUS ? -value : node->operator == NOT ? !value : ~value;
    }
    case BINARY:
        return apply(node->operator, evaluate(operands[0]), evaluate(operands[1]));
    case CHOICE:
        return evaluate(operands[evaluate(operands[0]) ? 1 : 2]);
    default:
        return node->function->apply(evaluate(operands[0]), evaluate(operands[1]));
    }
}

/* Replaces each part that has no variable with its value. Gives whether the whole is constant. */
static bool fold(Node *node) {
    bool is_constant = node->kind != VARIABLE;
    for (int i = 0; i < 3 && node->operands[i]; i++) is_constant &= fold(node->operands[i]);
    if (is_constant) *node = (Node){CONSTANT, .value = evaluate(node)};
    return is_constant;
}

int kernel(void) {
    static char text[8192];
    uint32_t checksum = 0;
    start_random();
    for (int statement = 0; statement < STATEMENTS; statement++) {
        char *end = append(text, variables[random_below(COUNT(variables))].name);
        write_expression(append(end, " = "), DEPTH);

        Lexer lexer = {.next = text};
        node_count = 0;
        advance(&lexer);
        Node *target = parse_name(&lexer);
        expect(&lexer, ASSIGN);
        Node *value = parse_expression(&lexer);
        expect(&lexer, END);

        fold(value);
        *target->variable = evaluate(value) + statement;
        checksum = mix(checksum, *target->variable);
    }
    return errors ? 0 : checksum;
}
