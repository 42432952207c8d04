/* The first lines of a file, cut into records, from which its form is recognised. */
#ifndef TVSEG_TABLE_EXCERPT_H
#define TVSEG_TABLE_EXCERPT_H

#include "base/memory.h"
#include "table/number.h"

struct tvseg_record {
    const struct tvseg_cell *cells;
    size_t count;
    size_t filled;     /* cells up to the last that isn't empty; 0 for a blank row */
    const char *start; /* in the text */
    size_t line;       /* from 0 */
    bool is_remark;
};

struct tvseg_excerpt {
    struct tvseg_record *records;
    size_t count;
    char delimiter;
    size_t usual_count;   /* the commonest number of cells, above 1 if there is any such */
    size_t usual_records; /* how many have that number */
    size_t full_records;  /* how many are neither blank nor remarks */
    struct tvseg_pool pool;
};

/* `text` is whole lines of a source, and must outlive the excerpt.  A line with a stray quote is
 * one cell here, and an error when the rows are read. */
struct tvseg_excerpt tvseg_excerpt_split(struct tvseg_cell text, char delimiter);
void tvseg_excerpt_free(struct tvseg_excerpt *excerpt);

/* Neither blank nor a remark. */
bool tvseg_record_is_full(const struct tvseg_record *record);

/* Whether two records have the same cells, trailing separators aside. */
bool tvseg_record_equal(const struct tvseg_record *a, const struct tvseg_record *b);

/* Whether the line at `start` is a comment, a Markdown fence or rule, Excel's "sep=;", or filler.
 */
bool tvseg_is_remark(const char *start);

enum tvseg_kind { TVSEG_KIND_MISSING, TVSEG_KIND_NUMBER, TVSEG_KIND_DATE, TVSEG_KIND_WORD };

/* What a cell looks like by itself.  NaN and infinity count as numbers. */
enum tvseg_kind tvseg_kind_of(struct tvseg_cell cell, const struct tvseg_notation *notation);

#endif
