/* The user's word on a table's form, and the search for its delimiter. */
#ifndef TVSEG_TABLE_DIALECT_H
#define TVSEG_TABLE_DIALECT_H

#include "base/error.h"
#include "table/excerpt.h"
#include "table/input.h"

/* An input's options, checked.  What is 0 is to be recognised from the text. */
struct tvseg_dialect {
    const struct tvseg_input *input;
    char delimiter;
    struct tvseg_notation notation;
};

bool tvseg_dialect_read(const struct tvseg_input *input, struct tvseg_dialect *dialect,
                        struct tvseg_error *error);

/* Splits the first lines of a file at the delimiter that they use.  A table of one column gets
 * a tab. */
struct tvseg_excerpt tvseg_dialect_split(const struct tvseg_dialect *dialect,
                                         struct tvseg_cell text);

#endif
