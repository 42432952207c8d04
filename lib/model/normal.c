/* Real responses: their predictors plus noise. */
#include "model/distribution.h"

static void inverse_link(size_t outputs, double exposure, double *values)
{
    (void)outputs, (void)exposure, (void)values;
}

static double variance(const double *means, size_t j)
{
    (void)means, (void)j;
    return 1;
}

const struct tvseg_distribution tvseg_normal = {
    .additive = true,
    .inverse_link = inverse_link,
    .variance = variance,
};
