/* The bulk of an excerpt: how wide its rows are, and what they hold.  The heading is recognised by
 * how it differs from them.
 *
 * A column is "typed" if it mostly holds numbers or dates. */
#ifndef TVSEG_TABLE_BODY_H
#define TVSEG_TABLE_BODY_H

#include "table/dialect.h"

struct tvseg_body {
    const struct tvseg_record *records; /* all of the excerpt's */
    size_t count;
    const struct tvseg_notation *notation;
    size_t width;  /* of the usual rows, less any separators that trail them all */
    size_t widest; /* the same, with those */
    bool *typed;   /* for each column; it belongs to the excerpt */
    size_t typed_count;
    size_t start; /* the first record that is surely a row, or `count` */
};

struct tvseg_body tvseg_body_find(struct tvseg_excerpt *excerpt,
                                  const struct tvseg_dialect *dialect);

/* Whether a record is as wide as a row, and neither blank nor a remark. */
bool tvseg_body_fits(const struct tvseg_body *body, size_t index);

/* The first such record from there on, or `count`. */
size_t tvseg_body_next(const struct tvseg_body *body, size_t from);

/* What a record that fits has in the typed columns. */
struct tvseg_content {
    size_t values, words;
};

struct tvseg_content tvseg_body_content(const struct tvseg_body *body, size_t record);

/* How many of any record's cells are words. */
size_t tvseg_body_words(const struct tvseg_body *body, size_t record);

/* A cell's kind, and its number or NaN. */
enum tvseg_kind tvseg_body_kind(const struct tvseg_body *body, size_t record, size_t column);
double tvseg_body_value(const struct tvseg_body *body, size_t record, size_t column);

/* Whether a column has a number that is not whole, below that record. */
bool tvseg_body_has_fractions(const struct tvseg_body *body, size_t record, size_t column);

#endif
