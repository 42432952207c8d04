#include "noise/logistic.h"

#include <math.h>

#include "numeric/order.h"
#include "numeric/vector.h"

enum { MOST_STEPS = 25 };

/* A smaller rise in log-likelihood moves no p-value. */
static const double TOLERANCE = 0.05;

/* The loss at logit = intercept + slope × score, with its gradient and Hessian. */
struct expansion {
    double intercept, slope;
    double loss, g0, g1, h00, h01, h11;
};

static void expand(const double *scores, size_t before, size_t count, struct expansion *at)
{
    struct expansion sums = {.intercept = at->intercept, .slope = at->slope};
    double product = 1; /* of the rows' 1 + e^−|logit|, whose logarithm is taken rarely */
    for (size_t i = 0; i < count; i++) {
        double x = scores[i], logit = at->intercept + at->slope * x, odds = exp(-fabs(logit));
        double chance = (logit > 0 ? 1 : odds) / (1 + odds), later = i >= before;
        double weight = chance * (1 - chance);
        sums.loss += tvseg_max(logit, 0) - later * logit;
        product *= 1 + odds;
        if (i % 512 == 511 || i + 1 == count) {
            sums.loss += log(product);
            product = 1;
        }
        sums.g0 += chance - later;
        sums.g1 += (chance - later) * x;
        sums.h00 += weight;
        sums.h01 += weight * x;
        sums.h11 += weight * x * x;
    }
    *at = sums;
}

/* Half the square of Welch's statistic, for standardised scores.  Each side's variance is taken as
 * if it had one more row of both. */
static double welch_gain(const double *scores, size_t before, size_t count)
{
    double a = (double)before, b = (double)(count - before), sum = tvseg_sum(before, scores);
    double earlier = tvseg_dot(before, scores, scores) - sum * sum / a;
    double within = tvseg_max(a + b - sum * sum / a - sum * sum / b, 0), prior = within / (a + b);
    double variance = (earlier + prior) / (a * a) + (within - earlier + prior) / (b * b);
    return variance > 0 ? pow(sum / a + sum / b, 2) / variance / 2 : INFINITY;
}

/* Newton's method from a slope of 0.  Where one side is rare its first steps overshoot, so their
 * length is bounded, and a step that fails is tried again at a quarter. */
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
