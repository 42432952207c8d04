/* A file's form, as recognised from its first lines, and which of its later lines are rows. */
#ifndef TVSEG_TABLE_LAYOUT_H
#define TVSEG_TABLE_LAYOUT_H

#include "table/census.h"
#include "table/heading.h"
#include "table/stamp.h"

struct tvseg_layout {
    struct tvseg_excerpt excerpt; /* the records' `start` is valid only as long as the text is */
    struct tvseg_heading heading;
    struct tvseg_census *censuses; /* for each column */
    struct tvseg_rows sample;      /* the rows that those were taken from */
    size_t rows;                   /* in the excerpt, with empty and ragged ones */
    size_t heading_bytes, heading_lines;

    size_t probe;          /* a column in which only a row starts with a number, or TVSEG_NONE */
    bool keeps_blank;      /* a blank line is a missing value */
    bool keeps_separators; /* a line of bare separators is a row of missing values */
    bool may_end_in_total;
    bool has_all_rows; /* the excerpt is the whole file */
    const struct tvseg_notation *notation;
};

/* `text` is the first whole lines of a source, or if `is_all`, the whole of it. */
struct tvseg_layout tvseg_layout_find(struct tvseg_cell text, bool is_all,
                                      const struct tvseg_dialect *dialect);
void tvseg_layout_free(struct tvseg_layout *layout);

/* Whether more lines would add nothing: there are rows, and each column has shown its kind. */
bool tvseg_layout_is_settled(const struct tvseg_layout *layout);

/* How a column of that name writes its times, as far as the excerpt shows. */
struct tvseg_stamps tvseg_layout_stamps(const struct tvseg_layout *layout, size_t column,
                                        const char *name);

enum tvseg_line_kind {
    TVSEG_LINE_ROW,
    TVSEG_LINE_EMPTY_ROW,
    TVSEG_LINE_PASSED, /* blank, a remark, or a line of the heading again */
    TVSEG_LINE_RAGGED,
    TVSEG_LINE_OTHER_HEADER,
};

/* What a record below the heading is.  Its `line` is not used. */
enum tvseg_line_kind tvseg_layout_classify(const struct tvseg_layout *layout,
                                           const struct tvseg_record *record);

/* Whether a record is no row if nothing follows it but blank lines and remarks. */
bool tvseg_layout_is_footer(const struct tvseg_layout *layout, const struct tvseg_record *record);

#endif
