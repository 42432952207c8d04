/* One table of options drives a tool's parsing, its --help and its shell completions. */
#ifndef TVSEG_CLI_OPTIONS_H
#define TVSEG_CLI_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "table/timespan.h"

/* Words from the command line, which still owns them. */
struct tvseg_words {
    const char **words;
    size_t count, capacity;
};

/* A table ends with {0}.  Exactly one target is set, and keeps its value if the option is absent:
 *     {'p', "order", "P", "add lags 1 to P", .count = &order, .least = 1}                     */
struct tvseg_option {
    char letter;          /* or 0 */
    const char *name;     /* the long form, without dashes */
    const char *argument; /* its name in the help, or NULL for a flag; FILE completes as a path,
                           * and COL or COLS tells --each-column that it names columns */
    const char *help;     /* lower case, at most 52 columns */

    bool *flag;
    const char **text;
    struct tvseg_words *list;    /* text that may be repeated */
    size_t *count;               /* a whole number */
    double *number;              /* a finite one */
    struct tvseg_timespan *span; /* a count of rows, or a duration */
    int *choice; /* an index into `choices`; beside a span, that plus 1, or else 0 */

    const char *const *choices; /* ends with NULL; for text, they only complete it */
    double least, most;         /* bounds on a count, rows or number; a `most` of 0 means none */
    bool positive;              /* the number may not be 0 either */

    /* Set by the parser. */
    const char *given;     /* the last value, "" for a flag, or NULL if the option is absent */
    const char *overruled; /* an earlier value that differs, or NULL */
};

/* Sets the targets of the options in argv[1…], and collects the other words in `operands`. */
bool tvseg_options_parse(struct tvseg_option *options, int argc, char **argv,
                         struct tvseg_words *operands, struct tvseg_error *error);

#endif
