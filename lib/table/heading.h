/* The top of a table: which line names the columns, and where the rows start.
 *
 * Lines with words in the typed columns (body.h), above the first line without, are titles, the
 * header and units. */
#ifndef TVSEG_TABLE_HEADING_H
#define TVSEG_TABLE_HEADING_H

#include "base/names.h"
#include "table/dialect.h"

struct tvseg_heading {
    size_t width;             /* the number of columns */
    bool *typed;              /* for each column */
    struct tvseg_cell *names; /* for each column, empty where it has none; NULL without a header */
    struct tvseg_cell *former_names; /* others that they answer to, such as one line's; or NULL */
    size_t first_row;     /* among the excerpt's records; their count if there is no row */
    size_t top, header;   /* its first and last line among the records, or TVSEG_NONE */
    bool passes_lines;    /* a line that is not blank or a remark is neither header nor row */
    bool is_numbered;     /* the header is pandas' 0, 1, 2, which names nothing */
    bool may_be_numbered; /* there is none, but the first row might be that */
    bool is_ours;         /* one of our tools wrote the table */
    bool is_doubtful;     /* the header might as well be a row with a stray word */
};

/* Its arrays belong to the excerpt. */
struct tvseg_heading tvseg_heading_find(struct tvseg_excerpt *excerpt,
                                        const struct tvseg_dialect *dialect);

#endif
