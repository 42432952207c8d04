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

static void set_early_prices(struct tvseg_hypothesis *hypothesis, size_t segments, double discount)
{
    tvseg_prices_set(hypothesis, segments);
    hypothesis->price *= discount;
}

/* Prices rise as the changes thin out, so the weakest go first.  The noise is left as it is: the
 * rows that are still misassigned would look like serial correlation and heavy tails. */
static void merge_grains(struct tvseg_hypothesis *hypothesis)
{
    const size_t *count = &hypothesis->partition.count;
    set_early_prices(hypothesis, tvseg_grains(hypothesis), FIRST_DISCOUNT);
    for (size_t i = 0; i < hypothesis->readings->count; i++)
        hypothesis->noise[i].spread_price += FIRST_SPREAD_SURCHARGE;
    tvseg_sweep_grains(hypothesis);
    for (size_t turn = 1; *count > 1; turn++) {
        size_t before = *count;
        set_early_prices(hypothesis, before, DISCOUNT);
        tvseg_sweep(hypothesis, turn, tvseg_stretch_merge);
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
    for (size_t turn = 0; *count > 1; turn++) {
        size_t before = *count;
        tvseg_sweep(hypothesis, turn, tvseg_stretch_merge);
        if (*count < before)
            tvseg_noise_estimate(hypothesis);
        if (before - *count <= before / AT_REST)
            break;
    }
    return at_first - *count;
}

void tvseg_hypothesis_search(struct tvseg_hypothesis *hypothesis)
{
    merge_grains(hypothesis);
    for (size_t turn = 0; turn < MOST_ROUNDS; turn++) {
        size_t before = hypothesis->partition.count;
        tvseg_sweep(hypothesis, turn, tvseg_stretch_polish);
        size_t after = hypothesis->partition.count;
        tvseg_noise_estimate(hypothesis);
        size_t unrest = tvseg_more(before, after) - tvseg_fewer(before, after);
        unrest += thin_out(hypothesis);
        bool saw_all = turn > 0 || before <= TVSEG_STRETCH_SEGMENTS;
        if (saw_all && unrest <= after / AT_REST)
            break;
    }
}
