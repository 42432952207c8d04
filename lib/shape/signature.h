/* A stretch of one column in three numbers for each octave of numeric/octave.h.  They say what its
 * rhythm and its wave are like, wherever in the cycle it starts, so that stretches of different
 * recordings can be compared.  Segment tables hold them as text, whose meaning must never change.
 */
#ifndef TVSEG_SHAPE_SIGNATURE_H
#define TVSEG_SHAPE_SIGNATURE_H

#include <stdbool.h>

#include "table/writer.h"

/* What stands before a response's name in the segment table's column of its signatures. */
#define TVSEG_SIGNATURE_PREFIX "shape_"

enum tvseg_trait {
    TVSEG_TRAIT_SWING, /* the size of the bends, in the column's units */
    TVSEG_TRAIT_RISE,  /* the skew of the steps */
    TVSEG_TRAIT_PEAK,  /* the skew of the bends */
    TVSEG_TRAITS,
};

/* For means of 1, 2, 4 … 4,096 rows. */
enum { TVSEG_MOST_OCTAVES = 13 };

struct tvseg_signature {
    size_t octaves;
    double at[TVSEG_MOST_OCTAVES][TVSEG_TRAITS];
};

/* How many octaves so many rows have: those whose bends fit twice, which may be none. */
size_t tvseg_signature_octaves(size_t rows);

/* `values` has NaN where one is missing, and room for rows + 1.  It is overwritten. */
struct tvseg_signature tvseg_signature_of(size_t rows, double *values);

/* One cell: "swing:rise:peak;swing:rise:peak…", finest first; or "NaN" for no octaves. */
void tvseg_signature_write(const struct tvseg_signature *signature, struct tvseg_writer *out);

/* False if the text is no signature.  Octaves past those that fit are passed over. */
bool tvseg_signature_parse(const char *text, struct tvseg_signature *signature);

#endif
