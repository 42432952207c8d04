/* Newton's method follows the rounded problem's minimum as the width shrinks.  The differences
 * that do not shrink with it are the knots.  The others are then set to 0, and Newton's method on
 * the knots alone makes the certificate hold. */
#include "solve/trend.h"

#include <float.h>
#include <string.h>

#include "numeric/vector.h"
#include "solve/certificate.h"
#include "solve/knots.h"
#include "solve/rows.h"
#include "solve/solution.h"
#include "solve/spline_certificate.h"

/* Enough to stop where the best polynomial is at infinity. */
enum { MAX_POLYNOMIAL_STEPS = 100 };

/* The most steps at one width whose gain is lost in the objective's rounding.  Such steps still
 * place short knots, but a well-conditioned problem needs fewer. */
enum { MOST_UNSEEN_STEPS = 15 };

/* Multiplications in one step: some seconds' worth, and it takes dozens. */
static const double MOST_STEP_WORK = 2e10;

/* The first width may be short of the longest δ by this factor. */
static const double FIRST_REACH = 3;
/* Each width over the one before; from 0.1 to 0.5, the steps in all differ little. */
static const double NARROWING = 0.2;
/* A knot is longer than this many widths.  Its neighbour on a piece of L rows has a dual variable
 * about 1/L² short of the unit sphere, and so a δ of about L widths. */
static const double KNOT_WIDTHS = 1e6;
/* Once the differences that are no knots make up less than CLOSING_SHARE of the penalty, the
 * tolerance at each width shrinks by the factor CLOSER. The short knots are then being decided, and
 * they hardly show in the objective. */
static const double CLOSING_SHARE = 0.3, CLOSER = 0.03;
/* The knots are tried at each width while that share lies between these two.  The lower one is tiny
 * because a spike can make some knots 10¹⁴ times longer than others. */
static const double NON_KNOT_SHARE = 1e-3, LEAST_NON_KNOT_SHARE = DBL_EPSILON * DBL_EPSILON;

static double jump_norm(const struct tvseg_spline *spline, size_t t)
{
    return tvseg_norm(spline->dimension, spline->at.jumps + t * spline->dimension);
}

/* Fixes at 0 every difference, and fits the polynomial that is left.  That is the start, and its
 * steps are not counted. */
static void fit_polynomial(struct tvseg_spline *spline)
{
    size_t counted = spline->steps;
    tvseg_spline_reset(spline);
    double objective = tvseg_spline_objective(spline, &spline->at, 0);
    for (int steps = 0; steps < MAX_POLYNOMIAL_STEPS; steps++) {
        double decrement = tvseg_spline_direction(spline, 0);
        double share = tvseg_spline_advance(spline, 0, decrement, &objective);
        if (!tvseg_spline_adapt_ridge(spline, share) ||
            decrement <= tvseg_spline_noise(spline, objective))
            break;
    }
    spline->steps = counted;
}

static void release(struct tvseg_spline *spline)
{
    for (size_t t = 0; t < spline->jump_count; t++)
        spline->fixed[t] = !tvseg_may_bend(spline->problem, t);
}

static double longest_step(const struct tvseg_spline *spline)
{
    double longest = 0;
    for (size_t t = 0, d = spline->dimension; t < spline->jump_count; t++)
        longest = fmax(longest, tvseg_norm(d, spline->step.jumps + t * d));
    return longest;
}

/* The width at which the first step's longest δ is about one width: the rounded penalty is then
 * still nearly quadratic, so Newton's method is at home.  It is sought from the width that smooths
 * over all the rows, up to one that smooths over none or is a row's whole standard error. */
static double first_width(struct tvseg_spline *spline)
{
    double unsmoothed = spline->problem->lambda / spline->curvature;
    double widest = fmax(unsmoothed, 1 / sqrt(spline->curvature));
    double width = unsmoothed * pow((double)spline->rows, -2 * (double)(spline->order + 1));
    while (width < widest && spline->steps < spline->max_steps &&
           !isnan(tvseg_spline_direction(spline, width))) {
        double reach = longest_step(spline) / width;
        if (reach < FIRST_REACH)
            break;
        width *= reach * reach;
    }
    return fmin(width, widest);
}

/* Newton's method on the rounded problem, until a step predicts less than `closeness` times what
 * the rounding off can do to the objective, or too little to show in it.  False if it is stuck. */
static bool centre(struct tvseg_spline *spline, double width, double closeness)
{
    double objective = tvseg_spline_objective(spline, &spline->at, width);
    double enough = closeness * spline->problem->lambda * width * (double)spline->rows;
    for (size_t unseen = 0; spline->steps < spline->max_steps;) {
        double decrement = tvseg_spline_direction(spline, width);
        double share = tvseg_spline_advance(spline, width, decrement, &objective);
        if (!tvseg_spline_adapt_ridge(spline, share))
            return false;
        unseen += decrement <= tvseg_spline_noise(spline, objective);
        if (share > 0 && (decrement <= enough || tvseg_spline_is_exact(spline, decrement) ||
                          unseen >= MOST_UNSEEN_STEPS))
            return true;
    }
    return false;
}

