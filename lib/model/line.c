#include "model/line.h"

#include <float.h>

#include "base/simd.h"
#include "numeric/log.h"
#include "numeric/order.h"
#include "numeric/unroll.h"

/* With fewer readings to spare, a fit is too often exact by chance. */
static const double SPARE_READINGS = 2, READINGS_FOR_SLOPE = 5;

/* Runs are costed so many at a time, in loops with no branches, which vectorise. */
enum { LANES = 4, BATCH = 16 * LANES };

/* The normal equations of the line. */
struct equations {
    double n, t, y, tt, ty, yy;
};

/* For stationary AR(1) noise, Σ u² = (1 − φ)² Σ e² + φ Σ (Δe)² + φ (1 − φ) (e₁² + eₙ²), and the
 * first reading is the origin. */
static inline struct equations whiten(const struct tvseg_run *run, double phi)
{
    if (phi == 0)
        return (struct equations){run->n, run->t, run->y, run->tt, run->ty, run->yy};
    double all = (1 - phi) * (1 - phi), ends = phi * (1 - phi);
    double last_t = ends * run->last_t, last_y = ends * run->last_y;
    return (struct equations){.n = all * run->n + 2 * ends,
                              .t = all * run->t + last_t,
                              .y = all * run->y + last_y,
                              .tt = all * run->tt + phi * run->step_tt + last_t * run->last_t,
                              .ty = all * run->ty + phi * run->step_ty + last_t * run->last_y,
                              .yy = all * run->yy + phi * run->step_yy + last_y * run->last_y};
}

/* A level alone leaves `squares`; a slope of ty / tt takes ty² / tt from that. */
struct centred {
    double mean_t, mean_y, tt, ty, squares;
};

static inline struct centred centre(struct equations sums)
{
    double share = 1 / tvseg_max(sums.n, DBL_MIN), mean_t = sums.t * share, mean_y = sums.y * share;
    return (struct centred){.mean_t = mean_t,
                            .mean_y = mean_y,
                            .tt = tvseg_max(sums.tt - mean_t * sums.t, DBL_MIN),
                            .ty = sums.ty - mean_t * sums.y,
                            .squares = tvseg_max(sums.yy - mean_y * sums.y, 0)};
}

static inline double sloped_squares(struct centred sums)
{
    return tvseg_max(sums.squares - sums.ty * sums.ty / sums.tt, 0);
}

static inline double own_variance(double squares, double freedom, const struct tvseg_noise *noise)
{
    return tvseg_max(squares / tvseg_max(freedom, 1), noise->floor);
}

/* The costs of n readings that leave these squares: at the usual variance, and at their own. */
static inline double usual_cost(double squares, const struct tvseg_noise *noise)
{
    return squares * (0.5 / noise->variance);
}

static inline double own_cost(double squares, double n, double parameters,
                              const struct tvseg_noise *noise)
{
    double variance = own_variance(squares, n - parameters, noise);
    double price = n < parameters + SPARE_READINGS ? INFINITY : noise->spread_price;
    double scaled = tvseg_min(squares * (1 / noise->floor), tvseg_max(n - parameters, 1));
    return 0.5 * (n * tvseg_quick_log(variance * (1 / noise->variance)) + scaled) + price;
}

static inline double sloped_cost(double squares, double n, const struct tvseg_noise *noise)
{
    double price = n < READINGS_FOR_SLOPE ? INFINITY : noise->slope_price;
    return tvseg_min(own_cost(squares, n, 2, noise), usual_cost(squares, noise)) + price;
}

/* False if a slope cannot pay at either variance, which spares most batches its logarithms.  Both
 * sides are multiplied by tt. */
static inline bool slope_may_pay(struct centred sums, double n, const struct tvseg_noise *noise)
{
    double gain = sums.ty * sums.ty;
    double least = tvseg_min(noise->variance * n * sums.tt, sums.squares * sums.tt - gain);
    return (n >= READINGS_FOR_SLOPE) & (gain * n > 2 * noise->slope_price * tvseg_max(least, 0));
}

struct tvseg_line tvseg_line_of_squares(double squares, double readings, double parameters,
                                        const struct tvseg_noise *noise)
{
    double own = own_cost(squares, readings, parameters, noise), usual = usual_cost(squares, noise);
    return (struct tvseg_line){.readings = readings,
                               .parameters = parameters,
                               .variance = own < usual
                                               ? own_variance(squares, readings - parameters, noise)
                                               : noise->variance,
                               .cost = tvseg_min(own, usual),
                               .own_variance = own < usual};
}

