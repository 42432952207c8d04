/* The rows of a model file, apart from what they mean: its header, its version and its checksum.
 *
 * A sheet is being either written or read.  The calls on parameters work in both directions, so
 * one walk through a model defines the format. */
#ifndef TVSEG_MARKOV_SHEET_H
#define TVSEG_MARKOV_SHEET_H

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

struct tvseg_sheet {
    struct tvseg_writer *out; /* NULL when reading */
    uint32_t checksum;        /* of the rows so far */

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

struct tvseg_sheet tvseg_sheet_begin(struct tvseg_writer *out);
void tvseg_sheet_put(struct tvseg_sheet *sheet, struct tvseg_key key, double value);
void tvseg_sheet_end(struct tvseg_sheet *sheet);

/* Reads a whole file, and checks its version and checksum.  Free the sheet either way. */
bool tvseg_sheet_load(struct tvseg_sheet *sheet, const char *path, struct tvseg_error *error);
void tvseg_sheet_free(struct tvseg_sheet *sheet);

/* Moves past the next row and returns it, if it is of this parameter; otherwise NULL. */
const struct tvseg_entry *tvseg_sheet_take(struct tvseg_sheet *sheet, const char *parameter);

/* Fails at the row last taken. */
void tvseg_sheet_fail(struct tvseg_sheet *sheet, const char *format, ...) TVSEG_PRINTF(2);

/* Fails at the next row, which should have had this key. */
void tvseg_sheet_miss(struct tvseg_sheet *sheet, struct tvseg_key key);

/* Each writes `*value`, or reads it from the next row, which must have this key. */
void tvseg_sheet_number(struct tvseg_sheet *sheet, struct tvseg_key key, struct tvseg_range range,
                        double *value);
void tvseg_sheet_count(struct tvseg_sheet *sheet, struct tvseg_key key, struct tvseg_range range,
                       size_t *value);

#endif
