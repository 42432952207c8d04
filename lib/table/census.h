/* What the first rows show about each column: what it holds, and how it writes numbers. */
#ifndef TVSEG_TABLE_CENSUS_H
#define TVSEG_TABLE_CENSUS_H

#include "table/dialect.h"

/* Fewer cells than this are no pattern. */
enum { TVSEG_LEAST_PATTERN = 3 };

/* The records of an excerpt that are rows.  Each has at least `width` cells. */
struct tvseg_rows {
    struct tvseg_record *at;
    size_t count, width;
    char delimiter;
    bool are_all; /* that the file has */
    bool is_ours; /* one of our tools wrote them */
};

struct tvseg_census {
    size_t numbers, dates, words; /* cells of each kind; NaN is none of them */
    size_t spelled_missing;       /* missing, but not empty */
    bool has_nan;

    struct tvseg_notation notation;
    struct tvseg_cell doubtful;  /* a cell such as 1,234 that nothing explains, or empty */
    struct tvseg_cell guessed;   /* one whose reading deserves a note, or empty */
    struct tvseg_cell converted; /* one in another unit than the notation's, or empty */

    /* How the numbers run. */
    size_t rises, falls;
    bool is_whole, has_even_steps;
    double first, sum, largest; /* the last in absolute value */
    size_t empty;               /* cells with no text */
};

/* Fills in a census for each column.  `stated` is what the options say. */
void tvseg_census_take(const struct tvseg_rows *rows, const struct tvseg_notation *stated,
                       struct tvseg_census *censuses);

/* Numbers unless most cells are something else, so that a stray word is an error later on. */
bool tvseg_census_is_numeric(const struct tvseg_census *census);
bool tvseg_census_is_dates(const struct tvseg_census *census);

/* Time may repeat, and start again with each series; or the file has the latest row first. */
bool tvseg_census_is_ordered(const struct tvseg_census *census);

/* Whether no cell has a value. */
bool tvseg_census_is_void(const struct tvseg_census *census);

#endif
