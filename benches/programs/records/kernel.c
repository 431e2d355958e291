/* Sorts and searches a table of structs through comparators, with a quicksort and a merge sort. */

#include "library.h"

enum { ROUNDS = 5, RECORDS = 10000, SHORT_RUN = 8 };

typedef struct {
    char name[16];
    uint32_t id;
    int32_t balance;
    uint16_t year;
    uint8_t month, day;
} Record;

typedef int Comparator(const void *, const void *);

static Record records[RECORDS];
static const void *order[RECORDS], *spare[RECORDS];

static int by_id(const void *left, const void *right) {
    const Record *a = left, *b = right;
    return (a->id > b->id) - (a->id < b->id);
}

static int by_name(const void *left, const void *right) {
    const Record *a = left, *b = right;
    return compare_text(a->name, b->name);
}

static int by_balance(const void *left, const void *right) {
    const Record *a = left, *b = right;
    return a->balance != b->balance ? b->balance - a->balance : by_id(a, b);
}

static int by_date(const void *left, const void *right) {
    const Record *a = left, *b = right;
    if (a->year != b->year) return a->year - b->year;
    return a->month != b->month ? a->month - b->month : a->day - b->day;
}

static void swap(char *a, char *b, size_t size) {
    while (size--) {
        char kept = *a;
        *a++ = *b;
        *b++ = kept;
    }
}

/* Sorts items of any size in place. */
static void quicksort(void *items, size_t count, size_t size, Comparator *compare) {
    char *first = items;
    while (count > SHORT_RUN) {
        char *low = first, *high = first + count * size, *end = high;
        swap(first, first + count / 2 * size, size);
        for (;;) {
            do low += size;
            while (low < end && compare(low, first) < 0);
            do high -= size;
            while (compare(high, first) > 0);
            if (low >= high) break;
            swap(low, high, size);
        }
        swap(first, high, size);
        size_t before = (high - first) / size;
        quicksort(first, before, size, compare);
        first = high + size;
        count -= before + 1;
    }
    for (size_t i = 1; i < count; i++) {
        for (char *at = first + i * size; at > first && compare(at - size, at) > 0; at -= size) {
            swap(at - size, at, size);
        }
    }
}

/* Sorts pointers, and keeps equal items in their order. */
static void merge_sort(const void **items, size_t count, Comparator *compare) {
    if (count < 2) return;
    size_t half = count / 2, left = 0, right = half, to = 0;
    merge_sort(items, half, compare);
    merge_sort(items + half, count - half, compare);
    for (size_t i = 0; i < half; i++) spare[i] = items[i];
    while (left < half) {
        bool takes_right = right < count && compare(items[right], spare[left]) < 0;
        items[to++] = takes_right ? items[right++] : spare[left++];
    }
}

static const Record *search(const Record *key, Comparator *compare) {
    size_t low = 0, high = RECORDS;
    while (low < high) {
        size_t middle = (low + high) / 2;
        int side = compare(key, &records[middle]);
        if (side == 0) return &records[middle];
        if (side < 0) high = middle;
        else low = middle + 1;
    }
    return NULL;
}

static void invent(Record *record, uint32_t id) {
    append_word(record->name, random_below(40000));
    record->id = id;
    record->balance = (int32_t)random_below(20000) - 5000;
    record->year = 1950 + random_below(70);
    record->month = 1 + random_below(12);
    record->day = 1 + random_below(28);
}

int kernel(void) {
    static Comparator *const comparators[] = {by_name, by_balance, by_date, by_id};
    uint32_t checksum = 0;
    start_random();
    for (int round = 0; round < ROUNDS; round++) {
        for (size_t i = 0; i < RECORDS; i++) invent(&records[i], i);
        for (size_t column = 0; column < COUNT(comparators); column++) {
            quicksort(records, RECORDS, sizeof *records, comparators[column]);
            for (int query = 0; query < RECORDS / 4; query++) {
                Record key;
                invent(&key, random_below(2 * RECORDS));
                const Record *found = search(&key, comparators[column]);
                if (found) checksum = mix(checksum, found->id);
            }

            Comparator *next = comparators[(column + 1) % COUNT(comparators)];
            for (size_t i = 0; i < RECORDS; i++) order[i] = &records[i];
            merge_sort(order, RECORDS, next);
            for (size_t i = 1; i < RECORDS; i++) {
                if (next(order[i - 1], order[i]) > 0) return 0;
                checksum = mix(checksum, ((const Record *)order[i])->id);
            }
        }
    }
    return checksum;
}
