/* The columns that a model reads, and the regressors that it builds from them. */
#ifndef TVSEG_MARKOV_SCHEMA_H
#define TVSEG_MARKOV_SCHEMA_H

#include "base/error.h"
#include "base/memory.h"
#include "base/names.h"
#include "model/family.h"
#include "table/frame.h"

enum {
    TVSEG_MARKOV_MOST_LAG = 1000000, /* a decoder keeps this many rows of each series */
    TVSEG_MARKOV_MOST_WIDTH = 2000,  /* regressors and outputs: learning takes their cube in time */
};

/* A column of the data.  Its values are numbers, or indices into `classes` if it has any. */
struct tvseg_schema_variable {
    char *name;
    struct tvseg_names classes;
    struct tvseg_circle circle;
    char *coordinates[TVSEG_COORDINATES]; /* their names, for an angle */
};

/* A regressor: a variable `lag` rows ago, or a part of it as by tvseg_part_of. */
struct tvseg_schema_term {
    char *name; /* as in the segment table: X, X=CLASS, cos_X or sin_X, or so for X_lagN */
    size_t variable, lag;
    size_t part; /* TVSEG_NONE for a number */
};

/* Zeroed, it is empty. */
struct tvseg_schema {
    const struct tvseg_family *family;
    struct tvseg_schema_variable *variables; /* the responses, the inputs, and last any exposure */
    size_t variable_count;
    size_t responses;
    bool has_exposure;
    struct tvseg_schema_term *terms;
    size_t term_count; /* n, without the intercept, which every model has */
    size_t reach;      /* the longest lag */
};

/* The rows of a series, or the last few of them: variable v of row t is values[v][t & mask]. */
struct tvseg_history {
    double **values;
    size_t mask;
};

/* The index of the variable, or TVSEG_NONE. */
size_t tvseg_schema_find(const struct tvseg_schema *schema, const char *name);

/* The index of the variable, which is added if it is new. */
size_t tvseg_schema_add_variable(struct tvseg_schema *schema, const char *name);

/* Makes a variable an angle, before it has any terms. */
void tvseg_schema_set_circle(struct tvseg_schema *schema, size_t variable,
                             struct tvseg_circle circle);

/* Adds the terms for a variable at a lag, unless they are there: one for a number, two for an
 * angle, or one for each class but the first.  False if that passes a limit. */
bool tvseg_schema_add_regressor(struct tvseg_schema *schema, size_t variable, size_t lag,
                                struct tvseg_error *error);

/* False if the model would be too wide with `more` terms. */
bool tvseg_schema_has_room(const struct tvseg_schema *schema, size_t more,
                           struct tvseg_error *error);

static inline bool tvseg_schema_has_classes(const struct tvseg_schema *schema)
{
    return schema->family->distribution->load == TVSEG_LOAD_CLASSES;
}

/* p: the responses as a design has them, where a family for angles takes two for each. */
static inline size_t tvseg_schema_width(const struct tvseg_schema *schema)
{
    return schema->responses * tvseg_distribution_width(schema->family->distribution);
}

/* m: the classes of a categorical response, or else p. */
size_t tvseg_schema_outputs(const struct tvseg_schema *schema);
const char *tvseg_schema_output_name(const struct tvseg_schema *schema, size_t output);

/* Finds each variable's column by name. */
bool tvseg_schema_locate(const struct tvseg_schema *schema, const struct tvseg_columns *columns,
                         size_t *column_of, struct tvseg_error *error);

/* What a variable's column may hold. */
enum tvseg_load tvseg_schema_load(const struct tvseg_schema *schema, size_t variable);

/* Fills z with a row's n terms and then its p responses, NaN where missing or before the first
 * row.  Returns its exposure: 1 if the model has none, NaN unless it is positive. */
double tvseg_schema_row(const struct tvseg_schema *schema, const struct tvseg_history *history,
                        size_t row, double *z);

/* Whether the row has no response at all. */
bool tvseg_schema_is_blank(const struct tvseg_schema *schema, const struct tvseg_history *history,
                           size_t row);

void tvseg_schema_free(struct tvseg_schema *schema);

/* The index of a class, or NaN if the model has never seen it: then it counts as missing. */
double tvseg_schema_level(const struct tvseg_schema_variable *variable, const char *name,
                          size_t length);

/* Tells the user of such rows, if there were any. */
void tvseg_schema_note_unseen(const struct tvseg_schema_variable *variable, size_t rows,
                              struct tvseg_notes *notes);

/* A view of a whole series, given the columns that tvseg_schema_locate found. */
struct tvseg_history tvseg_history_of(const struct tvseg_schema *schema,
                                      const struct tvseg_series *series, const size_t *column_of,
                                      struct tvseg_pool *pool);

/* Room for one row and `reach` rows of its past. */
struct tvseg_history tvseg_history_create(const struct tvseg_schema *schema, size_t reach);
void tvseg_history_free(struct tvseg_history *history);

#endif
