#include "detect/shocks.h"

#include <stdlib.h>

#include "detect/noise.h"
#include "detect/price.h"
#include "detect/sweep.h"

/* Below this φ a shock is over within two rows, and was clipped as a spike. */
static const double LINGERING = 0.5;

/* The cost, to `both` as one segment, of the innovation where `after` begins. */
static double jump_cost(const struct tvseg_run *before, const struct tvseg_run *after,
                        const struct tvseg_run *both, const struct tvseg_noise *noise)
{
    if (before->n == 0 || after->n == 0)
        return 0;
    struct tvseg_line line = tvseg_line_fit(both, noise);
    double last = tvseg_line_residual(&line, both, before->first_t + before->last_t,
                                      before->first_y + before->last_y);
    double u =
        tvseg_line_residual(&line, both, after->first_t, after->first_y) - noise->serial * last;
    return u * u / (2 * line.variance);
}

static void drop_in_stretch(struct tvseg_stretch *stretch)
{
    const struct tvseg_hypothesis *hypothesis = stretch->hypothesis;
    const struct tvseg_readings *readings = hypothesis->readings;
    size_t *bounds = stretch->bounds, p = readings->count, count = 0;
    struct tvseg_run *runs = tvseg_readings_room(readings, 3);
    double price = tvseg_prices_mean(hypothesis);
    for (size_t k = 1; k < stretch->count; k++) {
        double gain =
            tvseg_hypothesis_gain(hypothesis, bounds[count], bounds[k], bounds[k + 1], runs);
        for (size_t i = 0; i < p; i++)
            gain -= jump_cost(&runs[i], &runs[p + i], &runs[2 * p + i], &hypothesis->noise[i]);
        if (gain > price)
            bounds[++count] = bounds[k];
    }
    bounds[++count] = bounds[stretch->count];
    stretch->count = count;
    free(runs);
}

static bool has_shocks(const struct tvseg_hypothesis *hypothesis)
{
    bool shocks = false;
    for (size_t i = 0; i < hypothesis->readings->count; i++) {
        if (tvseg_noise_wanders(hypothesis, i))
            return false;
        shocks |=
            hypothesis->noise[i].serial > LINGERING && tvseg_noise_heavy(&hypothesis->noise[i]);
    }
    return shocks;
}

void tvseg_shocks_drop(struct tvseg_hypothesis *hypothesis)
{
    if (hypothesis->partition.count == 1 || !has_shocks(hypothesis))
        return;
    tvseg_sweep(hypothesis, drop_in_stretch);
    tvseg_noise_estimate(hypothesis);
    tvseg_sweep(hypothesis, tvseg_stretch_merge);
}
