#include "detect/readings.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "detect/clip.h"
#include "detect/redundancy.h"
#include "numeric/order.h"

/* Summing so many rows takes as long as a dozen joins, and their moments take a byte a row. */
enum { BLOCK_ROWS = 128 };

/* As a share of the range.  Finer detail is the rounding of whatever printed the numbers. */
static const double FINEST_DETAIL = 1e-6;

/* The same for readings that never flicker.  Their resolution is the least step between their
 * levels, which is no rounding error unless there are dozens of levels. */
static const double COARSEST_ROUNDING = 0.01;

struct preparation {
    const struct tvseg_design *design;
    struct tvseg_readings *readings;
    size_t strips;
    struct tvseg_texture *textures; /* columns × strips */
};

static void prepare_strip(void *context, size_t strip, size_t worker)
{
    (void)worker;
    const struct preparation *job = context;
    const struct tvseg_readings *readings = job->readings;
    size_t start = strip * TVSEG_CLIP_ROWS;
    size_t end = tvseg_fewer(start + TVSEG_CLIP_ROWS, readings->rows);
    for (size_t i = 0; i < readings->count; i++) {
        const struct tvseg_channel *column = &readings->columns[i];
        job->textures[i * job->strips + strip] =
            tvseg_clip_spikes(job->design, i, start, end, column->y);
        for (size_t row = start; row + BLOCK_ROWS <= end; row += BLOCK_ROWS)
            tvseg_run_of_rows(column->y, readings->weight, row, row + BLOCK_ROWS,
                              &column->blocks[row / BLOCK_ROWS]);
    }
}

static void set_scales(struct tvseg_channel *column, const struct tvseg_texture *textures,
                       size_t strips, double rounding)
{
    double *jitters = tvseg_alloc(strips, sizeof *jitters), low = INFINITY, high = -INFINITY;
    bool flickers = false;
    for (size_t strip = 0; strip < strips; strip++) {
        low = tvseg_min(low, textures[strip].low);
        high = tvseg_max(high, textures[strip].high);
        flickers |= textures[strip].flickers;
        jitters[strip] = textures[strip].jitter;
    }
    double range = high > low ? high - low : 1, jitter = gsl_stats_median(jitters, 1, strips);
    if (!flickers)
        rounding = tvseg_min(rounding, pow(COARSEST_ROUNDING * range, 2));
    column->floor = tvseg_max(rounding, pow(FINEST_DETAIL * range, 2));
    column->jitter = tvseg_max(jitter * jitter, column->floor);
    free(jitters);
}

/* Kish's scaling, w × Σw / Σw²: weights say which rows matter more, and add no evidence. */
static double *relative_weights(const struct tvseg_design *design)
{
    double *weight = tvseg_alloc(design->rows, sizeof *weight), largest = 0, sum = 0, squares = 0;
    for (size_t row = 0; row < design->rows; row++)
        largest = tvseg_max(design->weight[row], largest);
    for (size_t row = 0; row < design->rows; row++) {
        weight[row] = design->weight[row] > 0 ? design->weight[row] / largest : 0;
        sum += weight[row];
        squares += weight[row] * weight[row];
    }
    for (size_t row = 0; squares > 0 && row < design->rows; row++)
        weight[row] *= sum / squares;
    return weight;
}

void tvseg_readings_create(struct tvseg_readings *readings, const struct tvseg_design *design)
{
    size_t rows = design->rows, count = design->responses;
    *readings = (struct tvseg_readings){.rows = rows,
                                        .count = count,
                                        .columns = tvseg_alloc(count, sizeof *readings->columns),
                                        .weight = design->weight ? relative_weights(design) : NULL};
    for (size_t i = 0; i < count; i++) {
        struct tvseg_channel *column = &readings->columns[i];
        column->y = tvseg_resize(NULL, rows, sizeof *column->y);
        column->blocks = tvseg_resize(NULL, rows / BLOCK_ROWS, sizeof *column->blocks);
    }
    struct preparation job = {design, readings, (rows - 1) / TVSEG_CLIP_ROWS + 1, NULL};
    job.textures = tvseg_alloc(count * job.strips, sizeof *job.textures);
    tvseg_parallel_for(job.strips, prepare_strip, &job);
    for (size_t i = 0; i < count; i++)
        set_scales(&readings->columns[i], job.textures + i * job.strips, job.strips,
                   design->variance_floor[i]);
    free(job.textures);
    readings->redundancy = tvseg_redundancy(readings);
}

void tvseg_readings_free(struct tvseg_readings *readings)
{
    for (size_t i = 0; i < readings->count; i++) {
        free(readings->columns[i].y);
        free(readings->columns[i].blocks);
    }
    free(readings->columns);
    free(readings->weight);
}

static inline void sum_column(const struct tvseg_readings *readings, size_t column, size_t start,
                              size_t end, struct tvseg_run *run)
{
    const double *y = readings->columns[column].y;
    size_t first = tvseg_parts(start, BLOCK_ROWS), last = end / BLOCK_ROWS;
    tvseg_run_of_rows(y, readings->weight, start, first < last ? first * BLOCK_ROWS : end, run);
    if (first >= last)
        return;
    struct tvseg_run sum = *run, tail;
    for (size_t block = first; block < last; block++)
        tvseg_run_join(&sum, &readings->columns[column].blocks[block], &sum);
    tvseg_run_of_rows(y, readings->weight, last * BLOCK_ROWS, end, &tail);
    tvseg_run_join(&sum, &tail, run);
}

struct tvseg_run tvseg_readings_column_run(const struct tvseg_readings *readings, size_t column,
                                           size_t start, size_t end)
{
    struct tvseg_run run;
    sum_column(readings, column, start, end, &run);
    return run;
}

void tvseg_readings_run(const struct tvseg_readings *readings, size_t start, size_t end,
                        struct tvseg_run *runs)
{
    for (size_t i = 0; i < readings->count; i++)
        sum_column(readings, i, start, end, &runs[i]);
}

size_t tvseg_readings_next(const struct tvseg_readings *readings, size_t row, size_t limit)
{
    for (; row < limit; row++)
        for (size_t i = 0; i < readings->count; i++)
            if (!isnan(readings->columns[i].y[row]))
                return row;
    return row;
}

struct tvseg_run *tvseg_readings_room(const struct tvseg_readings *readings, size_t runs)
{
    return tvseg_resize(NULL, runs * readings->count, sizeof(struct tvseg_run));
}
