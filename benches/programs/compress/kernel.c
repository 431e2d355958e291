/* Compresses text with LZ77 and then Huffman codes, expands it again, and compares the CRCs. */

#include "library.h"

enum { DOCUMENTS = 12, TEXT_BYTES = 150000, BUFFER_BYTES = 2 * TEXT_BYTES };
enum { WINDOW = 4096, SHORTEST_MATCH = 3, LONGEST_MATCH = 18, HASH_BITS = 12, MOST_TRIES = 12 };
enum { SYMBOLS = 256, HEADER_BITS = 20 };

typedef struct {
    uint8_t bytes[BUFFER_BYTES];
    size_t size;
} Buffer;

typedef struct {
    void (*encode)(const Buffer *, Buffer *), (*decode)(const Buffer *, Buffer *);
} Stage;

typedef struct {
    size_t length, distance;
} Match;

/* The last place of each hash, and the place before each place with the same hash. */
static int32_t heads[1 << HASH_BITS], chains[WINDOW];

static void put(Buffer *buffer, uint8_t byte) { buffer->bytes[buffer->size++] = byte; }

static uint32_t hash_at(const uint8_t *at) {
    return (at[0] << 16 | at[1] << 8 | at[2]) * 2654435761u >> (32 - HASH_BITS);
}

static Match longest_match(const Buffer *in, size_t at) {
    Match best = {0, 0};
    size_t limit = in->size - at < LONGEST_MATCH ? in->size - at : LONGEST_MATCH;
    int32_t start = heads[hash_at(in->bytes + at)];
    for (int tries = 0; tries < MOST_TRIES && start >= 0 && at - start < WINDOW; tries++) {
        size_t length = 0;
        while (length < limit && in->bytes[start + length] == in->bytes[at + length]) length++;
        if (length > best.length) best = (Match){length, at - start};
        start = chains[start % WINDOW];
    }
    return best;
}

/* A byte of flags tells which of the next eight items are matches, and which are plain bytes. */
static void encode_matches(const Buffer *in, Buffer *out) {
    for (size_t i = 0; i < COUNT(heads); i++) heads[i] = -1;
    size_t flags = 0;
    for (size_t at = 0, item = 0; at < in->size; item++) {
        if (item % 8 == 0) {
            flags = out->size;
            put(out, 0);
        }
        Match match = longest_match(in, at);
        if (match.length >= SHORTEST_MATCH) {
            out->bytes[flags] |= 1 << item % 8;
            put(out, match.distance >> 4);
            put(out, match.distance << 4 | (match.length - SHORTEST_MATCH));
        } else {
            put(out, in->bytes[at]);
            match.length = 1;
        }
        for (; match.length > 0; match.length--, at++) {
            int32_t *head = &heads[hash_at(in->bytes + at)];
            chains[at % WINDOW] = *head;
            *head = at;
        }
    }
}

static void decode_matches(const Buffer *in, Buffer *out) {
    const uint8_t *next = in->bytes, *end = next + in->size;
    for (unsigned flags = 1; next < end; flags >>= 1) {
        if (flags == 1) flags = 0x100 | *next++;
        if (flags & 1) {
            size_t distance = next[0] << 4 | next[1] >> 4, length = next[1] % 16 + SHORTEST_MATCH;
            while (length--) put(out, out->bytes[out->size - distance]);
            next += 2;
        } else {
            put(out, *next++);
        }
    }
}

typedef struct {
    uint32_t weight, code;
    int16_t children[2];
    uint8_t length;
    bool has_parent;
} Node;

/* The leaves come first. */
static Node tree[2 * SYMBOLS - 1];
enum { ROOT = COUNT(tree) - 1 };

typedef struct {
    size_t next;
    uint32_t bits;
    int count;
} BitStream;

static void write_bits(BitStream *stream, Buffer *out, uint32_t bits, int count) {
    stream->bits |= bits << stream->count;
    for (stream->count += count; stream->count >= 8; stream->count -= 8) {
        put(out, stream->bits);
        stream->bits >>= 8;
    }
}

