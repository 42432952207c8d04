/* λ‖δ‖ is the least of ‖δ‖²/2η + λ²η/2 over η ≥ 0.  For given η the best θ is the smoother's, and
 * what remains is a convex function φ(η), with
 *
 *     ∂φ/∂η_k = (λ_k² − ‖g_k‖²)/2,   ∂²φ/∂η_k∂η_l = N_kl g_kᵀg_l.
 *
 * A step minimises its quadratic model over η ≥ 0, on the knots and a few candidates. */
#include "solve/dual.h"

#include <stdlib.h>

#include "numeric/nonnegative.h"
#include "numeric/order.h"
#include "numeric/vector.h"
#include "solve/certificate.h"
#include "solve/smoother.h"
#include "solve/solution.h"
#include "solve/spline_certificate.h"

/* With fewer columns the working set is as fast, by measurement; and at a higher order, smoothing
 * is quick enough to be better where rows are partly missing. */
enum { LEAST_COLUMNS = 12 };

/* Most problems take under 40, and long ones of order 2 up to 100. */
enum { DEFAULT_STEPS = 300, MOST_HALVINGS = 30 };

/* Steps in a row that neither lower φ nor take the violation below this share of its least.  With
 * rows that are partly missing the Hessian is inexact, and it falls slowly. */
enum { PATIENCE = 4 };
static const double LEAST_FALL = 0.9;

/* A long piece gets a candidate in each of up to so many parts, or a periodic series would be
 * peeled one period at a time.  A peak much lower than the piece's highest tends to vanish with
 * that one. */
enum { MOST_PARTS = 4, LEAST_PART_ROWS = 16 };
static const double LEAST_PEAK_SHARE = 0.5;

/* Where ‖g‖ is many times its bound, steps overshoot and zigzag.  So λ starts high, and comes down
 * with ‖g‖ at this ratio.  Lower ones took more steps in simulation. */
static const double TRUSTED_RATIO = 10;

/* Armijo's share of the predicted decrease, and the share of φ that may be rounding. */
static const double SUFFICIENT_DECREASE = 1e-4, ROUNDING = 1e-12;

/* A share of the Hessian's diagonal, which grows by the factor until Cholesky's method works. */
static const double LEAST_RIDGE = 1e-13, RIDGE_FACTOR = 100;

/* Bounds on the limit for the Hessian's entries: it never takes over 512 MiB, and one of
 * FEW_ENTRIES is always allowed. */
static const double MOST_ENTRIES = 1 << 26, FEW_ENTRIES = 1 << 16;

/* A step of the other solvers takes as long as this many multiplications for each knot, or with
 * order > 0 each row, and this many more for each cube of the parameters. */
static const double PRIMAL_OVERHEAD = 2000, PRIMAL_WORK = 6;

struct dual {
    const struct tvseg_problem *problem;
    struct tvseg_smoother smoother;
    double aim;           /* for the violation, in the units of g */
    double inflation;     /* of λ, which falls to 1 */
    double value;         /* φ */
    size_t count, *knots; /* the working set, rising */
    double *from, *to;    /* its η, before and after the full step */
    double *gradient;
    double *sums; /* its g, scaled */
    size_t sums_capacity;
    struct tvseg_envelope hessian;
};

static bool is_least_squares_level(const struct tvseg_problem *problem)
{
    return problem->family->least_squares && tvseg_design_is_level(problem->design);
}

bool tvseg_is_isotropic(const struct tvseg_problem *problem)
{
    const struct tvseg_design *design = problem->design;
    bool isotropic = is_least_squares_level(problem);
    for (size_t row = 0; row < design->rows && isotropic; row++) {
        size_t present = tvseg_count_present(design->responses, tvseg_design_y(design, row));
        isotropic = present == 0 || present == design->responses;
    }
    return isotropic;
}

bool tvseg_dual_suits(const struct tvseg_problem *problem)
{
    bool wide = problem->design->responses >= LEAST_COLUMNS, trend = problem->order > 0;
    if (problem->design->rows <= problem->order + 1)
        return false;
    if (wide && trend)
        return is_least_squares_level(problem);
    return (wide || trend) && tvseg_is_isotropic(problem);
}

