#include "solve/spline.h"

#include <float.h>
#include <string.h>

#include "model/block.h"
#include "numeric/vector.h"
#include "solve/certificate.h"
#include "solve/rows.h"

enum { MAX_HALVINGS = 60 };

/* Armijo's share of the predicted fall. */
static const double SUFFICIENT_FALL = 1e-4;
/* A step is shortened by this factor until it ends no steeper than this share of its start. */
static const double SHORTENING = 0.8, LEVEL_ENOUGH = 0.01;
/* A dual variable keeps this share of its distance from the unit sphere in one step.  One that
 * gets there early loses its curvature: at 0.01 the steps stall, and number two or three times as
 * many. */
static const double KEPT_SLACK = 0.5;

/* Ridges are over each coordinate's curvature.  This one is just above the rounding of a long sum.
 */
static const double FIRST_RIDGE = 1e-12;
/* With this ridge the steps are short gradient steps.  If even those fail, the function is not
 * smooth there. */
static const double MOST_RIDGE = 1e4;
static const double RIDGE_FACTOR = 100;
/* A step that is cut below this share points to a flat loss.  Knots that turn don't cut it so
 * far. */
static const double POOR_SHARE = 0.01;

static struct tvseg_spline_point new_point(struct tvseg_spline *spline)
{
    size_t size = spline->rows * spline->dimension;
    return (struct tvseg_spline_point){tvseg_pool_doubles(&spline->pool, size),
                                       tvseg_pool_doubles(&spline->pool, size)};
}

void tvseg_spline_create(struct tvseg_spline *spline, const struct tvseg_problem *problem)
{
    const struct tvseg_family *family = problem->family;
    size_t rows = problem->design->rows, d = family->dimension(problem->design);
    size_t order = problem->order < rows ? problem->order : rows - 1;
    *spline = (struct tvseg_spline){.problem = problem,
                                    .rows = rows,
                                    .dimension = d,
                                    .order = order,
                                    .jump_count = rows - order - 1,
                                    .block = tvseg_block_create(family, problem->design)};
    spline->at = new_point(spline);
    spline->step = new_point(spline);
    spline->trial = new_point(spline);
    spline->saved = new_point(spline);
    spline->dual = tvseg_pool_doubles(&spline->pool, rows * d);
    spline->seeds = tvseg_pool_doubles(&spline->pool, rows * d);
    spline->fixed = tvseg_pool_alloc(&spline->pool, rows, sizeof *spline->fixed);
    spline->riccati = tvseg_riccati_create(&spline->pool, rows, d, order);
    spline->gradient = tvseg_pool_doubles(&spline->pool, d);
    spline->scales = tvseg_pool_doubles(&spline->pool, d);
    spline->hessian = tvseg_pool_doubles(&spline->pool, d * d);
    memset(spline->fixed, true, rows);
}

/* A loss with a precision in it is nowhere flat, and its curvature spans many decades from row to
 * row.  There the ridge follows the row's own, and only keeps a pivot from being 0. */
static bool may_be_flat(const struct tvseg_spline *spline)
{
    return spline->problem->family->spread == TVSEG_SPREAD_FIXED;
}

static double least_ridge(const struct tvseg_spline *spline)
{
    return may_be_flat(spline) ? FIRST_RIDGE : FIRST_RIDGE * FIRST_RIDGE;
}

void tvseg_spline_reset(struct tvseg_spline *spline)
{
    const struct tvseg_family *family = spline->problem->family;
    size_t rows = spline->rows, d = spline->dimension;
    tvseg_block_cover(family, &spline->block, 0, rows);
    family->estimate(&spline->block, spline->gradient);
    for (size_t t = 0; t < rows; t++)
        memcpy(spline->at.theta + t * d, spline->gradient, d * sizeof *spline->gradient);
    memset(spline->at.jumps, 0, rows * d * sizeof *spline->at.jumps);
    memset(spline->dual, 0, rows * d * sizeof *spline->dual);
    memset(spline->fixed, true, rows);
    spline->ridge = least_ridge(spline);
    spline->curvature = tvseg_mean_curvature(family, &spline->block, spline->gradient);
    family->hessian(&spline->block, spline->gradient, spline->hessian);
    for (size_t i = 0; i < d; i++) {
        double mean = spline->hessian[i * d + i] / (double)rows;
        spline->scales[i] = mean > 0 ? mean : spline->curvature;
    }
}

void tvseg_spline_free(struct tvseg_spline *spline)
{
    tvseg_block_free(&spline->block);
    tvseg_pool_free(&spline->pool);
}

