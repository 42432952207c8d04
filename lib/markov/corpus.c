#include "markov/corpus.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "numeric/vector.h"

/* Filled gaps weaken correlations, so a state does without its incomplete rows if this share of
 * its rows is complete, or this many for each column. */
static const double ENOUGH_SHARE = 0.25;
enum { ENOUGH_PER_COLUMN = 20 };

/* A state whose visits average so many rows can spare the first of each. */
enum { LONG_VISIT = 4 };

static double *row_of(const struct tvseg_corpus *corpus, size_t row)
{
    return corpus->z + row * corpus->width;
}

static size_t count_missing(size_t count, const double *values)
{
    size_t missing = 0;
    for (size_t i = 0; i < count; i++)
        missing += isnan(values[i]) ? 1 : 0;
    return missing;
}

/* Appends the stay's rows that have a weight and an exposure, but for the first `skipped`. */
static void append_stay(const struct tvseg_schema *schema, const struct tvseg_stay *stay,
                        size_t skipped, struct tvseg_corpus *corpus)
{
    for (size_t t = stay->start + skipped; t < stay->end; t++) {
        size_t row = corpus->rows;
        corpus->exposure[row] = tvseg_schema_row(schema, &stay->history, t, row_of(corpus, row));
        corpus->weight[row] = stay->weight ? stay->weight[t] : 1;
        corpus->rows += corpus->weight[row] > 0 && corpus->exposure[row] > 0;
    }
}

/* The lags of a visit's first row are another state's, and if it started afresh they mislead. */
static void append_state(const struct tvseg_schema *schema, const struct tvseg_stay *stays,
                         size_t count, size_t state, struct tvseg_corpus *corpus)
{
    size_t rows = 0, visits = 0;
    for (size_t i = 0; i < count; i++) {
        visits += stays[i].state == state;
        rows += stays[i].state == state ? stays[i].end - stays[i].start : 0;
    }
    size_t skipped = schema->reach > 0 && rows >= LONG_VISIT * visits;
    for (size_t i = 0; i < count; i++)
        if (stays[i].state == state)
            append_stay(schema, &stays[i], skipped, corpus);
}

/* Drops what it can of the rows from `first` on: all that lack a value, or else those that lack
 * every response, or else none. */
static void prune(const struct tvseg_schema *schema, struct tvseg_corpus *corpus, size_t first)
{
    size_t n = schema->term_count, p = schema->responses, complete = 0, answered = 0, kept = first;
    for (size_t row = first; row < corpus->rows; row++) {
        complete += count_missing(n + p, row_of(corpus, row)) == 0;
        answered += count_missing(p, row_of(corpus, row) + n) < p;
    }
    bool strict = (double)complete >= ENOUGH_SHARE * (double)answered ||
                  complete >= ENOUGH_PER_COLUMN * (n + p);
    if (answered == 0)
        return;
    for (size_t row = first; row < corpus->rows; row++) {
        const double *z = row_of(corpus, row);
        if (strict ? count_missing(n + p, z) > 0 : count_missing(p, z + n) == p)
            continue;
        memmove(row_of(corpus, kept), z, corpus->width * sizeof *z);
        corpus->weight[kept] = corpus->weight[row];
        corpus->exposure[kept++] = corpus->exposure[row];
    }
    corpus->rows = kept;
}

/* Fills a column's gaps among these rows with its values there, in turn, which keeps its mean and
 * its spread.  False if it has none. */
static bool fill_gaps(struct tvseg_corpus *corpus, size_t column, size_t first, size_t end,
                      double *donors)
{
    size_t count = 0, used = 0;
    for (size_t row = first; row < end; row++)
        if (!isnan(row_of(corpus, row)[column]))
            donors[count++] = row_of(corpus, row)[column];
    if (count == 0)
        return false;
    for (size_t row = first; row < end && count < end - first; row++)
        if (isnan(row_of(corpus, row)[column]))
            row_of(corpus, row)[column] = donors[used++ % count];
    return true;
}