static double bound_at(const struct dual *dual, size_t t)
{
    return dual->inflation * tvseg_jump_lambda(dual->problem, t + 1);
}

static double excess_at(const struct dual *dual, size_t t)
{
    return sqrt(dual->smoother.squares[t]) - bound_at(dual, t);
}

static double slope_at(const struct dual *dual, size_t t)
{
    double lambda = bound_at(dual, t);
    return (lambda * lambda - dual->smoother.squares[t]) / 2;
}

static double value_of(const struct dual *dual)
{
    const struct tvseg_smoother *smoother = &dual->smoother;
    double value = smoother->loss;
    for (size_t t = 0; t < smoother->jump_count; t++)
        if (smoother->variances[t] > 0)
            value += smoother->variances[t] * (slope_at(dual, t) + smoother->squares[t]);
    return value;
}

/* Lowers λ toward the problem's, as far as the step can be trusted. */
static void deflate(struct dual *dual)
{
    double highest = 0;
    for (size_t t = 0; t < dual->smoother.jump_count && dual->inflation > 1; t++)
        highest = tvseg_max(highest, sqrt(dual->smoother.squares[t]) /
                                         tvseg_jump_lambda(dual->problem, t + 1));
    dual->inflation = tvseg_clamp(highest / TRUSTED_RATIO, 1, dual->inflation);
    dual->value = value_of(dual);
}

static double violation(const struct dual *dual)
{
    double worst = 0;
    for (size_t t = 0; t < dual->smoother.jump_count; t++) {
        double excess = excess_at(dual, t);
        worst = tvseg_max(worst, dual->smoother.variances[t] > 0 ? fabs(excess) : excess);
    }
    return isfinite(dual->value) ? worst : INFINITY;
}

/* The last t in start … end − 1 with the largest excess, or `end` if that is below `least`. */
static size_t find_peak(const struct dual *dual, size_t start, size_t end, double least)
{
    size_t peak = end;
    for (size_t t = start; t < end; t++)
        if (excess_at(dual, t) >= least && tvseg_may_bend(dual->problem, t)) {
            least = excess_at(dual, t);
            peak = t;
        }
    return peak;
}

/* Adds candidates from start … end − 1, where there is no knot.  A part's edge is no peak. */
static void add_candidates(struct dual *dual, size_t start, size_t end)
{
    size_t highest = find_peak(dual, start, end, dual->aim);
    if (highest == end)
        return;
    size_t parts = tvseg_fewer(1 + (end - start) / LEAST_PART_ROWS, MOST_PARTS);
    double least = LEAST_PEAK_SHARE * excess_at(dual, highest);
    for (size_t part = 0; part < parts; part++) {
        size_t low = start + (end - start) * part / parts,
               high = start + (end - start) * (part + 1) / parts;
        size_t peak =
            low <= highest && highest < high ? highest : find_peak(dual, low, high, least);
        if (peak == highest ? peak < high : peak > low && peak + 1 < high)
            dual->knots[dual->count++] = peak;
    }
}

static void choose_working_set(struct dual *dual)
{
    size_t start = 0;
    dual->count = 0;
    for (size_t t = 0; t < dual->smoother.jump_count; t++)
        if (dual->smoother.variances[t] > 0) {
            add_candidates(dual, start, t);
            dual->knots[dual->count++] = t;
            start = t + 1;
        }
    add_candidates(dual, start, dual->smoother.jump_count);
}

/* On a smooth series the knots are many and weak, so the Hessian hardly decays.  Factoring it takes
 * entries²/count multiplications, which must not be more than the other solvers' step. */
static double most_entries(const struct dual *dual)
{
    const struct tvseg_problem *problem = dual->problem;
    double p = (double)problem->design->responses, count = (double)dual->count;
    double work = (PRIMAL_OVERHEAD + PRIMAL_WORK * p * p * p) *
                  (problem->order > 0 ? (double)problem->design->rows : count);
    return tvseg_clamp(sqrt(work * count), FEW_ENTRIES, MOST_ENTRIES);
}

