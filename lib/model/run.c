#include "model/run.h"

#include <stdbool.h>

#include "base/simd.h"
#include "numeric/unroll.h"

/* Sums are kept in four lanes, which round alike with and without AVX2. */
enum { LANES = 4 };
typedef long long mask __attribute__((vector_size(sizeof(tvseg_lanes))));

/* With no gaps and no weights, the sums of times are known.  False if there is a gap. */
TVSEG_UNROLLED bool of_even_rows(const double *y, size_t start, size_t count, struct tvseg_run *run)
{
    tvseg_lanes sum = {0}, timed = {0}, squares = {0}, steps = {0}, times = {1, 2, 3, 4};
    double n = (double)(ptrdiff_t)count, rise = y[count - 1] - y[0];
    size_t i = 1;
    for (; i + LANES < count; i += LANES) {
        tvseg_lanes now = *(const tvseg_lanes *)(y + i), value = now - y[0];
        tvseg_lanes step = now - *(const tvseg_lanes *)(y + i - 1);
        sum += value;
        timed += times * value;
        squares += value * value;
        steps += step * step;
        times += (double)LANES;
    }
    /* The last rows fill the lanes with the help of some that have been counted, and are masked. */
    if (count > LANES) {
        tvseg_lanes now = *(const tvseg_lanes *)(y + count - LANES);
        tvseg_lanes last = n - (tvseg_lanes){4, 3, 2, 1};
        mask fresh = last >= times[0];
        tvseg_lanes value = (tvseg_lanes)(fresh & (mask)(now - y[0]));
        tvseg_lanes step = now - *(const tvseg_lanes *)(y + count - LANES - 1);
        sum += value;
        timed += last * value;
        squares += value * value;
        steps += (tvseg_lanes)(fresh & (mask)(step * step));
    }
    double total = (sum[0] + sum[2]) + (sum[1] + sum[3]);
    double ty = (timed[0] + timed[2]) + (timed[1] + timed[3]);
    double yy = (squares[0] + squares[2]) + (squares[1] + squares[3]);
    double step_yy = (steps[0] + steps[2]) + (steps[1] + steps[3]);
    for (; count <= LANES && i < count; i++) {
        double value = y[i] - y[0], step = y[i] - y[i - 1];
        total += value;
        ty += (double)(int)i * value;
        yy += value * value;
        step_yy += step * step;
    }
    double t = n * (n - 1) / 2;
    run->first = (tvseg_pair){(double)(ptrdiff_t)start, y[0]};
    run->last = (tvseg_pair){n - 1, rise};
    run->sums = (tvseg_pair){t, total};
    run->squares = (tvseg_pair){t * (2 * n - 1) / 3, yy};
    run->steps = (tvseg_pair){n - 1, step_yy};
    run->cross = (tvseg_pair){ty, rise};
    run->n = n;
    return !isnan(total);
}

static inline void of_row(const double *y, const double *weight, size_t row, struct tvseg_run *run)
{
    bool present = !isnan(y[row]);
    run->last = run->sums = run->squares = run->steps = run->cross = (tvseg_pair){0};
    run->first = present ? (tvseg_pair){(double)(ptrdiff_t)row, y[row]} : run->last;
    run->n = !present ? 0 : weight ? weight[row] : 1;
}

TVSEG_KERNEL static void summarise_runs(const double *y, const double *weight, size_t count,
                                        const size_t *bounds, size_t stride, struct tvseg_run *run)
{
    for (size_t k = 0; k < count; k++, run += stride) {
        size_t start = bounds[k], end = bounds[k + 1];
        if (end == start + 1) {
            of_row(y, weight, start, run);
        } else if (weight || end == start || !of_even_rows(y + start, start, end - start, run)) {
            struct tvseg_run sum = {0}, one;
            for (size_t row = start; row < end; row++) {
                of_row(y, weight, row, &one);
                tvseg_run_join(&sum, &one, &sum);
            }
            *run = sum;
        }
    }
}

void tvseg_runs_of_rows(const double *y, const double *weight, size_t count, const size_t *bounds,
                        size_t stride, struct tvseg_run *runs)
{
    summarise_runs(y, weight, count, bounds, stride, runs);
}
