/* What the first rows show about each column: what it holds, and how it writes numbers. */
#ifndef TVSEG_TABLE_SURVEY_H
#define TVSEG_TABLE_SURVEY_H

#include "table/dialect.h"

struct tvseg_survey {
    size_t numbers, dates, words; /* cells of each kind; NaN is none of them */
    size_t spelled_missing;       /* missing, but not empty */
    bool has_nan;

    struct tvseg_notation notation;
    struct tvseg_cell doubtful; /* a cell such as 1,234 that nothing explains, or empty */
    struct tvseg_cell grouped;  /* one that was taken for thousands on a guess, or empty */

    /* How the numbers run. */
    size_t rises, falls;
    bool is_whole, has_even_steps;
    double first;
};

/* Fills in `width` surveys from rows of at least that many cells. */
void tvseg_survey_columns(const struct tvseg_record *rows, size_t count, size_t width,
                          char delimiter, const struct tvseg_dialect *dialect,
                          struct tvseg_survey *surveys);

/* Numbers unless most cells are something else, so that a stray word is an error later on. */
bool tvseg_survey_is_numeric(const struct tvseg_survey *survey);
bool tvseg_survey_is_dates(const struct tvseg_survey *survey);

/* Whether no cell has a value. */
bool tvseg_survey_is_void(const struct tvseg_survey *survey);

#endif