struct tvseg_line tvseg_line_fit(const struct tvseg_run *run, const struct tvseg_noise *noise)
{
    double n = run->n;
    struct centred sums = centre(whiten(run, noise->serial));
    struct tvseg_line line = tvseg_line_of_squares(sums.squares, n, 1, noise);
    double rest = sloped_squares(sums);
    if (slope_may_pay(sums, n, noise) && sloped_cost(rest, n, noise) < line.cost) {
        line = tvseg_line_of_squares(rest, n, 2, noise);
        line.cost += noise->slope_price;
        line.slope = sums.ty / sums.tt;
        line.sloped = true;
    }
    line.origin = run->first_t + sums.mean_t;
    line.level = run->first_y + sums.mean_y;
    return line;
}

/* The equations of a batch, field by field. */
struct batch {
    double readings[BATCH], n[BATCH], t[BATCH], y[BATCH], tt[BATCH], ty[BATCH], yy[BATCH];
};

/* The last run also fills any lanes that are left over. */
TVSEG_UNROLLED void gather(const struct tvseg_run *runs, size_t count, size_t stride, double phi,
                           struct batch *batch)
{
    for (size_t i = 0; i < count; i += LANES) {
        const struct tvseg_run *a = &runs[i * stride], *b = i + 1 < count ? a + stride : a,
                               *c = i + 2 < count ? b + stride : b,
                               *d = i + 3 < count ? c + stride : c;
        struct equations e[] = {whiten(a, phi), whiten(b, phi), whiten(c, phi), whiten(d, phi)};
        *(tvseg_lanes *)&batch->readings[i] = (tvseg_lanes){a->n, b->n, c->n, d->n};
        *(tvseg_lanes *)&batch->n[i] = (tvseg_lanes){e[0].n, e[1].n, e[2].n, e[3].n};
        *(tvseg_lanes *)&batch->t[i] = (tvseg_lanes){e[0].t, e[1].t, e[2].t, e[3].t};
        *(tvseg_lanes *)&batch->y[i] = (tvseg_lanes){e[0].y, e[1].y, e[2].y, e[3].y};
        *(tvseg_lanes *)&batch->tt[i] = (tvseg_lanes){e[0].tt, e[1].tt, e[2].tt, e[3].tt};
        *(tvseg_lanes *)&batch->ty[i] = (tvseg_lanes){e[0].ty, e[1].ty, e[2].ty, e[3].ty};
        *(tvseg_lanes *)&batch->yy[i] = (tvseg_lanes){e[0].yy, e[1].yy, e[2].yy, e[3].yy};
    }
}

static inline struct centred centre_in(const struct batch *batch, size_t i)
{
    return centre((struct equations){batch->n[i], batch->t[i], batch->y[i], batch->tt[i],
                                     batch->ty[i], batch->yy[i]});
}

/* White noise, and each option, has a loop of its own, so that a series pays only for its own. */
TVSEG_KERNEL static void cost_batch(const struct tvseg_run *restrict runs, size_t count,
                                    size_t stride, const struct tvseg_noise *restrict noise,
                                    double *restrict totals)
{
    struct batch batch;
    double squares[BATCH], costs[BATCH], *n = batch.readings;
    size_t filled = tvseg_parts(count, LANES) * LANES;
    long slopes = 0;
    if (noise->serial == 0)
        gather(runs, count, stride, 0, &batch);
    else
        gather(runs, count, stride, noise->serial, &batch);
    for (size_t i = 0; i < filled; i++) {
        struct centred sums = centre_in(&batch, i);
        squares[i] = sums.squares;
        costs[i] = usual_cost(sums.squares, noise);
        slopes += slope_may_pay(sums, n[i], noise) ? 1 : 0;
    }
    for (size_t i = 0; noise->spread_price < INFINITY && i < filled; i++)
        costs[i] = tvseg_min(own_cost(squares[i], n[i], 1, noise), costs[i]);
    for (size_t i = 0; slopes > 0 && i < filled; i++)
        costs[i] =
            tvseg_min(sloped_cost(sloped_squares(centre_in(&batch, i)), n[i], noise), costs[i]);
    for (size_t i = 0; i < tvseg_fewer(count, filled); i++)
        totals[i] += costs[i];
}

void tvseg_line_costs(const struct tvseg_run *runs, size_t count, size_t stride,
                      const struct tvseg_noise *noise, double *totals)
{
    for (size_t first = 0; first < count; first += BATCH)
        cost_batch(runs + first * stride, tvseg_fewer(count - first, BATCH), stride, noise,
                   totals + first);
}
