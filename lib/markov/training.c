#include "markov/training.h"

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

void tvseg_visits_add(struct tvseg_visits *visits, struct tvseg_visit visit)
{
    struct tvseg_visit *last = visits->count > 0 ? &visits->at[visits->count - 1] : NULL;
    if (last && last->state == visit.state && tvseg_visits_meet(last, &visit)) {
        last->end = visit.end;
    } else if (visit.state != TVSEG_NONE) {
        visits->at = tvseg_grow(visits->at, &visits->capacity, visits->count + 1, sizeof visit);
        visits->at[visits->count++] = visit;
    }
}

static double *row_of(const struct tvseg_training *training, size_t row)
{
    return training->z + row * training->width;
}

static size_t count_missing(size_t count, const double *values)
{
    return count - tvseg_count_present(count, values);
}

/* Appends the visit's rows that have a weight and an exposure, but for the first `skipped`. */
static void append_visit(const struct tvseg_schema *schema, const struct tvseg_visit *visit,
                         size_t skipped, struct tvseg_training *training)
{
    for (size_t t = visit->start + skipped; t < visit->end; t++) {
        size_t row = training->rows;
        training->exposure[row] =
            tvseg_schema_row(schema, &visit->history, t, row_of(training, row));
        training->weight[row] = visit->weight ? visit->weight[t] : 1;
        training->rows += training->weight[row] > 0 && training->exposure[row] > 0;
    }
}

/* The lags of a visit's first row are another state's, and if it started afresh they mislead. */
static void append_state(const struct tvseg_schema *schema, const struct tvseg_visit *visits,
                         size_t count, size_t state, struct tvseg_training *training)
{
    size_t rows = 0, own = 0;
    for (size_t i = 0; i < count; i++) {
        own += visits[i].state == state;
        rows += visits[i].state == state ? visits[i].end - visits[i].start : 0;
    }
    size_t skipped = schema->reach > 0 && rows >= LONG_VISIT * own;
    for (size_t i = 0; i < count; i++)
        if (visits[i].state == state)
            append_visit(schema, &visits[i], skipped, training);
}

/* Drops what it can of the rows from `first` on: all that lack a value, or else those that lack
 * every response, or else none. */
static void prune(const struct tvseg_schema *schema, struct tvseg_training *training, size_t first)
{
    size_t n = schema->term_count, p = training->width - n, complete = 0, answered = 0,
           kept = first;
    for (size_t row = first; row < training->rows; row++) {
        complete += count_missing(n + p, row_of(training, row)) == 0;
        answered += count_missing(p, row_of(training, row) + n) < p;
    }
    bool strict = (double)complete >= ENOUGH_SHARE * (double)answered ||
                  complete >= ENOUGH_PER_COLUMN * (n + p);
    if (answered == 0)
        return;
    for (size_t row = first; row < training->rows; row++) {
        const double *z = row_of(training, row);
        if (strict ? count_missing(n + p, z) > 0 : count_missing(p, z + n) == p)
            continue;
        memmove(row_of(training, kept), z, training->width * sizeof *z);
        training->weight[kept] = training->weight[row];
        training->exposure[kept++] = training->exposure[row];
    }
    training->rows = kept;
}

/* Fills a column's gaps among these rows with its values there, in turn, which keeps its mean and
 * its spread.  False if it has none. */
static bool fill_gaps(struct tvseg_training *training, size_t column, size_t first, size_t end,
                      double *donors)
{
    size_t count = 0, used = 0;
    for (size_t row = first; row < end; row++)
        if (!isnan(row_of(training, row)[column]))
            donors[count++] = row_of(training, row)[column];
    if (count == 0)
        return false;
    for (size_t row = first; row < end && count < end - first; row++)
        if (isnan(row_of(training, row)[column]))
            row_of(training, row)[column] = donors[used++ % count];
    return true;
}

static bool complete_column(struct tvseg_training *training, size_t column)
{
    double *donors = tvseg_alloc(training->rows, sizeof *donors);
    bool whole = true;
    for (size_t k = 0; k < training->states; k++)
        whole &= fill_gaps(training, column, training->first[k], training->first[k + 1], donors);
    whole = whole || fill_gaps(training, column, 0, training->rows, donors);
    free(donors);
    return whole;
}

