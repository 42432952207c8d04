#include "watch/scan.h"

#include <math.h>
#include <string.h>

#include "numeric/order.h"

/* The newest scores are kept out of the estimate of the noise, so that a change doesn't pass for
 * noise before it is seen.  They are half as many as have been learnt from, within these bounds.
 * The estimate is renewed each time that half as many as that have come. */
enum { LEAST_WAITING = 4, MOST_WAITING = 64 };

/* What is learnt fades in so many scores, which hold a few of the longest windows. */
static const double MEMORY = 4096;

/* A square counts as at most so many times its usual size, since one change is no drift. */
static const double LARGEST_SQUARE = 6;

/* A window's measured variance is lowered by so many standard errors before it is believed. */
static const double DOUBT = 0.5;

/* Longer windows move slowly, and are tried only every few readings. */
enum { QUICK_OCTAVES = 3, SLOW_READINGS = 4 };

/* Every processor has vectors of this size.  The windows of an octave fill a whole number. */
enum { LANES = 4 };
typedef float four_floats __attribute__((vector_size(16), aligned(4), may_alias));
typedef int four_flags __attribute__((vector_size(16)));

static inline size_t longest_of(size_t octave)
{
    return (size_t)TVSEG_LONGEST_WINDOW >> (TVSEG_OCTAVES - 1 - octave);
}

/* The sum of the `length` scores that end at number `last`, counting from 1 since the change. */
static inline double sum_of(const struct tvseg_scan *scan, size_t last, size_t length)
{
    size_t at = scan->newest - (scan->count - last);
    return scan->totals[at] - scan->totals[at - length];
}

/* Learns the noise from all but the newest `spared` scores.  It takes windows that overlap by half,
 * since closer ones would add little. */
static void learn(struct tvseg_scan *scan, size_t spared)
{
    if (scan->learnt + spared >= scan->count)
        return;
    size_t end = scan->count - spared;
    double batch = (double)(end - scan->learnt), kept = 1 - batch / MEMORY, squares = 0, lagged = 0;
    for (size_t t = tvseg_more(scan->learnt + 1, 2); t <= end; t++) {
        double score = sum_of(scan, t, 1), before = sum_of(scan, t - 1, 1);
        squares += (score * score + before * before) / 2;
        lagged += score * before;
    }
    scan->weight = kept * scan->weight + batch;
    scan->squares = kept * scan->squares + squares;
    scan->lagged = kept * scan->lagged + lagged;
    for (size_t octave = 0; octave < TVSEG_OCTAVES; octave++) {
        size_t length = longest_of(octave), stride = length / 2;
        double most = LARGEST_SQUARE * scan->inflation[octave];
        scan->window_weight[octave] *= kept;
        scan->window_squares[octave] *= kept;
        for (size_t t = end; t > scan->learnt && t >= length; t -= stride) {
            double sum = sum_of(scan, t, length);
            double weight = (double)tvseg_fewer(stride, t - scan->learnt);
            scan->window_weight[octave] += weight;
            scan->window_squares[octave] += weight * tvseg_min(sum * sum / (double)length, most);
        }
    }
    scan->learnt = end;
}

/* For each of k scores of AR(1) noise, their sum has the variance
 *
 *     (1 + φ)/(1 − φ) − 2φ(1 − φᵏ)/(k(1 − φ)²).
 *
 * What a window shows beyond that is drift, which longer ones have too.  An estimate of φ from n
 * scores is too low by (1 + 3φ)/n.  It is also unsure, and a gain g under a variance on ν degrees
 * of freedom is only as rare as g/(1 + g/ν) under a known one. */