/* The share of the penalty that comes from differences too short to be knots. */
static double non_knot_share(const struct tvseg_spline *spline, double width)
{
    double non_knot = 0, total = 0;
    for (size_t t = 0; t < spline->jump_count; t++) {
        double norm = jump_norm(spline, t);
        total += norm;
        non_knot += norm > KNOT_WIDTHS * width ? 0 : norm;
    }
    return non_knot / total;
}

static void fix_non_knots(struct tvseg_spline *spline, double width)
{
    for (size_t t = 0; t < spline->jump_count; t++)
        spline->fixed[t] = !(jump_norm(spline, t) > KNOT_WIDTHS * width);
}

/* Solves on the knots alone.  If that fails, the spline is put back as it was. */
static bool try_knots(struct tvseg_spline *spline, double width, double tolerance, double *kkt)
{
    tvseg_spline_copy(spline, &spline->at, &spline->saved);
    fix_non_knots(spline, width);
    if (tvseg_knots_solve(spline, tolerance, kkt))
        return true;
    tvseg_spline_copy(spline, &spline->saved, &spline->at);
    release(spline);
    return false;
}

static bool follow_path(struct tvseg_spline *spline, double tolerance, double *kkt)
{
    release(spline);
    double width = first_width(spline), non_knots = 1;
    for (; centre(spline, width, non_knots < CLOSING_SHARE ? CLOSER : 1); width *= NARROWING) {
        non_knots = non_knot_share(spline, width);
        if (non_knots > NON_KNOT_SHARE)
            continue;
        if (!(non_knots > LEAST_NON_KNOT_SHARE))
            break;
        if (try_knots(spline, width, tolerance, kkt))
            return true;
    }
    if (try_knots(spline, width, tolerance, kkt))
        return true;
    fix_non_knots(spline, width);
    *kkt = tvseg_spline_certify(spline->problem, spline->at.theta, spline->at.jumps, NULL).kkt;
    return false;
}

void tvseg_trend_solve(struct tvseg_spline *spline, const struct tvseg_solve_settings *settings,
                       struct tvseg_solve_report *report)
{
    double tolerance = tvseg_newton_tolerance(settings);
    spline->steps = 0;
    spline->max_steps = settings->max_iterations ? settings->max_iterations : TVSEG_TREND_STEPS;
    *report = (struct tvseg_solve_report){.kkt = INFINITY, .tolerance = tolerance};
    bool has_knots = memchr(spline->fixed, false, spline->jump_count);
    report->converged = has_knots && tvseg_knots_solve(spline, tolerance, &report->kkt);
    if (!report->converged) {
        fit_polynomial(spline);
        report->converged = tvseg_knots_solve(spline, tolerance, &report->kkt) ||
                            follow_path(spline, tolerance, &report->kkt);
    }
    report->iterations = spline->steps;
    report->objective = tvseg_spline_objective(spline, &spline->at, 0);
}

void tvseg_trend_export(const struct tvseg_spline *spline, struct tvseg_solution *solution)
{
    size_t d = spline->dimension, count = 0;
    size_t *ends = tvseg_alloc(spline->jump_count + 1, sizeof *ends);
    for (size_t t = 0; t < spline->jump_count; t++)
        if (!spline->fixed[t])
            ends[count++] = t + spline->order + 1;
    ends[count++] = spline->rows;
    tvseg_solution_free(solution);
    solution->partition = (struct tvseg_partition){ends, count};
    tvseg_solution_reserve(solution, d, spline->order > 0);
    if (solution->per_row)
        tvseg_spline_copy(spline, &spline->at,
                          &(struct tvseg_spline_point){solution->theta, solution->jumps});
    for (size_t k = 0; k < count && !solution->per_row; k++)
        memcpy(solution->theta + k * d, spline->at.theta + (ends[k] - 1) * d, d * sizeof(double));
}

void tvseg_trend(const struct tvseg_problem *problem, const struct tvseg_solve_settings *settings,
                 struct tvseg_solution *solution, struct tvseg_solve_report *report)
{
    struct tvseg_spline spline;
    tvseg_spline_create(&spline, problem);
    tvseg_trend_solve(&spline, settings, report);
    tvseg_trend_export(&spline, solution);
    tvseg_spline_free(&spline);
}

bool tvseg_trend_is_affordable(const struct tvseg_problem *problem)
{
    double d = (double)problem->family->dimension(problem->design);
    double values = (double)problem->design->rows * d, states = (double)(problem->order + 1) * d;
    return values * (states + TVSEG_SPLINE_COPIES) <= TVSEG_MOST_DOUBLES &&
           values * states * states <= MOST_STEP_WORK;
}

double tvseg_trend_lambda_max(const struct tvseg_problem *problem)
{
    struct tvseg_problem unpenalised = *problem;
    unpenalised.lambda = 0;
    struct tvseg_spline spline;
    tvseg_spline_create(&spline, &unpenalised);
    fit_polynomial(&spline);
    double largest =
        tvseg_spline_certify(&unpenalised, spline.at.theta, spline.at.jumps, NULL).excess;
    tvseg_spline_free(&spline);
    return largest;
}
