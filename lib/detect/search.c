#include "detect/search.h"

#include "detect/noise.h"
#include "detect/price.h"
#include "detect/sweep.h"
#include "numeric/order.h"

/* A change that is not yet at its row shows only part of its gain, so it is asked for this share
 * of the price: at first, and once the grains have been merged. */
static const double FIRST_DISCOUNT = 0.6, DISCOUNT = 0.8;

/* It would also hide in a segment with a large variance of its own, so at first that is dearer. */
static const double FIRST_SPREAD_SURCHARGE = 5;

/* A search has come to rest when fewer than one change in so many comes or goes. */
enum { AT_REST = 64, MOST_ROUNDS = 8 };

/* A series has at least so many grains, if they can be that fine. */
enum { FINE_GRAIN = 3, COARSE_GRAIN = 8, FEWEST_GRAINS = 60 };

size_t tvseg_grain(const struct tvseg_hypothesis *hypothesis, bool fine)
{
    size_t grain = fine ? 0 : tvseg_fewer(hypothesis->readings->rows / FEWEST_GRAINS, COARSE_GRAIN);
    return tvseg_more(tvseg_more(grain, FINE_GRAIN), hypothesis->min_length);
}

static void set_early_prices(struct tvseg_hypothesis *hypothesis, size_t segments, double discount)
{
    tvseg_prices_set(hypothesis, segments);
    hypothesis->price *= discount;
}

/* Prices rise as the changes thin out, so the weakest go first.  The noise is left as it is: the
 * rows that are still misassigned would look like serial correlation and heavy tails. */
static void merge_grains(struct tvseg_hypothesis *hypothesis, size_t grain)
{
    const size_t *count = &hypothesis->partition.count;
    set_early_prices(hypothesis, hypothesis->readings->rows / grain + 1, FIRST_DISCOUNT);
    for (size_t i = 0; i < hypothesis->readings->count; i++)
        hypothesis->noise[i].spread_price += FIRST_SPREAD_SURCHARGE;
    tvseg_sweep_grains(hypothesis, grain);
    while (*count > 1) {
        size_t before = *count;
        set_early_prices(hypothesis, before, DISCOUNT);
        tvseg_sweep(hypothesis, tvseg_stretch_merge);
        if (4 * *count >= 3 * before)
            break;
    }
    tvseg_prices_set(hypothesis, *count);
}

/* Merges, and estimates the noise anew, until both rest.  Returns how many changes went. */
static size_t thin_out(struct tvseg_hypothesis *hypothesis)
{
    const size_t *count = &hypothesis->partition.count;
    size_t at_first = *count;
    while (*count > 1) {
        size_t before = *count;
        tvseg_sweep(hypothesis, tvseg_stretch_merge);
        if (*count < before)
            tvseg_noise_estimate(hypothesis);
        if (before - *count <= before / AT_REST)
            break;
    }
    return at_first - *count;
}

void tvseg_hypothesis_search(struct tvseg_hypothesis *hypothesis, bool fine)
{
    merge_grains(hypothesis, tvseg_grain(hypothesis, fine));
    for (size_t round = 0; round < MOST_ROUNDS; round++) {
        size_t before = hypothesis->partition.count;
        tvseg_sweep(hypothesis, tvseg_stretch_polish);
        size_t after = hypothesis->partition.count;
        tvseg_noise_estimate(hypothesis);
        size_t unrest = tvseg_more(before, after) - tvseg_fewer(before, after);
        unrest += thin_out(hypothesis);
        if (unrest <= after / AT_REST)
            break;
    }
}