/* Moves each angle by whole turns, to lie nearest to its state's mean. */
static void unwrap(struct tvseg_training *training, size_t column, struct tvseg_circle circle)
{
    if (!tvseg_is_angle(circle))
        return;
    double *angles = tvseg_alloc(training->rows, sizeof *angles);
    for (size_t row = 0; row < training->rows; row++)
        angles[row] = row_of(training, row)[column];
    for (size_t k = 0; k < training->states; k++) {
        size_t first = training->first[k], end = training->first[k + 1];
        double mean = tvseg_circle_moments(circle, angles + first, end - first).mean;
        for (size_t row = first; row < end; row++)
            row_of(training, row)[column] = tvseg_circle_near(circle, angles[row], mean);
    }
    free(angles);
}

/* The scale is the mean absolute deviation, which can't overflow as squares might. */
static void standardise(struct tvseg_training *training, size_t column)
{
    double origin = training->z[column], shift = 0, scale = 0;
    for (size_t row = 0; row < training->rows; row++)
        shift += row_of(training, row)[column] - origin;
    double centre = origin + shift / (double)training->rows;
    for (size_t row = 0; row < training->rows; row++)
        scale += fabs(row_of(training, row)[column] - centre);
    scale /= (double)training->rows;
    for (size_t row = 0; row < training->rows; row++) {
        double *value = &row_of(training, row)[column];
        *value = scale > 0 ? (*value - centre) / scale : 0;
    }
    training->centre[column] = centre;
    training->scale[column] = scale;
}

static bool finish_columns(const struct tvseg_schema *schema, struct tvseg_training *training,
                           struct tvseg_error *error)
{
    const struct tvseg_distribution *distribution = schema->family->distribution;
    size_t n = schema->term_count;
    for (size_t i = 0; i < training->width; i++) {
        /* The responses go first, so that a fault is blamed on one of them and not on its lag. */
        size_t column = (n + i) % training->width;
        const char *name =
            column < n
                ? schema->terms[column].name
                : schema->variables[(column - n) / tvseg_distribution_width(distribution)].name;
        if (!complete_column(training, column))
            return TVSEG_FAIL(error, "\"%s\" has no values to learn from", name);
        training->scale[column] = 1;
        if (column >= n && distribution->additive)
            unwrap(training, column, schema->variables[column - n].circle);
        if (column < n || distribution->additive)
            standardise(training, column);
        if (!isfinite(training->scale[column]))
            return TVSEG_FAIL(error, "the values of \"%s\" are too large to add up", name);
    }
    double total = 0;
    for (size_t row = 0; row < training->rows; row++)
        total += training->weight[row];
    tvseg_scale(training->rows, (double)training->rows / total, training->weight);
    return true;
}

bool tvseg_training_gather(const struct tvseg_markov *model, const struct tvseg_visit *visits,
                           size_t count, struct tvseg_training *training, struct tvseg_error *error)
{
    const struct tvseg_schema *schema = &model->schema;
    size_t rows = 0, width = schema->term_count + tvseg_schema_width(schema);
    for (size_t i = 0; i < count; i++)
        rows += visits[i].end - visits[i].start;
    *training =
        (struct tvseg_training){.schema = schema, .states = model->state_count, .width = width};
    training->first = tvseg_pool_alloc(&training->pool, training->states + 1, sizeof(size_t));
    training->z = tvseg_pool_doubles(&training->pool, rows * width);
    training->weight = tvseg_pool_doubles(&training->pool, rows);
    training->exposure = tvseg_pool_doubles(&training->pool, rows);
    training->centre = tvseg_pool_doubles(&training->pool, width);
    training->scale = tvseg_pool_doubles(&training->pool, width);
    for (size_t k = 0; k < training->states; k++) {
        append_state(schema, visits, count, k, training);
        prune(schema, training, training->first[k]);
        if (training->rows == training->first[k])
            return TVSEG_FAIL(error, "state %zu has no row with a positive weight and exposure",
                              model->states[k].number);
        training->first[k + 1] = training->rows;
    }
    return finish_columns(schema, training, error);
}

void tvseg_training_free(struct tvseg_training *training)
{
    tvseg_pool_free(&training->pool);
}
