/* Numbers as people and spreadsheets write them, and the words for a missing one. */
#ifndef TVSEG_TABLE_NUMBER_H
#define TVSEG_TABLE_NUMBER_H

#include "base/text.h"
#include "table/cell.h"

enum { TVSEG_UNIT_BYTES = 16 };

/* How one column writes its numbers.  Zeroed, it reads plain ones. */
struct tvseg_notation {
    char mark;                   /* '.', ',', or 0 to let each cell show which */
    char unit[TVSEG_UNIT_BYTES]; /* of the values, such as "%", "$" or "ms", or "" */
    bool has_multiples;          /* the unit is none or one such as K, so 900 is 0.9K */
    const char *missing;         /* further words for a missing value, between commas, or NULL */
};

enum tvseg_reading {
    TVSEG_READ_NUMBER,
    TVSEG_READ_MISSING,
    TVSEG_READ_WORD,
    TVSEG_READ_INFINITE,
    TVSEG_READ_AMBIGUOUS, /* 1,234 where the mark is not known */
};

/* Sets `value` to a finite number, or else to NaN.  Beyond plain decimals it reads separators
 * between thousands, the Unicode minus, (1.5) and 1.5- as negative, and full-width digits.  A
 * number in another unit of the same quantity is converted to the notation's. */
enum tvseg_reading tvseg_number_read(struct tvseg_cell cell, const struct tvseg_notation *notation,
                                     double *value);

/* Appends the same digits, unless they are converted, as a plain decimal with a point.  False for
 * anything but a number. */
bool tvseg_number_spell(struct tvseg_cell cell, const struct tvseg_notation *notation,
                        struct tvseg_text *out);

/* Whether a cell among words is missing.  Fewer words mean that than among numbers, since "none"
 * or "-" may well be a class. */
bool tvseg_word_is_missing(struct tvseg_cell cell, const struct tvseg_notation *notation);

/* The currency before a cell's digits or the unit after them; empty if there is neither. */
struct tvseg_cell tvseg_number_unit(struct tvseg_cell cell);

#endif
