#include "detect/detect.h"

#include <string.h>

#include "detect/noise.h"
#include "detect/price.h"
#include "detect/sweep.h"
#include "numeric/order.h"

/* A change that is not yet at its row shows only part of its gain, so it is asked for this share
 * of the price: at first, and once the grains have been merged. */
static const double FIRST_DISCOUNT = 0.6, DISCOUNT = 0.8;

/* A misplaced change would also hide in a segment with a large variance of its own. */
static const double FIRST_SPREAD_SURCHARGE = 5;

/* Segments shorter than this can soak up serial correlation, and leave none to be seen. */
enum { DENSE_ROWS = 30 };

/* A search has come to rest when fewer than one change in so many comes or goes. */
enum { AT_REST = 64, MOST_ROUNDS = 8 };

/* Prices rise as the changes thin out, so the weakest go first. */
static void merge_grains(struct tvseg_hypothesis *hypothesis)
{
    size_t before = tvseg_grains(hypothesis);
    tvseg_prices_set_for(hypothesis, before);
    hypothesis->price *= FIRST_DISCOUNT;
    for (size_t i = 0; i < hypothesis->readings->count; i++)
        hypothesis->noise[i].spread_price += FIRST_SPREAD_SURCHARGE;
    tvseg_sweep_grains(hypothesis);
    tvseg_noise_estimate(hypothesis, TVSEG_ESTIMATE_VARIANCE);

    for (size_t turn = 1; hypothesis->partition.count > 1; turn++) {
        before = hypothesis->partition.count;
        hypothesis->price *= DISCOUNT;
        tvseg_sweep(hypothesis, turn, tvseg_stretch_merge);
        tvseg_noise_estimate(hypothesis, TVSEG_ESTIMATE_VARIANCE);
        if (4 * hypothesis->partition.count >= 3 * before)
            break;
    }
}

/* Merges, and estimates the noise anew, until both rest.  Returns how many changes went. */
static size_t thin_out(struct tvseg_hypothesis *hypothesis)
{
    const size_t *count = &hypothesis->partition.count;
    size_t at_first = *count;
    for (size_t turn = 0; *count > 1; turn++) {
        size_t before = *count;
        tvseg_sweep(hypothesis, turn, tvseg_stretch_merge);
        if (*count < before)
            tvseg_noise_estimate(hypothesis, TVSEG_ESTIMATE_ALL);
        if (before - *count <= before / AT_REST)
            break;
    }
    return at_first - *count;
}

static void search(struct tvseg_hypothesis *hypothesis)
{
    merge_grains(hypothesis);
    for (size_t turn = 0; turn < MOST_ROUNDS; turn++) {
        size_t before = hypothesis->partition.count;
        tvseg_sweep(hypothesis, turn, tvseg_stretch_polish);
        size_t after = hypothesis->partition.count;
        tvseg_noise_estimate(hypothesis, TVSEG_ESTIMATE_ALL);
        size_t unrest = tvseg_more(before, after) - tvseg_fewer(before, after);
        unrest += thin_out(hypothesis);
        bool saw_all = turn > 0 || before <= TVSEG_STRETCH_SEGMENTS;
        if (saw_all && unrest <= after / AT_REST)
            break;
    }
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
    double margin = tvseg_prices_total(&rival) - tvseg_prices_total(&one);
    bool stands = margin >= tvseg_prices_handicap(&one, &rival);
    tvseg_hypothesis_free(stands ? &rival : &one);
    return stands ? one : rival;
}

struct tvseg_hypothesis tvseg_detect(const struct tvseg_readings *readings, size_t min_length)
{
    struct tvseg_hypothesis best = tvseg_hypothesis_create(readings, min_length);
    search(&best);
    if (best.partition.count == 1 && !may_be_serial(&best))
        return best;

    /* Its first fit is by least squares, and its second allows for the φ that that left. */
    struct tvseg_hypothesis unchanged = tvseg_hypothesis_create(readings, min_length);
    tvseg_noise_estimate(&unchanged, TVSEG_ESTIMATE_ALL);
    tvseg_noise_estimate(&unchanged, TVSEG_ESTIMATE_ALL);
    if (may_be_serial(&best)) {
        struct tvseg_hypothesis from_above = tvseg_hypothesis_create(readings, min_length);
        memcpy(from_above.noise, unchanged.noise, readings->count * sizeof *unchanged.noise);
        search(&from_above);
        best = better(best, from_above);
    }
    return better(best, unchanged);
}