/* For a single knot 1/‖g‖ is linear in η, and Newton's step on φ is far too short where ‖g‖ ≫ λ.
 * With g scaled like this in the Hessian, that step is exact. */
static bool find_hessian(struct dual *dual)
{
    size_t p = dual->problem->design->responses;
    dual->sums = tvseg_grow(dual->sums, &dual->sums_capacity, dual->count * p, sizeof(double));
    for (size_t k = 0; k < dual->count; k++) {
        size_t t = dual->knots[k];
        double lambda = bound_at(dual, t), square = dual->smoother.squares[t];
        double scale = square > 0 ? sqrt(lambda * (sqrt(square) + lambda) / (2 * square)) : 0;
        for (size_t j = 0; j < p; j++)
            dual->sums[k * p + j] = scale * dual->smoother.sums[t * p + j];
    }
    if (!tvseg_smoother_sensitivity(&dual->smoother, dual->count, dual->knots, most_entries(dual),
                                    &dual->hessian))
        return false;
    tvseg_envelope_times_gram(&dual->hessian, p, dual->sums);
    return true;
}

static bool find_step(struct dual *dual)
{
    choose_working_set(dual);
    if (!find_hessian(dual))
        return false;
    double ridge = LEAST_RIDGE;
    while (ridge < 1) {
        for (size_t k = 0; k < dual->count; k++) {
            double *diagonal = tvseg_envelope_diagonal(&dual->hessian, k);
            *diagonal = *diagonal > 0 ? *diagonal * (1 + ridge) : ridge;
            dual->to[k] = dual->from[k] = dual->smoother.variances[dual->knots[k]];
            dual->gradient[k] = slope_at(dual, dual->knots[k]);
        }
        if (tvseg_minimise_nonnegative(&dual->hessian, dual->gradient, dual->to))
            return true;
        ridge *= RIDGE_FACTOR;
    }
    return false;
}

static double slope_along_step(const struct dual *dual)
{
    double slope = 0;
    for (size_t k = 0; k < dual->count; k++)
        slope += (dual->to[k] - dual->from[k]) * slope_at(dual, dual->knots[k]);
    return slope;
}

static double go_share(struct dual *dual, double share)
{
    for (size_t k = 0; k < dual->count; k++)
        dual->smoother.variances[dual->knots[k]] =
            (1 - share) * dual->from[k] + share * dual->to[k];
    tvseg_smooth(&dual->smoother);
    return value_of(dual);
}

/* False if φ doesn't fall.  Where rounding hides the fall, the slope at the step's end shows it. */
static bool search_line(struct dual *dual)
{
    double slope = slope_along_step(dual), before = dual->value, share = 1;
    for (int halvings = 0; halvings < MOST_HALVINGS && slope < 0; halvings++, share /= 2) {
        dual->value = go_share(dual, share);
        if (dual->value <= before + SUFFICIENT_DECREASE * share * slope ||
            (dual->value <= before * (1 + ROUNDING) && slope_along_step(dual) < -slope))
            return true;
    }
    dual->value = go_share(dual, 0);
    return false;
}

/* Where ‖g‖ meets its bound exactly, as it does in data with ties, η only tends to 0.  Those that
 * hardly move g are set to 0, unless that shows in the violation. */
static void close_negligible(struct dual *dual)
{
    bool any = false;
    for (size_t k = 0; k < dual->count; k++) {
        double variance = dual->from[k] = dual->smoother.variances[dual->knots[k]];
        double effect =
            variance * *tvseg_envelope_diagonal(&dual->hessian, k) / bound_at(dual, dual->knots[k]);
        dual->to[k] = effect < dual->aim ? 0 : variance;
        any |= dual->to[k] != variance;
    }
    if (!any)
        return;
    dual->value = go_share(dual, 1);
    if (violation(dual) > 2 * dual->aim)
        dual->value = go_share(dual, 0);
}

