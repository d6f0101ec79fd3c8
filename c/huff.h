/* huff: a fast Huffman compressor for tables, logs, arrays and model weights.
 *
 * These calls read and write the format of the `huff` command, from one buffer to another, on the caller's thread.
 * Build with `pkg-config --cflags --libs huff`.
 *
 * A call that returns an int returns HUFF_OK or an error. After an error its result is 0 or NULL, and its output
 * buffer may be partly written. A buffer may be NULL if its length is 0.
 */

#ifndef HUFF_H
#define HUFF_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A later release may add errors. */
enum {
    HUFF_OK = 0,
    HUFF_ERROR_ARGUMENT = 1,  /* A null pointer, buffers that overlap, or an impossible length or level. */
    HUFF_ERROR_NO_ROOM = 2,   /* The output buffer is too short. */
    HUFF_ERROR_NOT_HUFF = 3,  /* The input is in some other format. */
    HUFF_ERROR_DAMAGED = 4,   /* The input has been changed. */
    HUFF_ERROR_TRUNCATED = 5, /* The input is empty or cut short. */
    HUFF_ERROR_NEWER = 6,     /* The input needs a newer release. */
    HUFF_ERROR_SIMD = 7,      /* The environment variable HUFF_SIMD names nothing that this CPU has. */
    HUFF_ERROR_INTERNAL = 8,  /* A bug in huff. Free the context; after any other error it can still be used. */
    HUFF_ERROR_BASE = 9       /* The input was compressed with --base, which this library cannot be given. */
};

/* Working memory, which is kept from call to call. One thread at a time may use a context. */
typedef struct huff_context huff_context;

/* The level is from 1, the fastest, to 9, the smallest. The command's default is 3. Decompression ignores it. */
int huff_context_new(int level, huff_context **context);

/* Does nothing with NULL. */
void huff_context_free(huff_context *context);

/* The most bytes that `input_len` bytes can compress to, at any level. */
size_t huff_max_compressed_len(size_t input_len);

/* Writes one frame to the start of `output`, and its length to `*output_len`. */
int huff_compress(huff_context *context, const void *input, size_t input_len,
                  void *output, size_t output_capacity, size_t *output_len);

/* Finds the length of the content of all the frames in `input`, from their headers alone.
 * A megabyte can hold hundreds of gigabytes, so check the result before you allocate that much. */
int huff_decompressed_len(const void *input, size_t input_len, uint64_t *content_len);

/* Checks all the frames in `input`. Writes their content to the start of `output`, and its length to `*output_len`. */
int huff_decompress(huff_context *context, const void *input, size_t input_len,
                    void *output, size_t output_capacity, size_t *output_len);

/* What any code means, in English. The string is static. */
const char *huff_error_message(int code);

/* The library's version, as "major.minor.patch". The string is static. */
const char *huff_version(void);

#ifdef __cplusplus
}
#endif

#endif
