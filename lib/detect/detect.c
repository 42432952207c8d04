#include "detect/detect.h"

#include "detect/excerpt.h"
#include "detect/noise.h"
#include "detect/price.h"
#include "detect/search.h"
#include "numeric/order.h"

/* Segments shorter than this can soak up serial correlation, and leave none to be seen. */
enum { DENSE_ROWS = 30 };

/* Steps that are dense, and large enough to be found, leave a larger φ than this if missed. */
static const double MASKING_SERIAL = 0.2;

/* They also swell the differences from row to row: the noise may have only this share of the
 * variance that those suggest. */
static const double NOISE_SHARE = 0.5;

/* Fewer steps on a line are what chance makes of it. */
enum { FEWEST_STAIRS = 4 };

/* From here on, trying every start on an excerpt is quicker than trying them on the series. */
enum { LONG_SERIES = 4 * TVSEG_EXCERPT_ROWS };

static bool has_slopes(const struct tvseg_hypothesis *hypothesis)
{
    for (size_t i = 0; i < hypothesis->readings->count; i++)
        if (hypothesis->noise[i].sloped > 0)
            return true;
    return false;
}

static bool is_dense(const struct tvseg_hypothesis *hypothesis)
{
    size_t segments = hypothesis->partition.count;
    return segments > 2 && hypothesis->readings->rows < DENSE_ROWS * segments;
}

static bool is_dense_or_serial(const struct tvseg_hypothesis *hypothesis, double phi)
{
    for (size_t i = 0; i < hypothesis->readings->count; i++)
        if (hypothesis->noise[i].serial > phi)
            return true;
    return is_dense(hypothesis);
}

/* Frees the other. */
static struct tvseg_hypothesis better(struct tvseg_hypothesis one, struct tvseg_hypothesis rival)
{
    bool stands = tvseg_prices_total(&one) + tvseg_prices_handicap(&one, &rival) <=
                  tvseg_prices_total(&rival) + tvseg_prices_handicap(&rival, &one);
    tvseg_hypothesis_free(stands ? &rival : &one);
    return stands ? one : rival;
}

static struct tvseg_hypothesis unchanged(const struct tvseg_readings *readings, size_t min_length)
{
    struct tvseg_hypothesis hypothesis = tvseg_hypothesis_create(readings, min_length);
    /* The first fit is by least squares, and the second allows for the φ that that left. */
    tvseg_noise_estimate_size(&hypothesis);
    tvseg_noise_estimate_size(&hypothesis);
    return hypothesis;
}

static struct tvseg_hypothesis or_unchanged(struct tvseg_hypothesis best)
{
    best = better(best, unchanged(best.readings, best.min_length));
    if (best.partition.count == 1)
        tvseg_noise_estimate(&best);
    return best;
}

static struct tvseg_hypothesis or_finer(struct tvseg_hypothesis best)
{
    if (tvseg_grain(&best, true) == tvseg_grain(&best, false))
        return best;
    struct tvseg_hypothesis finer = tvseg_hypothesis_create(best.readings, best.min_length);
    tvseg_hypothesis_search(&finer, true);
    return better(best, finer);
}

static struct tvseg_hypothesis or_stairs(struct tvseg_hypothesis best)
{
    struct tvseg_hypothesis stairs = tvseg_hypothesis_create(best.readings, best.min_length);
    stairs.steps_only = stairs.one_variance = true;
    for (size_t i = 0; i < best.readings->count; i++)
        stairs.noise[i].variance *= NOISE_SHARE;
    tvseg_hypothesis_search(&stairs, true);
    stairs.one_variance = false;
    tvseg_noise_estimate(&stairs);
    if (stairs.partition.count >= tvseg_more(FEWEST_STAIRS, 2 * best.partition.count))
        return better(best, stairs);
    tvseg_hypothesis_free(&stairs);
    return best;
}

static struct tvseg_hypothesis or_serial(struct tvseg_hypothesis best)
{
    struct tvseg_hypothesis serial = unchanged(best.readings, best.min_length);
    tvseg_noise_estimate(&serial);
    tvseg_hypothesis_search(&serial, false);
    return better(best, serial);
}

static struct tvseg_hypothesis best_of_starts(const struct tvseg_readings *readings,
                                              size_t min_length)
{
    struct tvseg_hypothesis best = tvseg_hypothesis_create(readings, min_length);
    tvseg_hypothesis_search(&best, false);
    bool doubtful = is_dense_or_serial(&best, 0);
    bool masked = is_dense_or_serial(&best, MASKING_SERIAL);
    if (masked)
        best = or_finer(best);
    if (masked || has_slopes(&best))
        best = or_stairs(best);
    return or_unchanged(doubtful ? or_serial(best) : best);
}

/* Takes the φ of the excerpt's best hypothesis, and whether that is a staircase.  Returns whether
 * its changes are dense. */
static bool start_like_excerpt(struct tvseg_hypothesis *hypothesis)
{
    struct tvseg_readings excerpt;
    tvseg_excerpt_create(&excerpt, hypothesis->readings);
    struct tvseg_hypothesis pilot = best_of_starts(&excerpt, hypothesis->min_length);
    hypothesis->steps_only = pilot.steps_only;
    for (size_t i = 0; i < excerpt.count; i++) {
        struct tvseg_noise *noise = &hypothesis->noise[i];
        noise->serial = pilot.noise[i].serial;
        /* Var Δe = 2σ² / (1 + φ) */
        noise->variance *= 1 + noise->serial;
    }
    bool dense = is_dense(&pilot);
    tvseg_hypothesis_free(&pilot);
    tvseg_readings_free(&excerpt);
    return dense;
}

struct tvseg_hypothesis tvseg_detect(const struct tvseg_readings *readings, size_t min_length)
{
    if (readings->rows < LONG_SERIES)
        return best_of_starts(readings, min_length);
    struct tvseg_hypothesis best = tvseg_hypothesis_create(readings, min_length);
    bool dense = start_like_excerpt(&best);
    tvseg_hypothesis_search(&best, dense);
    return or_unchanged(best);
}
