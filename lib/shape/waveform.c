#include "shape/waveform.h"

#include <gsl/gsl_rng.h>
#include <gsl/gsl_sort_double.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/size.h"
#include "numeric/moments.h"
#include "numeric/vector.h"
#include "shape/gaps.h"

/* More columns are added into so many, with random signs, which keeps distances on average. */
enum { MOST_COLUMNS = 16 };

/* Equal windows must not all link to the same one.  So much noise, in standard deviations, breaks
 * their ties in single precision. */
static const double DITHER = 0.001;

/* Marks the rows in the column's long gaps, and counts those that were not yet marked. */
static size_t mark_gaps(const struct tvseg_design *design, size_t column, bool *lost)
{
    size_t marked = 0, start = 0;
    for (size_t row = 0; row <= design->rows; row++) {
        if (row < design->rows && isnan(tvseg_design_y(design, row)[column]))
            continue;
        bool unbridged = row - start > TVSEG_LONGEST_BRIDGE || row - start == design->rows;
        for (; unbridged && start < row; start++) {
            marked += !lost[start];
            lost[start] = true;
        }
        start = row + 1;
    }
    return marked;
}

/* S / (S + V), for the sums S of squared steps and V of squared deviations.  It lies between 0 and
 * 1, whatever the units. */
static double roughness_of(const struct tvseg_design *design, size_t column, double *x)
{
    double steps = 0;
    for (size_t t = 0; t < design->rows; t++) {
        x[t] = tvseg_design_y(design, t)[column];
        steps += t > 0 && !isnan(x[t] - x[t - 1]) ? pow(x[t] - x[t - 1], 2) : 0;
    }
    return steps > 0 ? steps / (steps + tvseg_moments_of(x, design->rows).squares) : 0;
}

/* Orders the columns by their gaps and then their roughness, so that the dither and the random
 * signs don't depend on the input's order.  Returns how many of the first columns to use, so as to
 * keep the most values. */
static size_t choose_columns(const struct tvseg_design *design, size_t *order, bool *lost,
                             double *x)
{
    size_t columns = design->responses, rows = design->rows, best = 0, most = 0;
    double *gaps = tvseg_alloc(columns, sizeof *gaps);
    for (size_t j = 0; j < columns; j++) {
        memset(lost, 0, rows * sizeof *lost);
        gaps[j] = (double)mark_gaps(design, j, lost) + roughness_of(design, j, x);
    }
    gsl_sort_index(order, gaps, 1, columns);
    free(gaps);
    memset(lost, 0, rows * sizeof *lost);
    for (size_t j = 0; j < columns; j++) {
        rows -= mark_gaps(design, order[j], lost);
        if (rows * (j + 1) > most) {
            most = rows * (j + 1);
            best = j + 1;
        }
    }
    memset(lost, 0, design->rows * sizeof *lost);
    for (size_t j = 0; j < best; j++)
        mark_gaps(design, order[j], lost);
    return best;
}

/* The column is flipped if its skewness is negative, so that its sign in the input doesn't
 * matter. */
static void add_standardised(size_t rows, const double *x, double sign, float *sum)
{
    double mean = tvseg_sum(rows, x) / (double)rows, squares = 0, cubes = 0;
    for (size_t t = 0; t < rows; t++) {
        double deviation = x[t] - mean;
        squares += deviation * deviation;
        cubes += deviation * deviation * deviation;
    }
    double factor = squares > 0 ? (cubes < 0 ? -sign : sign) / sqrt(squares / (double)rows) : 0;
    for (size_t t = 0; t < rows; t++)
        sum[t] += (float)((x[t] - mean) * factor);
}

static void list_rows(struct tvseg_waveform *signal, size_t rows, const bool *lost)
{
    for (size_t row = 0; row < rows; row++)
        signal->rows += !lost[row];
    if (signal->rows == rows)
        return;
    signal->source = tvseg_alloc(signal->rows, sizeof *signal->source);
    for (size_t row = 0, kept = 0; row < rows; row++)
        if (!lost[row])
            signal->source[kept++] = row;
}

void tvseg_waveform_create(struct tvseg_waveform *signal, const struct tvseg_design *design)
{
    size_t *order = tvseg_alloc(design->responses, sizeof *order);
    bool *lost = tvseg_alloc(design->rows, sizeof *lost);
    double *x = tvseg_alloc(design->rows, sizeof *x);
    size_t columns = choose_columns(design, order, lost, x);
    *signal = (struct tvseg_waveform){.columns = tvseg_fewer(columns, MOST_COLUMNS)};
    list_rows(signal, design->rows, lost);
    free(lost);

    size_t rows = signal->rows;
    gsl_rng *random = gsl_rng_alloc(gsl_rng_taus2);
    signal->values = tvseg_alloc(rows * signal->columns, sizeof *signal->values);
    for (size_t i = 0; i < rows * signal->columns; i++)
        signal->values[i] = (float)(DITHER * sqrt(12) * (gsl_rng_uniform(random) - 0.5));
    for (size_t j = 0; j < columns; j++) {
        for (size_t t = 0; t < design->rows; t++)
            x[t] = tvseg_design_y(design, t)[order[j]];
        tvseg_gaps_bridge(design->rows, x);
        for (size_t t = 0; t < rows; t++)
            x[t] = x[tvseg_waveform_source(signal, t)];
        double sign = j >= MOST_COLUMNS && gsl_rng_uniform_int(random, 2) ? -1 : 1;
        add_standardised(rows, x, sign, signal->values + j % MOST_COLUMNS * rows);
    }
    gsl_rng_free(random);
    free(x);
    free(order);
}

void tvseg_waveform_free(struct tvseg_waveform *signal)
{
    free(signal->values);
    free(signal->source);
}