static uint32_t read_bits(BitStream *stream, const Buffer *in, int count) {
    for (; stream->count < count; stream->count += 8) {
        stream->bits |= (uint32_t)in->bytes[stream->next++] << stream->count;
    }
    uint32_t bits = stream->bits & ((1u << count) - 1);
    stream->bits >>= count;
    stream->count -= count;
    return bits;
}

static int take_lightest(int count) {
    int best = -1;
    for (int i = 0; i < count; i++) {
        if (!tree[i].has_parent && (best < 0 || tree[i].weight < tree[best].weight)) best = i;
    }
    tree[best].has_parent = true;
    return best;
}

static void assign_codes(int index, uint32_t code, int length) {
    tree[index].code = code;
    tree[index].length = length;
    if (index < SYMBOLS) return;
    for (uint32_t bit = 0; bit < 2; bit++) {
        assign_codes(tree[index].children[bit], code | bit << length, length + 1);
    }
}

/* Every symbol has some weight, which keeps the codes short enough for `write_bits`. */
static void build_tree(const uint32_t *counts) {
    for (int i = 0; i < SYMBOLS; i++) tree[i] = (Node){.weight = counts[i] + 4};
    for (int i = SYMBOLS; i <= ROOT; i++) {
        int left = take_lightest(i), right = take_lightest(i);
        tree[i] = (Node){.weight = tree[left].weight + tree[right].weight, .children = {left, right}};
    }
    assign_codes(ROOT, 0, 0);
}

static void encode_symbols(const Buffer *in, Buffer *out) {
    uint32_t counts[SYMBOLS] = {0};
    BitStream stream = {0};
    for (size_t i = 0; i < in->size; i++) counts[in->bytes[i]]++;
    for (int i = 0; i < SYMBOLS; i++) write_bits(&stream, out, counts[i], HEADER_BITS);
    build_tree(counts);
    for (size_t i = 0; i < in->size; i++) {
        const Node *leaf = &tree[in->bytes[i]];
        write_bits(&stream, out, leaf->code, leaf->length);
    }
    write_bits(&stream, out, 0, 7);
}

static void decode_symbols(const Buffer *in, Buffer *out) {
    uint32_t counts[SYMBOLS], total = 0;
    BitStream stream = {0};
    for (int i = 0; i < SYMBOLS; i++) total += counts[i] = read_bits(&stream, in, HEADER_BITS);
    build_tree(counts);
    while (out->size < total) {
        int index = ROOT;
        while (index >= SYMBOLS) index = tree[index].children[read_bits(&stream, in, 1)];
        put(out, index);
    }
}

static uint32_t crc(const Buffer *buffer) {
    static uint32_t table[256];
    if (table[1] == 0) {
        for (uint32_t i = 0; i < COUNT(table); i++) {
            table[i] = i;
            for (int bit = 0; bit < 8; bit++) table[i] = table[i] >> 1 ^ (table[i] & 1) * 0xEDB88320;
        }
    }
    uint32_t sum = UINT32_MAX;
    for (size_t i = 0; i < buffer->size; i++) sum = sum >> 8 ^ table[(sum ^ buffer->bytes[i]) & 255];
    return ~sum;
}

static Buffer buffers[2];

/* Passes a buffer through one stage, into the other buffer. */
static Buffer *convert(const Buffer *in, void (*stage)(const Buffer *, Buffer *)) {
    Buffer *out = &buffers[in == buffers];
    out->size = 0;
    stage(in, out);
    return out;
}

int kernel(void) {
    static const Stage stages[] = {{encode_matches, decode_matches}, {encode_symbols, decode_symbols}};
    uint32_t checksum = 0;
    start_random();
    for (int document = 0; document < DOCUMENTS; document++) {
        Buffer *data = buffers;
        data->size = write_prose((char *)data->bytes, TEXT_BYTES);
        uint32_t original = crc(data);
        for (size_t i = 0; i < COUNT(stages); i++) data = convert(data, stages[i].encode);
        checksum = mix(checksum, crc(data));
        for (size_t i = COUNT(stages); i-- > 0;) data = convert(data, stages[i].decode);
        if (crc(data) != original) return 0;
    }
    return checksum;
}
