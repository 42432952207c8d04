#include "noise/logistic.h"

#include <math.h>

#include "base/simd.h"
#include "numeric/log.h"
#include "numeric/order.h"
#include "numeric/vector.h"

enum { MOST_STEPS = 25, BATCH = 128 };

/* A smaller rise in log-likelihood moves no p-value. */
static const double TOLERANCE = 0.05;

/* The loss at logit = intercept + slope × score, with its gradient and Hessian. */
struct expansion {
    double intercept, slope;
    double loss, g0, g1, h00, h01, h11;
};

/* e^−x for x ≥ 0, to 1e-5, as the inverse fourth power of a Taylor series.  Unlike exp, it
 * vectorises, and exp was a sixth of the detector's time. */
static inline double decay(double x)
{
    double q = tvseg_min(x, 64) / 4;
    double root =
        1 + q * (1 + q * (1 / 2.0 + q * (1 / 6.0 + q * (1 / 24.0 + q * (1 / 120.0 + q / 720)))));
    return 1 / (root * root * (root * root));
}

TVSEG_KERNEL static void expand(const double *scores, size_t before, size_t count,
                                struct expansion *at)
{
    struct expansion sums = {.intercept = at->intercept, .slope = at->slope};
    for (size_t first = 0; first < count; first += BATCH) {
        size_t size = tvseg_fewer(count - first, BATCH);
        const double *x = scores + first;
        double loss[BATCH], chance[BATCH], weight[BATCH], moment[BATCH];
        for (size_t i = 0; i < size; i++) {
            double logit = sums.intercept + sums.slope * x[i], odds = decay(fabs(logit));
            loss[i] = tvseg_max(logit, 0) + tvseg_quick_log(1 + odds);
            chance[i] = (logit > 0 ? 1 : odds) / (1 + odds);
            weight[i] = chance[i] * (1 - chance[i]);
            moment[i] = weight[i] * x[i];
        }
        sums.loss += tvseg_sum(size, loss);
        sums.g0 += tvseg_sum(size, chance);
        sums.g1 += tvseg_dot(size, chance, x);
        sums.h00 += tvseg_sum(size, weight);
        sums.h01 += tvseg_sum(size, moment);
        sums.h11 += tvseg_dot(size, moment, x);
    }
    double later = (double)(count - before), later_sum = tvseg_sum(count - before, scores + before);
    sums.loss -= sums.intercept * later + sums.slope * later_sum;
    sums.g0 -= later;
    sums.g1 -= later_sum;
    *at = sums;
}

/* Half the square of Welch's statistic, for standardised scores.  Each side's variance is shrunk
 * toward the pooled one by the weight of one row. */
static double welch_gain(const double *scores, size_t before, size_t count)
{
    double a = (double)before, b = (double)(count - before), sum = tvseg_sum(before, scores);
    double earlier = tvseg_dot(before, scores, scores) - sum * sum / a;
    double within = tvseg_max(a + b - sum * sum / a - sum * sum / b, 0), prior = within / (a + b);
    double variance = (earlier + prior) / (a * a) + (within - earlier + prior) / (b * b);
    return variance > 0 ? pow(sum / a + sum / b, 2) / variance / 2 : INFINITY;
}

/* Newton's method, from a slope of 0.  Its first steps overshoot when one side has few rows, so
 * their length is bounded, and a step that fails is tried again at a quarter of the length. */
double tvseg_logistic_gain(double *scores, size_t before, size_t count, double enough)
{
    double n = (double)count, share = (double)(count - before) / n,
           mean = tvseg_sum(count, scores) / n;
    for (size_t i = 0; i < count; i++)
        scores[i] -= mean;
    double deviation = tvseg_norm(count, scores) / sqrt(n), information = n * share * (1 - share);
    if (before == 0 || before == count || !(deviation > 0))
        return 0;
    tvseg_scale(count, 1 / deviation, scores);
    double none = -n * (share * log(share) + (1 - share) * log1p(-share)), reach = 1;
    struct expansion best = {.intercept = log(share / (1 - share)),
                             .loss = none,
                             .g1 = tvseg_sum(before, scores),
                             .h00 = information,
                             .h11 = information};
    if (best.g1 >= 0)
        return 0;
    double most = tvseg_min(enough, welch_gain(scores, before, count));
    /* No row's weight is over 1/4, so one step is sure to gain this much (Böhning's bound). */
    if (2 * best.g1 * best.g1 / n >= most)
        return most;
    for (int step = 0; step < MOST_STEPS && none - best.loss < most; step++) {
        double determinant = best.h00 * best.h11 - best.h01 * best.h01;
        double d0 = (best.h11 * best.g0 - best.h01 * best.g1) / determinant;
        double d1 = (best.h00 * best.g1 - best.h01 * best.g0) / determinant;
        if (!(d0 * best.g0 + d1 * best.g1 > 2 * TOLERANCE))
            break;
        double length = reach * tvseg_min((2 + best.slope) / (fabs(d0) + fabs(d1)), 1);
        struct expansion next = {.intercept = best.intercept - length * d0,
                                 .slope = best.slope - length * d1};
        expand(scores, before, count, &next);
        reach = next.loss < best.loss ? 1 : reach / 4;
        best = next.loss < best.loss ? next : best;
    }
    return tvseg_min(none - best.loss, most);
}