static void set_inflation(struct tvseg_scan *scan, double threshold, const struct tvseg_scan *least)
{
    double n = scan->weight + 1, measured = scan->squares > 0 ? scan->lagged / scan->squares : 0;
    double phi = tvseg_clamp(measured + (1 + 3 * measured) / n, 0, n / (n + 1));
    double variance = tvseg_max(scan->squares / n, 1), freedom = n * (1 - phi) * (1 - phi);
    double power = pow(phi, (double)longest_of(0)), drift = 1;
    for (size_t octave = 0; octave < TVSEG_OCTAVES; octave++, power *= power) {
        double k = (double)longest_of(octave), weight = scan->window_weight[octave];
        double serial = variance * (1 + phi - 2 * phi * (1 - power) / (k * (1 - phi))) / (1 - phi);
        if (weight > 0)
            drift = tvseg_max(drift, scan->window_squares[octave] / weight / serial /
                                         (1 + DOUBT * sqrt(2 * k / weight)));
        scan->inflation[octave] = tvseg_max(serial * drift * (1 + threshold / freedom),
                                            least ? least->inflation[octave] : 0);
    }
}

static void slide(struct tvseg_scan *scan)
{
    const size_t kept = TVSEG_LONGEST_WINDOW + MOST_WAITING + MOST_WAITING / 2 + 1;
    const size_t first = TVSEG_SCAN_CAPACITY - kept;
    float origin = scan->totals[first];
    for (size_t i = 0; i < kept; i++)
        scan->totals[i] = scan->totals[first + i] - origin;
    scan->newest = kept - 1;
}

/* Whether sum² / (2k × inflation) reaches the threshold at any length k of an octave.  Unrolled,
 * the lengths are constants. */
__attribute__((always_inline)) static inline four_flags
octave_gains(const struct tvseg_scan *scan, size_t octave, double threshold)
{
    const float *newest = scan->totals + scan->newest;
    float limit = (float)(2 * threshold * scan->inflation[octave]);
    four_flags found = {0};
#pragma GCC unroll 32
    for (size_t i = 0; i < longest_of(octave) / 2 / LANES; i++) {
        size_t longest = longest_of(octave) - i * LANES;
        four_floats sums = *newest - *(const four_floats *)(newest - longest);
        four_floats squares = sums * sums * (1 / ((float)longest - (four_floats){0, 1, 2, 3}));
        found |= squares >= limit;
    }
    return found;
}

static bool any_window_gains(const struct tvseg_scan *scan, double threshold)
{
    four_flags found = {0};
#pragma GCC unroll 6
    for (size_t octave = 0; octave < TVSEG_OCTAVES; octave++)
        if (octave < QUICK_OCTAVES || scan->count % SLOW_READINGS == 0)
            found |= octave_gains(scan, octave, threshold);
    return found[0] | found[1] | found[2] | found[3];
}

static struct tvseg_window best_window(const struct tvseg_scan *scan)
{
    struct tvseg_window best = {0};
    size_t longest = tvseg_fewer(scan->count, TVSEG_LONGEST_WINDOW);
    for (size_t k = TVSEG_SHORTEST_WINDOW, octave = 0; k <= longest; k++) {
        octave += k > longest_of(octave);
        double sum = sum_of(scan, scan->count, k), inflation = scan->inflation[octave];
        double gain = sum * sum / (2 * (double)k * inflation);
        if (gain > best.gain)
            best = (struct tvseg_window){k, gain, inflation};
    }
    return best;
}

struct tvseg_window tvseg_scan_add(struct tvseg_scan *scan, double score, double threshold,
                                   const struct tvseg_scan *least)
{
    /* A window that reaches back beyond the first score holds zeros there, and gains less. */
    if (scan->count == 0) {
        scan->newest = TVSEG_LONGEST_WINDOW;
        memset(scan->totals, 0, (scan->newest + 1) * sizeof *scan->totals);
    }
    if (scan->newest + 1 == TVSEG_SCAN_CAPACITY)
        slide(scan);
    float *newest = scan->totals + ++scan->newest;
    *newest = newest[-1] + (float)score;
    if (++scan->count >= scan->due) {
        size_t waiting = (size_t)tvseg_clamp(scan->weight / 2, LEAST_WAITING, MOST_WAITING);
        scan->due = scan->count + waiting / 2;
        learn(scan, waiting);
        set_inflation(scan, threshold, least);
    }
    return any_window_gains(scan, threshold) ? best_window(scan) : (struct tvseg_window){0};
}

void tvseg_scan_restart(struct tvseg_scan *scan, size_t ago)
{
    learn(scan, ago);
    scan->count = scan->learnt = scan->due = 0;
}
