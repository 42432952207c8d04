/* A table's columns: their names, what they hold, and lists of them as users type them. */
#ifndef TVSEG_TABLE_COLUMNS_H
#define TVSEG_TABLE_COLUMNS_H

#include "base/error.h"
#include "base/names.h"
#include "table/number.h"

/* Enough for a lag of every row of a year, by the hour, on ten columns. */
enum { TVSEG_MOST_COLUMNS = 100000 };

enum tvseg_role {
    TVSEG_ROLE_MEASURED, /* numbers with no other role */
    TVSEG_ROLE_TEXT,     /* words with no other role */
    TVSEG_ROLE_TIME,
    TVSEG_ROLE_KEY,      /* `series`, or named by --by */
    TVSEG_ROLE_LAG,      /* Y_lagN, of numbers or of words */
    TVSEG_ROLE_RESERVED, /* label, row, segment, state, an unnamed index; -w, --exposure */
};

struct tvseg_column {
    char *name;
    char *former;       /* another that it answers to, such as x_5 for tail_x; or NULL */
    const char *origin; /* with --each-column, the one that the current cell is from; or NULL */
    enum tvseg_role role;
    bool numeric;   /* judged from the first rows; one stray word doesn't change it */
    bool is_sparse; /* empty cells are expected, and get no note */
    size_t source;  /* for a lag: the column that it lags, or TVSEG_NONE if that is absent */
    size_t lag;
    struct tvseg_notation notation; /* in the file that is being read */
    const char *aside;              /* why the defaults leave it out, if a user might miss it */
};

struct tvseg_columns {
    struct tvseg_column *at;
    size_t count;
    size_t time;      /* or TVSEG_NONE */
    const char *file; /* the first file, for messages */
    bool is_melted;   /* by --each-column */
};

/* Indices of columns.  The caller frees `at`. */
struct tvseg_selection {
    size_t *at;
    size_t count;
};

/* The column of that name, or failing that the only one in another case; else TVSEG_NONE.  Former
 * names count too. */
size_t tvseg_columns_find(const struct tvseg_columns *columns, const char *name);

/* Reads a list such as "a,b,4-6,*_x".  An unknown column is bad usage, with a suggestion; `option`
 * ("-y") is for the message.  A column that is chosen by its former name takes that name, so that a
 * script finds it in the output. */
bool tvseg_columns_select(const struct tvseg_columns *columns, const char *list, const char *option,
                          struct tvseg_selection *selection, struct tvseg_error *error);

/* The same for an option that takes exactly one column. */
bool tvseg_columns_select_one(const struct tvseg_columns *columns, const char *name,
                              const char *option, size_t *column, struct tvseg_error *error);

size_t tvseg_columns_count_measured(const struct tvseg_columns *columns);

/* The measured columns.  Notes those that a user might miss; fails if there are none. */
bool tvseg_columns_measured(const struct tvseg_columns *columns, struct tvseg_selection *selection,
                            struct tvseg_notes *notes, struct tvseg_error *error);

/* For a name of the form Y_lagN, N, with the length of Y in `*source_length`; otherwise 0. */
size_t tvseg_lag_of(const char *name, size_t *source_length);

#endif
