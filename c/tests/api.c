/* The library as a C program sees it. This is also compiled as C++.
 *
 * Every buffer is on the heap and no longer than it must be, so that valgrind sees any access outside it.
 * Its argument is the version to expect.
 */

#include <huff.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) check((condition), #condition, __LINE__)

typedef struct {
    unsigned char *bytes;
    size_t len;
} buffer;

static void check(int holds, const char *condition, int line) {
    if (!holds) {
        fprintf(stderr, "api.c:%d: %s is false\n", line, condition);
        exit(1);
    }
}

static buffer allocate(size_t len) {
    buffer made;
    made.bytes = len ? (unsigned char *)malloc(len) : NULL;
    made.len = len;
    CHECK(made.bytes || !len);
    return made;
}

static buffer copy_of(const void *bytes, size_t len) {
    buffer copy = allocate(len);
    if (len) memcpy(copy.bytes, bytes, len);
    return copy;
}

/* Integers that wander, as measurements do. */
static buffer walk(size_t len) {
    buffer made = allocate(len);
    uint32_t random = 1, value = 0;
    for (size_t at = 0; at < len; at++) {
        if (at % 4 == 0) value += (random = random * 1664525 + 1013904223) >> 27;
        made.bytes[at] = (unsigned char)(value >> at % 4 * 8);
    }
    return made;
}

static buffer compress(huff_context *context, buffer content) {
    buffer room = allocate(huff_max_compressed_len(content.len));
    size_t len;
    CHECK(huff_compress(context, content.bytes, content.len, room.bytes, room.len, &len) == HUFF_OK);
    buffer frame = copy_of(room.bytes, len);
    free(room.bytes);
    return frame;
}

/* Returns the status of decompressing `frames`. If that is HUFF_OK, they must hold `content`. */
static int decompress(huff_context *context, buffer frames, buffer content) {
    buffer room = allocate(content.len);
    size_t len = 1;
    int status = huff_decompress(context, frames.bytes, frames.len, room.bytes, room.len, &len);
    CHECK(len == (status == HUFF_OK ? content.len : 0));
    CHECK(len == 0 || memcmp(room.bytes, content.bytes, len) == 0);
    free(room.bytes);
    return status;
}

static void round_trip(int level, size_t len) {
    huff_context *context;
    CHECK(huff_context_new(level, &context) == HUFF_OK);
    buffer content = walk(len), frame = compress(context, content);
    uint64_t content_len;
    CHECK(huff_decompressed_len(frame.bytes, frame.len, &content_len) == HUFF_OK && content_len == len);
    CHECK(decompress(context, frame, content) == HUFF_OK);
    CHECK(len < 1000 || frame.len < len * 3 / 4);
    free(content.bytes);
    free(frame.bytes);
    huff_context_free(context);
}

static void bad_arguments(huff_context *context, buffer frame) {
    int (*const calls[])(huff_context *, const void *, size_t, void *, size_t, size_t *) = {huff_compress, huff_decompress};
    buffer room = allocate(100);
    size_t len;
    for (int n = 0; n < 2; n++) {
        CHECK(calls[n](NULL, frame.bytes, frame.len, room.bytes, room.len, &len) == HUFF_ERROR_ARGUMENT);
        CHECK(calls[n](context, NULL, frame.len, room.bytes, room.len, &len) == HUFF_ERROR_ARGUMENT);
        CHECK(calls[n](context, frame.bytes, frame.len, NULL, room.len, &len) == HUFF_ERROR_ARGUMENT);
        CHECK(calls[n](context, frame.bytes, frame.len, room.bytes, room.len, NULL) == HUFF_ERROR_ARGUMENT);
        CHECK(calls[n](context, frame.bytes, SIZE_MAX, room.bytes, room.len, &len) == HUFF_ERROR_ARGUMENT);
        CHECK(calls[n](context, frame.bytes, frame.len, room.bytes, SIZE_MAX, &len) == HUFF_ERROR_ARGUMENT);
        CHECK(calls[n](context, room.bytes, 51, room.bytes + 50, 50, &len) == HUFF_ERROR_ARGUMENT);
        CHECK(calls[n](context, room.bytes + 50, 50, room.bytes, 51, &len) == HUFF_ERROR_ARGUMENT);
    }
    /* Buffers may touch. */
    memset(room.bytes, 0, 10);
    CHECK(huff_compress(context, room.bytes, 10, room.bytes + 10, 90, &len) == HUFF_OK);
    free(room.bytes);

    uint64_t content_len;
    CHECK(huff_decompressed_len(NULL, 1, &content_len) == HUFF_ERROR_ARGUMENT);
    CHECK(huff_decompressed_len(frame.bytes, frame.len, NULL) == HUFF_ERROR_ARGUMENT);
    CHECK(huff_max_compressed_len(SIZE_MAX) == SIZE_MAX);

    const int levels[] = {-1, 0, 10, 259};
    for (int n = 0; n < 4; n++) {
        huff_context *refused = context;
        CHECK(huff_context_new(levels[n], &refused) == HUFF_ERROR_ARGUMENT && refused == NULL);
    }
    CHECK(huff_context_new(3, NULL) == HUFF_ERROR_ARGUMENT);
    huff_context_free(NULL);
}