void tvseg_spline_copy(const struct tvseg_spline *spline, const struct tvseg_spline_point *from,
                       const struct tvseg_spline_point *to)
{
    memcpy(to->theta, from->theta, spline->rows * spline->dimension * sizeof *to->theta);
    memcpy(to->jumps, from->jumps, spline->jump_count * spline->dimension * sizeof *to->jumps);
}

const double *tvseg_spline_orientation(const struct tvseg_spline *spline, size_t t)
{
    size_t d = spline->dimension;
    const double *jump = spline->at.jumps + t * d;
    return tvseg_dot(d, jump, jump) > 0 ? jump : spline->seeds + t * d;
}

/* ω − μ is taken as ‖δ‖²/(ω + μ), in which nothing cancels. */
double tvseg_spline_objective(struct tvseg_spline *spline, const struct tvseg_spline_point *point,
                              double width)
{
    size_t d = spline->dimension;
    long double sum = tvseg_rows_loss(spline->problem->family, &spline->block, point->theta);
    for (size_t t = 0; t < spline->jump_count; t++) {
        double square = tvseg_dot(d, point->jumps + t * d, point->jumps + t * d);
        if (!spline->fixed[t] && square > 0)
            sum += tvseg_jump_lambda(spline->problem, t + 1) * square /
                   (sqrt(square + width * width) + width);
    }
    return (double)sum;
}

static void add_row(struct tvseg_spline *spline, size_t row)
{
    const struct tvseg_family *family = spline->problem->family;
    size_t d = spline->dimension;
    const double *theta = spline->at.theta + row * d;
    if (tvseg_design_has_row(spline->problem->design, row)) {
        tvseg_block_cover(family, &spline->block, row, row + 1);
        family->gradient(&spline->block, theta, spline->gradient);
        family->hessian(&spline->block, theta, spline->hessian);
    } else {
        memset(spline->gradient, 0, d * sizeof *spline->gradient);
        memset(spline->hessian, 0, d * d * sizeof *spline->hessian);
    }
    for (size_t i = 0; i < d; i++) {
        double own = spline->hessian[i * d + i];
        spline->magnitude += own * theta[i] * theta[i];
        spline->gradient_magnitude += own * fabs(theta[i]) + fabs(spline->gradient[i]);
        spline->hessian[i * d + i] +=
            spline->ridge * (own > 0 && !may_be_flat(spline) ? own : spline->scales[i]);
    }
    tvseg_riccati_row(&spline->riccati, spline->hessian, spline->gradient);
}

/* The slope of ω is v = δ/ω, and its curvature (I − vvᵀ)/ω, which changes too fast for Newton's
 * method.  Chan, Golub and Mulet's remedy is to linearise ωu = δ instead, with u a variable of its
 * own: the curvature becomes (I − (uvᵀ + vuᵀ)/2)/ω.  Both are written, times `lambda`. */
static void linearise_jump(struct tvseg_spline *spline, size_t t, double width, double lambda)
{
    size_t d = spline->dimension;
    const double *jump = width > 0 ? spline->at.jumps + t * d : tvseg_spline_orientation(spline, t);
    double *slope = spline->gradient, inverse = 1 / sqrt(tvseg_dot(d, jump, jump) + width * width);
    const double *dual = width > 0 ? spline->dual + t * d : slope;
    for (size_t i = 0; i < d; i++)
        slope[i] = jump[i] * inverse;
    /* Rounding must not make the curvature along u negative. */
    double one = width > 0 ? 1 + 4 * DBL_EPSILON : 1;
    for (size_t i = 0; i < d; i++)
        for (size_t j = 0; j < d; j++)
            spline->hessian[i * d + j] =
                lambda * inverse *
                ((i == j ? one : 0) - (dual[i] * slope[j] + slope[i] * dual[j]) / 2);
    tvseg_scale(d, lambda, slope);
}

static bool add_jump(struct tvseg_spline *spline, size_t t, double width)
{
    if (spline->fixed[t]) {
        tvseg_riccati_fix(&spline->riccati, t, spline->at.jumps + t * spline->dimension);
        return true;
    }
    linearise_jump(spline, t, width, tvseg_jump_lambda(spline->problem, t + 1));
    return tvseg_riccati_free(&spline->riccati, t, spline->hessian, spline->gradient);
}

double tvseg_spline_direction(struct tvseg_spline *spline, double width)
{
    spline->steps++;
    tvseg_tell_step(spline->problem, NAN);
    spline->magnitude = spline->gradient_magnitude = 0;
    tvseg_riccati_begin(&spline->riccati);
    for (size_t row = spline->rows; row-- > 0;) {
        add_row(spline, row);
        if (row > spline->order && !add_jump(spline, row - spline->order - 1, width))
            return NAN;
    }
    tvseg_riccati_finish(&spline->riccati, spline->step.theta, spline->step.jumps);
    return spline->riccati.decrement;
}