static bool complete_column(struct tvseg_corpus *corpus, size_t column)
{
    double *donors = tvseg_alloc(corpus->rows, sizeof *donors);
    bool whole = true;
    for (size_t k = 0; k < corpus->states; k++)
        whole &= fill_gaps(corpus, column, corpus->first[k], corpus->first[k + 1], donors);
    whole = whole || fill_gaps(corpus, column, 0, corpus->rows, donors);
    free(donors);
    return whole;
}

/* The scale is the mean absolute deviation, which can't overflow as squares might. */
static void standardise(struct tvseg_corpus *corpus, size_t column)
{
    double origin = corpus->z[column], shift = 0, scale = 0;
    for (size_t row = 0; row < corpus->rows; row++)
        shift += row_of(corpus, row)[column] - origin;
    double centre = origin + shift / (double)corpus->rows;
    for (size_t row = 0; row < corpus->rows; row++)
        scale += fabs(row_of(corpus, row)[column] - centre);
    scale /= (double)corpus->rows;
    for (size_t row = 0; row < corpus->rows; row++) {
        double *value = &row_of(corpus, row)[column];
        *value = scale > 0 ? (*value - centre) / scale : 0;
    }
    corpus->centre[column] = centre;
    corpus->scale[column] = scale;
}

static bool finish_columns(const struct tvseg_schema *schema, struct tvseg_corpus *corpus,
                           struct tvseg_error *error)
{
    size_t n = schema->term_count;
    for (size_t column = 0; column < corpus->width; column++) {
        const char *name =
            column < n ? schema->terms[column].name : schema->variables[column - n].name;
        if (!complete_column(corpus, column))
            return TVSEG_FAIL(error, "\"%s\" has no values to learn from", name);
        corpus->scale[column] = 1;
        if (column < n || schema->family->response == TVSEG_RESPONSE_REAL)
            standardise(corpus, column);
        if (!isfinite(corpus->scale[column]))
            return TVSEG_FAIL(error, "the values of \"%s\" are too large to add up", name);
    }
    double total = 0;
    for (size_t row = 0; row < corpus->rows; row++)
        total += corpus->weight[row];
    tvseg_scale(corpus->rows, (double)corpus->rows / total, corpus->weight);
    return true;
}

bool tvseg_corpus_gather(const struct tvseg_markov *model, const struct tvseg_stay *stays,
                         size_t count, struct tvseg_corpus *corpus, struct tvseg_error *error)
{
    const struct tvseg_schema *schema = &model->schema;
    size_t rows = 0, width = schema->term_count + schema->responses;
    for (size_t i = 0; i < count; i++)
        rows += stays[i].end - stays[i].start;
    *corpus = (struct tvseg_corpus){.states = model->state_count, .width = width};
    corpus->first = tvseg_pool_alloc(&corpus->pool, corpus->states + 1, sizeof(size_t));
    corpus->z = tvseg_pool_doubles(&corpus->pool, rows * width);
    corpus->weight = tvseg_pool_doubles(&corpus->pool, rows);
    corpus->exposure = tvseg_pool_doubles(&corpus->pool, rows);
    corpus->centre = tvseg_pool_doubles(&corpus->pool, width);
    corpus->scale = tvseg_pool_doubles(&corpus->pool, width);
    for (size_t k = 0; k < corpus->states; k++) {
        append_state(schema, stays, count, k, corpus);
        prune(schema, corpus, corpus->first[k]);
        if (corpus->rows == corpus->first[k])
            return TVSEG_FAIL(error, "state %zu has no row with a positive weight and exposure",
                              model->states[k].number);
        corpus->first[k + 1] = corpus->rows;
    }
    return finish_columns(schema, corpus, error);
}

void tvseg_corpus_free(struct tvseg_corpus *corpus)
{
    tvseg_pool_free(&corpus->pool);
}