static size_t descend(struct dual *dual, size_t most_steps)
{
    size_t steps = 0;
    tvseg_smooth(&dual->smoother);
    deflate(dual);
    double worst = violation(dual), least = worst;
    for (size_t idle = 0; worst > dual->aim && idle < PATIENCE && steps < most_steps; steps++) {
        double before = dual->value;
        tvseg_tell_step(dual->problem, worst / dual->problem->lambda);
        if (!find_step(dual) || !search_line(dual))
            break;
        bool descended = dual->value < before * (1 - ROUNDING) || dual->inflation > 1;
        deflate(dual);
        worst = violation(dual);
        idle = descended || worst < LEAST_FALL * least ? 0 : idle + 1;
        least = fmin(least, worst);
    }
    if (worst <= dual->aim)
        close_negligible(dual);
    return steps;
}

/* η = ‖δ‖/λw, from a solution of the same order. */
static void start_from(const struct dual *dual, const struct tvseg_solution *solution)
{
    const struct tvseg_problem *problem = dual->problem;
    for (size_t k = 0;
         k + 1 < solution->partition.count && solution->per_row == (problem->order > 0); k++) {
        size_t t = solution->partition.ends[k] - problem->order - 1;
        if (tvseg_may_bend(problem, t))
            dual->smoother.variances[t] =
                tvseg_jump_length(problem, solution, k) / tvseg_jump_lambda(problem, t + 1);
    }
}

/* How far rounding can move g. */
static double rounding_of_sums(const struct tvseg_problem *problem)
{
    const struct tvseg_design *design = problem->design;
    double size = 0;
    for (size_t i = 0; i < design->rows * design->responses; i++)
        size += isnan(design->y[i])
                    ? 0
                    : tvseg_design_weight(design, i / design->responses) * fabs(design->y[i]);
    return TVSEG_GRADIENT_ROUNDING * size * pow((double)design->rows, (double)problem->order);
}

void tvseg_dual(const struct tvseg_problem *problem, const struct tvseg_solve_settings *settings,
                struct tvseg_solution *solution, struct tvseg_solve_report *report)
{
    size_t rows = problem->design->rows;
    *report = (struct tvseg_solve_report){.tolerance = tvseg_newton_tolerance(settings)};
    /* A trend's certificate carries each knot's mismatch on to the next, and magnifies it. */
    double share = pow(TVSEG_AIMED_SHARE, 1 + (double)problem->order);
    struct dual dual = {.problem = problem,
                        .inflation = INFINITY,
                        .aim = share * report->tolerance * problem->lambda};
    tvseg_smoother_create(&dual.smoother, problem->design, problem->order);
    struct tvseg_pool *pool = &dual.smoother.pool;
    dual.knots = tvseg_pool_alloc(pool, rows, sizeof *dual.knots);
    dual.from = tvseg_pool_doubles(pool, rows);
    dual.to = tvseg_pool_doubles(pool, rows);
    dual.gradient = tvseg_pool_doubles(pool, rows);
    start_from(&dual, solution);
    report->iterations =
        descend(&dual, settings->max_iterations ? settings->max_iterations : DEFAULT_STEPS);
    tvseg_smoother_export(&dual.smoother, solution);
    if (settings->inner) {
        dual.inflation = 1;
        report->kkt = violation(&dual) / problem->lambda;
    } else if (problem->order == 0) {
        tvseg_certify(problem, solution, report);
    } else {
        report->objective = dual.smoother.loss + tvseg_solution_penalty(problem, solution);
        report->kkt = tvseg_spline_certify(problem, solution->theta, solution->jumps, NULL).kkt;
    }
    report->converged = report->kkt <= report->tolerance ||
                        report->kkt * problem->lambda <= rounding_of_sums(problem);
    free(dual.sums);
    tvseg_envelope_free(&dual.hessian);
    tvseg_smoother_free(&dual.smoother);
}

double tvseg_dual_lambda_max(const struct tvseg_problem *problem)
{
    struct tvseg_smoother smoother;
    tvseg_smoother_create(&smoother, problem->design, problem->order);
    tvseg_smooth(&smoother);
    double largest = 0;
    for (size_t t = 0; t < smoother.jump_count; t++)
        largest = fmax(largest, smoother.squares[t]);
    tvseg_smoother_free(&smoother);
    return sqrt(largest);
}
