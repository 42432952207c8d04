/* Real responses: their predictors plus noise.  That is Student's t with 1/tail degrees of freedom,
 * and so normal at a tail of 0. */
#include "model/distribution.h"
#include "numeric/dense.h"
#include "numeric/random.h"
#include "numeric/student.h"

static void inverse_link(size_t outputs, double exposure, double *values)
{
    (void)outputs, (void)exposure, (void)values;
}

static double variance(const double *means, size_t j)
{
    (void)means, (void)j;
    return 1;
}

static double constant_predictor(double value, double exposure)
{
    (void)exposure;
    return value;
}

static double log_density(const struct tvseg_row_law *law, const double *y)
{
    size_t count = law->present_count;
    double *residuals = law->scratch;
    for (size_t a = 0; a < count; a++)
        residuals[a] = (y[law->present[a]] - law->predictor[law->present[a]]) * law->scales[a];
    if (law->correlation)
        tvseg_lower_solve(count, law->correlation, 1, residuals);
    return law->peak - tvseg_student_fall(law->tail, count, tvseg_dot(count, residuals, residuals));
}

static void draw(const struct tvseg_row_law *law, gsl_rng *random, double *y)
{
    size_t p = law->responses;
    double stretch = 1 / sqrt(tvseg_random_mixing(random, law->tail)), *white = law->scratch;
    for (size_t j = 0; j < p; j++) {
        white[j] = gsl_ran_gaussian_ziggurat(random, 1);
        y[j] = law->predictor[j] +
               stretch * law->scales[j] * tvseg_dot(j + 1, law->correlation + j * p, white);
    }
}

const struct tvseg_distribution tvseg_normal = {
    .load = TVSEG_LOAD_NUMBERS,
    .additive = true,
    .inverse_link = inverse_link,
    .variance = variance,
    .constant_predictor = constant_predictor,
    .log_density = log_density,
    .draw = draw,
};
