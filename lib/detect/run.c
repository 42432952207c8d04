#include "detect/run.h"

#include "base/simd.h"

/* Sums are kept in this many lanes, so that they vectorise, and round alike if they do not. */
enum { LANES = 4 };

struct lanes {
    double y[LANES], ty[LANES], yy[LANES], step_yy[LANES];
};

static double total(const double *lanes)
{
    return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]);
}

/* With no gaps and no weights, the sums of times are known.  A gap makes moments->y NaN. */
TVSEG_KERNEL static void of_even_rows(const double *y, size_t start, size_t count,
                                      struct tvseg_run *moments)
{
    struct lanes sums = {0};
    double times[LANES] = {1, 2, 3, 4};
    size_t i = 1;
    for (; i + LANES <= count; i += LANES) {
#pragma GCC unroll 1
        for (size_t lane = 0; lane < LANES; lane++) {
            double value = y[i + lane] - y[0], step = y[i + lane] - y[i + lane - 1];
            sums.y[lane] += value;
            sums.ty[lane] += times[lane] * value;
            sums.yy[lane] += value * value;
            sums.step_yy[lane] += step * step;
            times[lane] += LANES;
        }
    }
    double n = (double)count, rise = y[count - 1] - y[0];
    struct tvseg_run m = {.first_t = (double)start,
                          .first_y = y[0],
                          .last_t = n - 1,
                          .last_y = rise,
                          .n = n,
                          .t = n * (n - 1) / 2,
                          .y = total(sums.y),
                          .tt = n * (n - 1) * (2 * n - 1) / 6,
                          .ty = total(sums.ty),
                          .yy = total(sums.yy),
                          .step_tt = n - 1,
                          .step_ty = rise,
                          .step_yy = total(sums.step_yy)};
    for (; i < count; i++) {
        double value = y[i] - y[0], step = y[i] - y[i - 1];
        m.y += value;
        m.ty += (double)i * value;
        m.yy += value * value;
        m.step_yy += step * step;
    }
    *moments = m;
}

void tvseg_run_of_rows(const double *y, const double *weight, size_t start, size_t end,
                       struct tvseg_run *moments)
{
    if (!weight && end > start + 1) {
        of_even_rows(y + start, start, end - start, moments);
        if (!isnan(moments->y))
            return;
    }
    *moments = (struct tvseg_run){0};
    for (size_t row = start; row < end; row++) {
        struct tvseg_run one = tvseg_run_of_row(row, y[row], weight ? weight[row] : 1);
        tvseg_run_join(moments, &one, moments);
    }
}
