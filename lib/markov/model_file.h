/* The rows of a model file, apart from what they mean: its header, its version and its checksum.
 *
 * A file is being either written or read.  The calls on parameters work in both directions, so
 * one walk through a model defines the format. */
#ifndef TVSEG_MARKOV_MODEL_FILE_H
#define TVSEG_MARKOV_MODEL_FILE_H

#include <stdint.h>

#include "base/error.h"
#include "base/names.h"
#include "table/writer.h"

/* What a row is about.  In a key to look for, NULL or 0 stands for an empty cell. */
struct tvseg_key {
    const char *parameter;
    size_t state;
    const char *of, *with;
};

struct tvseg_entry {
    struct tvseg_key key;
    double value;
    size_t line;
};

struct tvseg_model_file {
    struct tvseg_writer *out; /* NULL when reading */
    size_t version;
    uint32_t checksum; /* of the rows so far */

    const char *path;
    struct tvseg_error *error;
    bool failed;                 /* then later calls do nothing */
    struct tvseg_entry *entries; /* the last is the checksum's */
    size_t count, capacity, next;
    struct tvseg_names words; /* the keys' texts */
};

/* The values that a parameter may take, both ends included. */
struct tvseg_range {
    double least, most;
};

struct tvseg_model_file tvseg_model_file_begin(struct tvseg_writer *out);
void tvseg_model_file_put(struct tvseg_model_file *file, struct tvseg_key key, double value);
void tvseg_model_file_end(struct tvseg_model_file *file);

/* Reads a whole file, and checks its version and checksum.  Free the file either way. */
bool tvseg_model_file_load(struct tvseg_model_file *file, const char *path,
                           struct tvseg_error *error);
void tvseg_model_file_free(struct tvseg_model_file *file);

/* The key of the next row.  There always is one, since reading never moves past the checksum. */
const struct tvseg_key *tvseg_model_file_peek(const struct tvseg_model_file *file);

/* Moves past the next row and returns it, if it is of this parameter; otherwise NULL. */
const struct tvseg_entry *tvseg_model_file_take(struct tvseg_model_file *file,
                                                const char *parameter);

/* Fails at the row last taken. */
void tvseg_model_file_fail(struct tvseg_model_file *file, const char *format, ...) TVSEG_PRINTF(2);

/* Fails at the next row, which should have had this key. */
void tvseg_model_file_miss(struct tvseg_model_file *file, struct tvseg_key key);

/* Each writes `*value`, or reads it from the next row, which must have this key. */
void tvseg_model_file_number(struct tvseg_model_file *file, struct tvseg_key key,
                             struct tvseg_range range, double *value);
void tvseg_model_file_count(struct tvseg_model_file *file, struct tvseg_key key,
                            struct tvseg_range range, size_t *value);

/* Passes the correlations of a spread whose columns have these names, and checks what it reads. */
void tvseg_model_file_correlations(struct tvseg_model_file *file, const char *parameter,
                                   size_t state, const char *const *names, size_t size,
                                   double *spread);

#endif