/* The dual variables take their full step, whatever share of it θ takes. */
static void move_dual(struct tvseg_spline *spline, double width)
{
    size_t d = spline->dimension;
    for (size_t t = 0; t < spline->jump_count; t++) {
        if (spline->fixed[t])
            continue;
        double *dual = spline->dual + t * d;
        double limit = 1 - KEPT_SLACK * (1 - tvseg_norm(d, dual));
        linearise_jump(spline, t, width, 1);
        for (size_t i = 0; i < d; i++)
            dual[i] = spline->gradient[i] +
                      tvseg_dot(d, spline->hessian + i * d, spline->step.jumps + t * d);
        double norm = tvseg_norm(d, dual);
        if (norm > limit)
            tvseg_scale(d, limit / norm, dual);
    }
}

/* The rounded penalty's slope along the step, at a share of it. */
static double penalty_slope(const struct tvseg_spline *spline, double width, double share)
{
    size_t d = spline->dimension;
    long double sum = 0;
    for (size_t t = 0; t < spline->jump_count; t++) {
        double along = 0, square = width * width;
        for (size_t i = t * d; i < (t + 1) * d; i++) {
            double moved = spline->at.jumps[i] + share * spline->step.jumps[i];
            along += moved * spline->step.jumps[i];
            square += moved * moved;
        }
        sum += tvseg_jump_lambda(spline->problem, t + 1) * along / sqrt(square);
    }
    return (double)sum;
}

/* eᵀWe for the step's differences e */
static double penalty_bend(struct tvseg_spline *spline, double width)
{
    size_t d = spline->dimension;
    double sum = 0;
    for (size_t t = 0; t < spline->jump_count; t++) {
        const double *step = spline->step.jumps + t * d;
        linearise_jump(spline, t, width, tvseg_jump_lambda(spline->problem, t + 1));
        for (size_t i = 0; i < d; i++)
            sum += step[i] * tvseg_dot(d, spline->hessian + i * d, step);
    }
    return sum;
}

/* About the best share of the step, with the loss taken as quadratic.  It is the penalty that cuts
 * steps short, and its slope is cheaper than the objective, and far less blurred by rounding. */
static double best_share(struct tvseg_spline *spline, double width, double decrement)
{
    double loss_slope = -decrement - penalty_slope(spline, width, 0);
    double loss_bend = fmax(decrement - penalty_bend(spline, width), 0), share = 1;
    while (share > POOR_SHARE &&
           loss_slope + share * loss_bend + penalty_slope(spline, width, share) >
               LEVEL_ENOUGH * decrement)
        share *= SHORTENING;
    return share;
}

double tvseg_spline_noise(const struct tvseg_spline *spline, double objective)
{
    return 4 * DBL_EPSILON * (fabs(objective) + spline->magnitude);
}

double tvseg_spline_rounding_of_sums(const struct tvseg_spline *spline)
{
    double leverage = pow((double)spline->rows, (double)spline->order);
    return TVSEG_GRADIENT_ROUNDING * spline->gradient_magnitude * leverage;
}

bool tvseg_spline_is_exact(const struct tvseg_spline *spline, double decrement)
{
    return decrement <= 4 * DBL_EPSILON * DBL_EPSILON * spline->magnitude;
}

double tvseg_spline_advance(struct tvseg_spline *spline, double width, double decrement,
                            double *objective)
{
    struct tvseg_spline_point from = spline->at, step = spline->step, trial = spline->trial;
    double share = width > 0 ? best_share(spline, width, decrement) : 1;
    for (int halvings = 0; halvings < MAX_HALVINGS && !isnan(decrement); halvings++) {
        for (size_t i = 0; i < spline->rows * spline->dimension; i++) {
            trial.theta[i] = from.theta[i] + share * step.theta[i];
            trial.jumps[i] = from.jumps[i] + share * step.jumps[i];
        }
        double reached = tvseg_spline_objective(spline, &trial, width);
        if (reached < INFINITY && reached <= *objective - SUFFICIENT_FALL * share * decrement +
                                                 tvseg_spline_noise(spline, *objective)) {
            if (width > 0 && share >= POOR_SHARE)
                move_dual(spline, width);
            spline->at = trial;
            spline->trial = from;
            *objective = reached;
            return share;
        }
        share /= 2;
    }
    return 0;
}

bool tvseg_spline_adapt_ridge(struct tvseg_spline *spline, double share)
{
    if (share < POOR_SHARE)
        spline->ridge = fmax(spline->ridge * RIDGE_FACTOR, FIRST_RIDGE);
    else
        spline->ridge = fmax(spline->ridge / RIDGE_FACTOR, least_ridge(spline));
    return spline->ridge <= MOST_RIDGE;
}