static void short_buffers(huff_context *context, buffer frame, buffer content) {
    for (size_t capacity = 0; capacity < frame.len; capacity += capacity < 40 ? 1 : 97) {
        buffer room = allocate(capacity);
        size_t len;
        CHECK(huff_compress(context, content.bytes, content.len, room.bytes, room.len, &len) == HUFF_ERROR_NO_ROOM);
        free(room.bytes);
    }
    content.len--;
    CHECK(decompress(context, frame, content) == HUFF_ERROR_NO_ROOM);
}

static void cuts(huff_context *context, buffer frame, buffer content) {
    for (size_t len = 0; len < frame.len; len++) {
        buffer cut = copy_of(frame.bytes, len);
        uint64_t content_len;
        CHECK(decompress(context, cut, content) == HUFF_ERROR_TRUNCATED);
        CHECK(huff_decompressed_len(cut.bytes, cut.len, &content_len) == HUFF_ERROR_TRUNCATED);
        free(cut.bytes);
    }
}

static void damage(huff_context *context, buffer frame, buffer content) {
    const size_t version_at = 4, total_checksum_at = frame.len - 4;
    for (size_t at = 0; at < frame.len; at++) {
        frame.bytes[at] ^= 0x10;
        int status = decompress(context, frame, content);
        frame.bytes[at] ^= 0x10;
        if (at < version_at) CHECK(status == HUFF_ERROR_NOT_HUFF);
        else if (at == version_at) CHECK(status == HUFF_ERROR_NEWER);
        else if (at >= total_checksum_at) CHECK(status == HUFF_ERROR_DAMAGED);
        /* A bit of padding changes nothing, and an end marker that looks like a header is cut short. */
        else CHECK(status == HUFF_ERROR_DAMAGED || status == HUFF_OK || status == HUFF_ERROR_TRUNCATED);
    }
}

static void each_code_has_its_own_message(void) {
    for (int code = HUFF_OK; code <= HUFF_ERROR_BASE; code++)
        for (int other = -1; other < code; other++)
            CHECK(strcmp(huff_error_message(code), huff_error_message(other)) != 0);
}

int main(int count, char **arguments) {
    CHECK(count == 2 && strcmp(huff_version(), arguments[1]) == 0);
    each_code_has_its_own_message();

    for (int level = 1; level <= 9; level++) round_trip(level, 20000);
    round_trip(3, 0);
    round_trip(3, 1);
    round_trip(3, 2500000);

    huff_context *context;
    CHECK(huff_context_new(3, &context) == HUFF_OK);
    buffer content = walk(4000), frame = compress(context, content);
    bad_arguments(context, frame);
    short_buffers(context, frame, content);
    cuts(context, frame, content);
    damage(context, frame, content);
    CHECK(decompress(context, frame, content) == HUFF_OK);
    free(content.bytes);
    free(frame.bytes);
    huff_context_free(context);
    return 0;
}
