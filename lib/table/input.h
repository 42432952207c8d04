/* Where a table comes from, and what the user has said about its form. */
#ifndef TVSEG_TABLE_INPUT_H
#define TVSEG_TABLE_INPUT_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

/* What --each-column calls the values of every column. */
#define TVSEG_MELTED_NAME "value"

/* Zeroed, it is stdin with everything recognised from the text.  Options are as typed: the
 * reader checks them. */
struct tvseg_input {
    const char *const *paths; /* "-" is stdin, and so is an empty list */
    size_t path_count;
    const char *name;      /* --name: the series on stdin */
    const char *by;        /* --by COLS */
    const char *time;      /* -t COL, or "none" */
    const char *delimiter; /* --delimiter */
    const char *decimal;   /* --decimal */
    const char *missing;   /* --na WORD[,WORD…] */
    size_t skip;           /* --skip N: lines to drop from the top of each file */
    double rate;           /* --rate: rows a second, which overrules the time column; or 0 */
    const char *timed;     /* the name of an option that was given a duration, or NULL */
    bool each_column;
    const char *melted;  /* with it, the list of those columns, or NULL for the measured ones */
    const char **shared; /* … and lists of columns that have another use, such as weights */
    size_t shared_count;
    bool header, no_header;
    /* For a tool that runs unwatched.  The form is judged on the first few rows, however they
     * arrive; a row is one line; and a line that is none gets a note, and is passed over. */
    bool unattended;
    bool *is_empty; /* if not NULL, it is set when opening fails for want of rows */
    bool live; /* for a tool that answers row by row: when a stream pauses, go by what has come */
};

static inline bool tvseg_input_is_stdin(const struct tvseg_input *input)
{
    for (size_t i = 0; i < input->path_count; i++) {
        if (strcmp(input->paths[i], "-") == 0)
            return true;
    }
    return input->path_count == 0;
}

#endif
