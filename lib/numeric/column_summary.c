#include "numeric/column_summary.h"

#include <float.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/size.h"

enum {
    CHUNK = 1 << 16, /* rows for one thread at a time */
    SAMPLE = 512,    /* in a longer series, neighbours show the resolution by themselves */
    SLOT_BITS = 12,  /* a hash table that the sample fills an eighth of */
};

/* Squares of these, summed over any series, are still normal doubles. */
static const double LARGEST = 1e140, SMALLEST = 1e-140;

/* Values this close, relative to their size, differ only by the rounding of some arithmetic. */
static const double ROUNDING = 8 * DBL_EPSILON;

/* For normal noise, σ over the median and over the mean of |y_t − y_{t−1}|. */
static const double PER_MEDIAN_GAP = 1.0483580825075305, PER_MEAN_GAP = 0.886226925452758;

struct gaps {
    double least; /* INFINITY if there is none */
    bool tied;
};

static struct gaps gaps_between_neighbours(const double *values, size_t count, struct gaps gaps)
{
    for (size_t i = 1; i < count; i++) {
        double gap = fabs(values[i] - values[i - 1]), rounding = ROUNDING * fabs(values[i]);
        gaps.tied |= gap <= rounding;
        if (gap < gaps.least && gap > rounding)
            gaps.least = gap;
    }
    return gaps;
}

/* The place of a value in a hash set, whose slots are 0 or number the `distinct` values from 1. */
static uint16_t *slot_for(uint16_t *slots, const double *distinct, double value)
{
    uint64_t key = 0;
    memcpy(&key, &value, sizeof key);
    const uint64_t golden = 0x9E3779B97F4A7C15U; /* 2⁶⁴/φ: Fibonacci hashing */
    size_t slot = (key * golden) >> (64 - SLOT_BITS);
    while (slots[slot] != 0 && distinct[slots[slot] - 1] != value)
        slot = (slot + 1) % (1U << SLOT_BITS);
    return &slots[slot];
}

/* Sorting is most of the cost for a short series, so it waits until a tie makes it matter. */
static struct gaps gaps_in_sample(const double *values, size_t count, struct gaps gaps)
{
    uint16_t slots[1U << SLOT_BITS] = {0}, kept = 0;
    double distinct[SAMPLE];
    size_t taken = tvseg_fewer(count, SAMPLE), first = (count - taken) / 2;
    for (size_t i = first; i < first + taken; i++) {
        if (isnan(values[i]))
            continue;
        uint16_t *slot = slot_for(slots, distinct, values[i]);
        if (*slot == 0) {
            distinct[kept++] = values[i];
            *slot = kept;
        } else {
            gaps.tied = true;
        }
    }
    if (!gaps.tied)
        return gaps;
    gsl_sort(distinct, 1, kept);
    return gaps_between_neighbours(distinct, kept, gaps);
}

struct chunks {
    const double *values;
    size_t count;
    struct chunk {
        struct tvseg_moments moments;
        struct gaps gaps;
    } * at;
};

static void summarise_chunk(void *context, size_t index, size_t worker)
{
    (void)worker;
    const struct chunks *chunks = context;
    const double *values = chunks->values + index * CHUNK;
    size_t left = chunks->count - index * CHUNK;
    chunks->at[index].moments = tvseg_moments_of(values, tvseg_fewer(left, CHUNK));
    chunks->at[index].gaps = gaps_between_neighbours(values, tvseg_fewer(left, CHUNK + 1),
                                                     (struct gaps){.least = INFINITY});
}

struct tvseg_column_summary tvseg_summarise_column(const double *values, size_t count)
{
    size_t chunk_count = tvseg_parts(count, CHUNK);
    struct chunks chunks = {values, count, tvseg_alloc(chunk_count, sizeof *chunks.at)};
    tvseg_parallel_for(chunk_count, summarise_chunk, &chunks);
    struct tvseg_moments moments = {.mean = NAN};
    struct gaps gaps = {.least = INFINITY};
    for (size_t i = 0; i < chunk_count; i++) {
        moments = tvseg_moments_join(moments, chunks.at[i].moments);
        gaps.least = fmin(gaps.least, chunks.at[i].gaps.least);
        gaps.tied |= chunks.at[i].gaps.tied;
    }
    free(chunks.at);
    gaps = gaps_in_sample(values, count, gaps);

    bool varies = isfinite(gaps.least);
    double sd = tvseg_moments_sd(moments);
    return (struct tvseg_column_summary){
        .moments = moments,
        .resolution = gaps.tied && varies ? gaps.least : 0,
        .in_range =
            moments.count == 0 || (fabs(moments.mean) + sd < LARGEST && (!varies || sd > SMALLEST)),
    };
}

double tvseg_noise_scale(const double *values, size_t count)
{
    double *gaps = tvseg_resize(NULL, count, sizeof *gaps);
    size_t gap_count = 0;
    double last = NAN;
    for (size_t i = 0; i < count; i++) {
        if (isnan(values[i]))
            continue;
        if (!isnan(last))
            gaps[gap_count++] = fabs(values[i] - last);
        last = values[i];
    }
    double scale = PER_MEDIAN_GAP * gsl_stats_median(gaps, 1, gap_count);
    if (!(scale > 0))
        scale = PER_MEAN_GAP * tvseg_moments_of(gaps, gap_count).mean;
    free(gaps);
    return scale > 0 ? scale : 1;
}
