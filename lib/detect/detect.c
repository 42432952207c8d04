#include "detect/detect.h"

#include <string.h>

#include "detect/excerpt.h"
#include "detect/noise.h"
#include "detect/price.h"
#include "detect/search.h"

/* Segments shorter than this can soak up serial correlation, and leave none to be seen. */
enum { DENSE_ROWS = 30 };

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

static bool may_be_serial(const struct tvseg_hypothesis *hypothesis)
{
    for (size_t i = 0; i < hypothesis->readings->count; i++)
        if (hypothesis->noise[i].serial > 0)
            return true;
    size_t segments = hypothesis->partition.count;
    return segments > 2 && hypothesis->readings->rows < DENSE_ROWS * segments;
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
    tvseg_noise_estimate(&hypothesis);
    tvseg_noise_estimate(&hypothesis);
    return hypothesis;
}

static struct tvseg_hypothesis or_stairs(struct tvseg_hypothesis best)
{
    struct tvseg_hypothesis stairs = tvseg_hypothesis_create(best.readings, best.min_length);
    stairs.steps_only = true;
    tvseg_hypothesis_search(&stairs);
    if (stairs.partition.count >= FEWEST_STAIRS &&
        stairs.partition.count >= 2 * best.partition.count)
        return better(best, stairs);
    tvseg_hypothesis_free(&stairs);
    return best;
}

static struct tvseg_hypothesis best_of_starts(const struct tvseg_readings *readings,
                                              size_t min_length)
{
    struct tvseg_hypothesis best = tvseg_hypothesis_create(readings, min_length);
    tvseg_hypothesis_search(&best);
    if (has_slopes(&best))
        best = or_stairs(best);
    struct tvseg_hypothesis whole = unchanged(readings, min_length);
    if (may_be_serial(&best)) {
        struct tvseg_hypothesis serial = tvseg_hypothesis_create(readings, min_length);
        memcpy(serial.noise, whole.noise, readings->count * sizeof *whole.noise);
        tvseg_hypothesis_search(&serial);
        best = better(best, serial);
    }
    return better(best, whole);
}

/* Takes the φ of the excerpt's best hypothesis, and whether that is a staircase. */
static void start_like_excerpt(struct tvseg_hypothesis *hypothesis)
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
    tvseg_hypothesis_free(&pilot);
    tvseg_readings_free(&excerpt);
}

struct tvseg_hypothesis tvseg_detect(const struct tvseg_readings *readings, size_t min_length)
{
    if (readings->rows < LONG_SERIES)
        return best_of_starts(readings, min_length);
    struct tvseg_hypothesis best = tvseg_hypothesis_create(readings, min_length);
    start_like_excerpt(&best);
    tvseg_hypothesis_search(&best);
    return better(best, unchanged(readings, min_length));
}
