/* What the programs have instead of a C library, so that every target runs the same code. */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Volatile, so that the compiler cannot work a program out ahead. */
static volatile uint32_t seed = 20240229;
static uint32_t random_state;

static inline void start_random(void) { random_state = seed; }

/* A number below `limit`, from a linear congruential generator. */
static inline uint32_t random_below(uint32_t limit) {
    random_state = random_state * 1664525 + 1013904223;
    return (random_state >> 8) % limit;
}

/* Adds a value to a checksum, which stays below 2^31. */
static inline uint32_t mix(uint32_t checksum, uint32_t value) {
    checksum = (checksum ^ value) * 2654435761u;
    return (checksum ^ checksum >> 15) & INT32_MAX;
}

static inline bool is_digit(int c) { return c >= '0' && c <= '9'; }
static inline bool is_letter(int c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

static inline int compare_text(const char *a, const char *b) {
    while (*a && *a == *b) a++, b++;
    return (unsigned char)*a - (unsigned char)*b;
}

/* Copies a string, and gives the place of the copy's terminator. */
static inline char *append(char *to, const char *from) {
    while ((*to = *from++)) to++;
    return to;
}

static inline char *append_number(char *to, uint32_t number) {
    if (number >= 10) to = append_number(to, number / 10);
    *to++ = '0' + number % 10;
    *to = 0;
    return to;
}

/* Appends the made-up word with this number. It has at most 3 letters for each 4 bits. */
static inline char *append_word(char *to, uint32_t number) {
    static const char *const syllables[16] = {"an", "ber", "co", "dis", "e",  "ful", "gra", "hi",
                                              "in", "lo",  "men", "o",  "pre", "ru", "st",  "ty"};
    do to = append(to, syllables[number % 16]);
    while (number /= 16);
    return to;
}

/* Fills a buffer with sentences in which a few words are common, and gives the text's length. */
static inline size_t write_prose(char *text, size_t capacity) {
    char *end = text;
    bool starts_sentence = true;
    while (end + 32 < text + capacity) {
        char *word = end;
        end = append_word(end, random_below(2u << random_below(15)));
        if (starts_sentence) *word += 'A' - 'a';
        uint32_t pause = random_below(12);
        starts_sentence = pause == 0;
        end = append(end, starts_sentence ? ".\n" : pause == 1 ? ", " : " ");
    }
    return end - text;
}
