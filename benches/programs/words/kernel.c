/* Counts words in a hash table that grows, drops the rare ones, and ranks the rest in an AVL tree. */

#include "library.h"

enum { DOCUMENTS = 40, TEXT_BYTES = 200000, MOST_WORDS = 1 << 15 };

typedef struct Entry {
    struct Entry *next, *children[2];
    uint32_t hash, count;
    uint8_t height;
    char word[19];
} Entry;

typedef struct {
    Entry **buckets;
    size_t capacity, size;
} Table;

static Entry entries[MOST_WORDS], *free_entries;
static size_t entries_used;
static Entry *bucket_space[2 * MOST_WORDS];
static size_t buckets_used;

static Entry *allocate(void) {
    Entry *entry = free_entries;
    if (!entry) return &entries[entries_used++];
    free_entries = entry->next;
    return entry;
}

static void release(Entry *entry) {
    entry->next = free_entries;
    free_entries = entry;
}

static uint32_t hash_text(const char *text) {
    uint32_t hash = 7;
    while (*text) hash = hash * 131 + (unsigned char)*text++;
    return hash ^ hash >> 13;
}

static void link_entry(Table *table, Entry *entry) {
    Entry **bucket = &table->buckets[entry->hash & (table->capacity - 1)];
    entry->next = *bucket;
    *bucket = entry;
    table->size++;
}

static void resize(Table *table, size_t capacity) {
    Table old = *table;
    *table = (Table){bucket_space + buckets_used, capacity, 0};
    buckets_used += capacity;
    for (size_t i = 0; i < old.capacity; i++) {
        for (Entry *entry = old.buckets[i], *next; entry; entry = next) {
            next = entry->next;
            link_entry(table, entry);
        }
    }
}

static Entry *find_or_add(Table *table, const char *word) {
    uint32_t hash = hash_text(word);
    Entry *entry = table->buckets[hash & (table->capacity - 1)];
    for (; entry; entry = entry->next) {
        if (entry->hash == hash && compare_text(entry->word, word) == 0) return entry;
    }
    if (table->size == table->capacity) resize(table, 2 * table->capacity);
    entry = allocate();
    entry->hash = hash;
    entry->count = 0;
    append(entry->word, word);
    link_entry(table, entry);
    return entry;
}

/* Shows each entry to `keep`, and removes those that it refuses. */
static void retain(Table *table, bool (*keep)(Entry *, void *), void *context) {
    for (size_t i = 0; i < table->capacity; i++) {
        for (Entry **link = &table->buckets[i], *entry; (entry = *link);) {
            if (keep(entry, context)) {
                link = &entry->next;
            } else {
                *link = entry->next;
                release(entry);
                table->size--;
            }
        }
    }
}

static void count_words(Table *table, const char *text) {
    char word[sizeof entries->word];
    size_t length = 0;
    for (; *text; text++) {
        if (is_letter(*text)) {
            if (length + 1 < sizeof word) word[length++] = *text | 0x20;
        } else if (length > 0) {
            word[length] = 0;
            find_or_add(table, word)->count++;
            length = 0;
        }
    }
}

static int height(const Entry *tree) { return tree ? tree->height : 0; }

static Entry *measure(Entry *tree) {
    int left = height(tree->children[0]), right = height(tree->children[1]);
    tree->height = 1 + (left > right ? left : right);
    return tree;
}

/* Makes the child on this side the root. */
static Entry *rotate(Entry *tree, int side) {
    Entry *root = tree->children[side];
    tree->children[side] = root->children[!side];
    root->children[!side] = measure(tree);
    return measure(root);
}

static Entry *insert(Entry *tree, Entry *entry) {
    if (!tree) {
        entry->children[0] = entry->children[1] = NULL;
        return measure(entry);
    }
    int side = entry->count != tree->count ? entry->count < tree->count
                                           : compare_text(entry->word, tree->word) > 0;
    Entry *child = tree->children[side] = insert(tree->children[side], entry);
    if (height(child) - height(tree->children[!side]) < 2) return measure(tree);
    if (height(child->children[!side]) > height(child->children[side])) {
        tree->children[side] = rotate(child, !side);
    }
    return rotate(tree, side);
}

static uint32_t sum_up(const Entry *tree, uint32_t checksum) {
    if (!tree) return checksum;
    checksum = mix(sum_up(tree->children[0], checksum), tree->hash + tree->count);
    return sum_up(tree->children[1], checksum);
}

static bool rank(Entry *entry, void *context) {
    Entry **tree = context;
    *tree = insert(*tree, entry);
    return true;
}

static bool decay(Entry *entry, void *context) {
    entry->count /= *(const uint32_t *)context;
    return entry->count > 0;
}

int kernel(void) {
    static char text[TEXT_BYTES];
    Table table = {0};
    uint32_t checksum = 0;
    start_random();
    resize(&table, 16);
    for (int document = 0; document < DOCUMENTS; document++) {
        write_prose(text, sizeof text);
        count_words(&table, text);
        Entry *tree = NULL;
        retain(&table, rank, &tree);
        checksum = sum_up(tree, checksum);
        uint32_t divisor = 2 + document % 3;
        retain(&table, decay, &divisor);
    }
    return checksum;
}
