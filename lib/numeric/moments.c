/* GSL's gsl_stats_mean divides at every value, in long double, and knows no missing ones. */
#include "numeric/moments.h"

#include <math.h>

#include "base/simd.h"
#include "base/size.h"

/* A piece stays in the first-level cache for its second pass. */
enum { PIECE = 2048, LANES = 4 };

/* Σ(value − origin)^power for a power of 1 or 2; NaN if any value is missing. */
static inline double sum_about(const double *values, size_t count, double origin, int power)
{
    double lanes[LANES] = {0};
    size_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        for (size_t lane = 0; lane < LANES; lane++) {
            double offset = values[i + lane] - origin;
            lanes[lane] += power == 2 ? offset * offset : offset;
        }
    }
    for (; i < count; i++) {
        double offset = values[i] - origin;
        lanes[0] += power == 2 ? offset * offset : offset;
    }
    return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
}

TVSEG_KERNEL static struct tvseg_moments of_complete_piece(const double *values, size_t count)
{
    if (count == 0)
        return (struct tvseg_moments){.mean = NAN};
    double mean = values[0] + sum_about(values, count, values[0], 1) / (double)count;
    return (struct tvseg_moments){(double)count, mean, sum_about(values, count, mean, 2)};
}

static struct tvseg_moments of_piece(const double *values, size_t count)
{
    struct tvseg_moments moments = of_complete_piece(values, count);
    if (!isnan(moments.mean))
        return moments;
    double present[PIECE];
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        present[kept] = values[i];
        kept += isnan(values[i]) ? 0 : 1;
    }
    return of_complete_piece(present, kept);
}

struct tvseg_moments tvseg_moments_of(const double *values, size_t count)
{
    struct tvseg_moments moments = {.mean = NAN};
    for (size_t done = 0; done < count; done += PIECE) {
        size_t length = tvseg_fewer(count - done, PIECE);
        moments = tvseg_moments_join(moments, of_piece(values + done, length));
    }
    return moments;
}

/* Chan, Golub and LeVeque: squares = a's + b's + (difference of means)² n_a n_b / n. */
struct tvseg_moments tvseg_moments_join(struct tvseg_moments a, struct tvseg_moments b)
{
    if (a.count == 0 || b.count == 0)
        return a.count == 0 ? b : a;
    double count = a.count + b.count, gap = b.mean - a.mean, share = b.count / count;
    return (struct tvseg_moments){count, a.mean + gap * share,
                                  a.squares + b.squares + gap * gap * a.count * share};
}

double tvseg_moments_sd(struct tvseg_moments moments)
{
    if (moments.count == 0)
        return NAN;
    return moments.count > 1 ? sqrt(moments.squares / (moments.count - 1)) : 0;
}
