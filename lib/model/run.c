#include "model/run.h"

#include <string.h>

#include "base/simd.h"

/* Sums are kept in four lanes, which round alike with and without AVX2. */
enum { LANES = 4 };
typedef double lanes __attribute__((vector_size(LANES * sizeof(double))));

static inline double total(const lanes *sums)
{
    return ((*sums)[0] + (*sums)[1]) + ((*sums)[2] + (*sums)[3]);
}

/* With no gaps and no weights, the sums of times are known.  A gap makes moments->y NaN. */
TVSEG_KERNEL static void of_even_rows(const double *y, size_t start, size_t count,
                                      struct tvseg_run *moments)
{
    lanes sum = {0}, timed = {0}, squares = {0}, steps = {0}, times = {1, 2, 3, 4};
    size_t i = 1;
    for (; i + LANES <= count; i += LANES) {
        lanes now, before;
        memcpy(&now, y + i, sizeof now);
        memcpy(&before, y + i - 1, sizeof before);
        lanes value = now - y[0], step = now - before;
        sum += value;
        timed += times * value;
        squares += value * value;
        steps += step * step;
        times += (double)LANES;
    }
    double n = (double)count, rise = y[count - 1] - y[0];
    struct tvseg_run m = {.first_t = (double)start,
                          .first_y = y[0],
                          .last_t = n - 1,
                          .last_y = rise,
                          .n = n,
                          .t = n * (n - 1) / 2,
                          .y = total(&sum),
                          .tt = n * (n - 1) * (2 * n - 1) / 6,
                          .ty = total(&timed),
                          .yy = total(&squares),
                          .step_tt = n - 1,
                          .step_ty = rise,
                          .step_yy = total(&steps)};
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
    if (end == start + 1) {
        *moments = tvseg_run_of_row(start, y[start], weight ? weight[start] : 1);
        return;
    }
    if (!weight && end > start) {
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
