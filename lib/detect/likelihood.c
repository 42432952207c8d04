#include "detect/likelihood.h"

#include "numeric/order.h"

/* With fewer readings to spare, a fit is too often exact by chance. */
static const double READINGS_FOR_SPREAD = 3, READINGS_FOR_SLOPE = 5;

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

/* Gives `line` the cheaper variance, and adds the cost of its squares. */
static inline void choose_variance(struct tvseg_line *line, double n, double parameters,
                                   const struct tvseg_noise *noise)
{
    double usual = 0.5 * line->squares / noise->variance;
    /* Its own gains at most (n/2)(r − 1 − log r) ≤ n (r − 1)² / (4 min(r, 1)), for the ratio r
     * of the two.  That bound mostly saves the logarithm. */
    double excess = 2 * usual - n;
    line->variance = noise->variance;
    if (excess * excess > 4 * noise->spread_price * tvseg_min(2 * usual, n) &&
        n >= READINGS_FOR_SPREAD) {
        double variance = tvseg_max(line->squares / (n - parameters), noise->floor);
        double own = 0.5 * (n * log(variance / noise->variance) + line->squares / variance) +
                     noise->spread_price;
        if (own < usual) {
            line->variance = variance;
            line->own_variance = true;
            line->cost += own;
            return;
        }
    }
    line->cost += usual;
}

static inline __attribute__((always_inline)) struct tvseg_line fit(const struct tvseg_run *run,
                                                                   const struct tvseg_noise *noise)
{
    if (run->n == 0)
        return (struct tvseg_line){0};
    struct equations sums = whiten(run, noise->serial);
    double share = 1 / sums.n, mean_t = sums.t * share, mean_y = sums.y * share;
    double tt = sums.tt - mean_t * sums.t, ty = sums.ty - mean_t * sums.y;
    double brevity = noise->brevity_price * tvseg_max(1 - run->n * (1.0 / TVSEG_BRIEF), 0);
    struct tvseg_line flat = {
        .level = mean_y, .squares = tvseg_max(sums.yy - mean_y * sums.y, 0), .cost = brevity};
    choose_variance(&flat, run->n, 1, noise);

    /* A slope takes ty²/tt from the squares.  Most often that cannot pay at either variance. */
    double least = tvseg_min(noise->variance * run->n * tt, flat.squares * tt - ty * ty);
    if (run->n < READINGS_FOR_SLOPE || ty * ty * run->n <= 2 * noise->slope_price * least ||
        tt <= 0)
        return flat;
    double slope = ty / tt;
    struct tvseg_line sloped = {.level = mean_y - slope * mean_t,
                                .slope = slope,
                                .squares = tvseg_max(flat.squares - slope * ty, 0),
                                .sloped = true,
                                .cost = brevity + noise->slope_price};
    choose_variance(&sloped, run->n, 2, noise);
    return sloped.cost < flat.cost ? sloped : flat;
}

struct tvseg_line tvseg_line_fit(const struct tvseg_run *run, const struct tvseg_noise *noise)
{
    return fit(run, noise);
}

double tvseg_line_costs(const struct tvseg_run *runs, const struct tvseg_noise *noise, size_t count)
{
    double cost = 0;
    for (size_t i = 0; i < count; i++)
        cost += fit(&runs[i], &noise[i]).cost;
    return cost;
}

void tvseg_line_innovations(const struct tvseg_line *line, const struct tvseg_run *run, double phi,
                            const double *y, size_t count, double *u)
{
    y += (size_t)run->first_t;
    double scale = 1 / sqrt(line->variance), before = -line->level;
    u[0] = before * sqrt(1 - phi * phi) * scale;
    for (size_t i = 1; i < count; i++) {
        double residual = tvseg_line_residual(line, run, run->first_t + (double)i, y[i]);
        u[i] = (residual - phi * before) * scale;
        before = isnan(residual) ? before : residual;
    }
}
