#include "numeric/octave.h"

#include <math.h>

struct tally {
    double sizes, squares, signed_squares;
};

static void count_in(struct tally *tally, double x)
{
    tally->sizes += fabs(x);
    tally->squares += x * x;
    tally->signed_squares += x * fabs(x);
}

/* The tally is of sums of rows, which are `unit` times too large. */
static struct tvseg_swing swing_of(struct tally tally, size_t count, double unit)
{
    return (struct tvseg_swing){tally.sizes / ((double)count * unit),
                                sqrt(tally.squares / (double)count) / unit,
                                tally.squares > 0 ? tally.signed_squares / tally.squares : 0};
}

struct tvseg_octave tvseg_octave_of(const double *sums, size_t rows, size_t half)
{
    const double *a = sums, *b = a + half, *c = b + half, *end = c + half;
    size_t step_count = rows - 2 * half + 1, bend_count = step_count - half;
    struct tally steps = {0}, bends = {0};
    for (size_t t = 0; t < step_count; t++) {
        double middle = c[t] - b[t], step = middle - (b[t] - a[t]);
        count_in(&steps, step);
        if (t < bend_count)
            count_in(&bends, step + middle - (end[t] - c[t]));
    }
    return (struct tvseg_octave){swing_of(steps, step_count, (double)half),
                                 swing_of(bends, bend_count, 2 * (double)half)};
}
