#include "solve/scan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "numeric/order.h"
#include "solve/certificate.h"

/* One split for each segment would peel a periodic series one period at a time.  So a segment is
 * scanned in parts, and every separate excursion of ‖g‖ beyond its bound gets a split. */
enum { USUAL_PARTS = 8, LEAST_PART_ROWS = 16 };

/* A scan cuts a segment into at most so many parts, so the scans grow with log T. A long segment
 * gets one more part for each LONG_PART_ROWS: beside reading those, a needless split costs
 * little. */
enum { LONG_PART_ROWS = 4096, MOST_PARTS = 64 };

/* An excursion much lower than the segment's highest tends to vanish once that one is split. */
static const double LEAST_SHARE = 0.5;

/* With an excess of this many times λ a segment needs many splits, and every high part gets one. */
static const double COARSE_EXCESS = 5;

struct scan {
    const struct tvseg_chain *chain;
    double threshold;
    bool skips;     /* the segments with a margin */
    double *sums;   /* g at the start of each segment, which the scan moves to its end */
    double *worst;  /* for each segment; NaN until it is scanned */
    size_t *places; /* for each segment, room for one in each part; 0 where unused */
};

static size_t count_parts(size_t rows)
{
    size_t usual = tvseg_fewer(1 + rows / LEAST_PART_ROWS, USUAL_PARTS);
    return tvseg_fewer(usual + rows / LONG_PART_ROWS, MOST_PARTS);
}

/* At least the number of parts in the segments before k. */
static size_t first_place(const struct tvseg_chain *chain, size_t k)
{
    return k * USUAL_PARTS + (chain->bounds[k] - chain->bounds[0]) / LONG_PART_ROWS;
}

static size_t find_peaks(const struct scan *scan, const struct tvseg_block *block, size_t k,
                         struct tvseg_peak *peaks)
{
    const struct tvseg_chain *chain = scan->chain;
    size_t rows = block->end - block->start, parts = count_parts(rows);
    struct tvseg_block part = *block;
    for (size_t i = 0; i < parts; i++, part.start = part.end) {
        part.end = block->start + rows * (i + 1) / parts;
        peaks[i] = tvseg_find_peak(chain->problem, &part, tvseg_chain_theta(chain, k),
                                   block->start + 1, scan->sums + k * chain->dimension);
    }
    return parts;
}

static void choose_places(const struct scan *scan, size_t k, const struct tvseg_peak *peaks,
                          size_t parts)
{
    double worst = scan->worst[k];
    double least = fmax(scan->threshold, LEAST_SHARE * worst), best = least;
    bool coarse = worst > COARSE_EXCESS * scan->chain->problem->lambda;
    size_t *place = scan->places + first_place(scan->chain, k);
    for (size_t i = 0; i < parts; i++) {
        bool new_excursion =
            i > 0 && peaks[i].apart && (peaks[i - 1].apart || peaks[i].excess < least);
        if (*place != 0 && (coarse || new_excursion)) {
            place++;
            best = least;
        }
        if (peaks[i].excess >= best) {
            best = peaks[i].excess;
            *place = peaks[i].row;
        }
    }
}

static void scan_segment(void *context, const struct tvseg_block *block, size_t k)
{
    const struct scan *scan = context;
    struct tvseg_peak peaks[MOST_PARTS];
    double *margin = &scan->chain->states[k].margin, worst = -INFINITY;
    if (!isnan(scan->worst[k]) || (scan->skips && *margin > 0))
        return;
    size_t parts = block->end - block->start > 1 ? find_peaks(scan, block, k, peaks) : 0;
    for (size_t i = 0; i < parts; i++)
        worst = peaks[i].excess > worst ? peaks[i].excess : worst;
    scan->worst[k] = worst;
    *margin = -worst;
    if (worst > scan->threshold)
        choose_places(scan, k, peaks, parts);
}

static void collect(const struct scan *scan, struct tvseg_splits *splits)
{
    splits->count = 0;
    splits->worst = 0;
    for (size_t k = 0; k < scan->chain->count; k++) {
        splits->worst = scan->worst[k] > splits->worst ? scan->worst[k] : splits->worst;
        size_t end = first_place(scan->chain, k + 1);
        for (size_t i = first_place(scan->chain, k); i < end && scan->places[i] != 0; i++) {
            splits->rows =
                tvseg_grow(splits->rows, &splits->capacity, splits->count + 1, sizeof(size_t));
            splits->rows[splits->count++] = scan->places[i];
        }
    }
}

void tvseg_scan(const struct tvseg_chain *chain, const double *sums, double threshold,
                bool complete, struct tvseg_splits *splits)
{
    size_t d = chain->dimension, count = chain->count;
    struct scan scan = {.chain = chain,
                        .threshold = threshold,
                        .skips = true,
                        .sums = tvseg_resize(NULL, count * d, sizeof(double)),
                        .worst = tvseg_alloc(count, sizeof(double)),
                        .places = tvseg_alloc(first_place(chain, count), sizeof(size_t))};
    memcpy(scan.sums, chain->entry.sum, d * sizeof(double));
    memcpy(scan.sums + d, sums, (count - 1) * d * sizeof(double));
    for (size_t k = 0; k < count; k++)
        scan.worst[k] = NAN;
    tvseg_chain_for_each(chain, true, scan_segment, &scan);
    collect(&scan, splits);
    if (complete && splits->count == 0) {
        scan.skips = false;
        tvseg_chain_for_each(chain, true, scan_segment, &scan);
        collect(&scan, splits);
    }
    free(scan.sums);
    free(scan.worst);
    free(scan.places);
}
