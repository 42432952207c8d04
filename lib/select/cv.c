/* Five-fold cross-validation down a path of λ.  Each fold's rows are made missing, so that the
 * penalty fills them in from their neighbours, and are then scored by the family's loss. */
#include "select/cv.h"

#include <math.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "model/block.h"
#include "solve/solve.h"

enum {
    FOLDS = 5,
    MOST_STEPS = 64,
    PATIENCE = 5, /* steps past the best so far: small λ are slow, and the loss only rises there */
};

/* The loss is flat near its minimum, so a coarse path loses little. */
static const double STEP = 0.75;
/* The path starts just above λ_max, where rounding can't leave a change. */
static const double CLEARANCE = 1 + 1e-6;
/* Without noise the loss falls for ever, so a fall of less than this share of the total fall so far
 * counts as none. */
static const double LEAST_PROGRESS = 1e-8;

struct fold {
    struct tvseg_design design; /* without the fold's rows */
    struct tvseg_solution solution;
    double loss; /* of those rows; NaN if the solver failed or did not converge */
    struct tvseg_error error;
};

struct validation {
    struct tvseg_problem problem;
    const struct tvseg_solve_settings *settings;
    struct fold folds[FOLDS];
};

/* By the golden ratio: a fold's rows are evenly spread, are never neighbours, and keep step with no
 * period in the data. */
static size_t fold_of(size_t row)
{
    static const double GOLDEN = 0.6180339887498949;
    return (size_t)((double)row * GOLDEN * FOLDS) % FOLDS;
}

static struct tvseg_design without_fold(const struct tvseg_design *whole, size_t fold,
                                        struct tvseg_pool *pool)
{
    size_t p = whole->responses;
    double *y = tvseg_pool_doubles(pool, whole->rows * p);
    for (size_t at = 0; at < whole->rows * p; at++)
        y[at] = fold_of(at / p) == fold ? NAN : whole->y[at];
    struct tvseg_design design = *whole;
    design.y = y;
    return design;
}

/* A held-out row at the end of a segment could as well open the next, so it is predicted by an even
 * mixture of the two. */
static double held_out_loss(const struct tvseg_problem *problem,
                            const struct tvseg_solution *solution, size_t fold)
{
    const struct tvseg_family *family = problem->family;
    const struct tvseg_partition *partition = &solution->partition;
    struct tvseg_block block = tvseg_block_create(family, problem->design);
    size_t d = family->dimension(problem->design);
    double total = 0;
    for (size_t row = 0, k = 0; row < problem->design->rows; row++) {
        k += row == partition->ends[k];
        if (fold_of(row) != fold)
            continue;
        const double *theta = solution->theta + d * (solution->per_row ? row : k);
        tvseg_block_cover(family, &block, row, row + 1);
        double loss = family->loss(&block, theta);
        if (!solution->per_row && row + 1 == partition->ends[k] && k + 1 < partition->count) {
            double next = family->loss(&block, theta + d);
            loss = fmin(loss, next) - log((1 + exp(-fabs(loss - next))) / 2);
        }
        total += loss;
    }
    tvseg_block_free(&block);
    return total;
}

static void try_fold(void *context, size_t index, size_t worker)
{
    (void)worker;
    struct validation *validation = context;
    struct fold *fold = &validation->folds[index];
    struct tvseg_problem training = validation->problem;
    struct tvseg_solve_report report;
    training.design = &fold->design;
    bool solved =
        tvseg_solve(&training, validation->settings, &fold->solution, &report, &fold->error);
    fold->loss = solved && report.converged
                     ? held_out_loss(&validation->problem, &fold->solution, index)
                     : NAN;
}

static double try_lambda(struct validation *validation, double lambda)
{
    double loss = 0;
    validation->problem.lambda = lambda;
    tvseg_parallel_for(FOLDS, try_fold, validation);
    for (size_t i = 0; i < FOLDS; i++)
        loss += validation->folds[i].loss;
    return loss;
}

/* Further penalties leave no λ_max, but that of the problem without them is as good a start. */
static double top_of_path(const struct validation *validation)
{
    struct tvseg_problem plain = validation->problem;
    plain.trace_norm = 0;
    plain.tie_count = 0;
    double top = tvseg_lambda_max(&plain);
    for (size_t i = 0; i < FOLDS; i++) {
        plain.design = &validation->folds[i].design;
        top = fmax(top, tvseg_lambda_max(&plain));
    }
    return top > 0 ? top * CLEARANCE : 1;
}

static double descend(struct validation *validation)
{
    double lambda = top_of_path(validation), best = lambda, first = NAN, least = INFINITY;
    for (size_t step = 0, waited = 0; step < MOST_STEPS && waited < PATIENCE; step++) {
        double loss = try_lambda(validation, lambda);
        waited++;
        if (isnan(first) && isfinite(loss))
            first = loss;
        if (loss + LEAST_PROGRESS * (first - loss) < least) {
            least = loss;
            best = lambda;
            waited = 0;
        }
        lambda *= STEP;
    }
    return isfinite(least) ? best : NAN;
}

static bool explain_failure(const struct validation *validation, struct tvseg_error *error)
{
    for (size_t i = 0; i < FOLDS; i++) {
        const struct tvseg_error *cause = &validation->folds[i].error;
        if (cause->status != TVSEG_OK) {
            tvseg_error_set(error, cause->status, "with a fifth of the rows held out: %s",
                            cause->message);
            return false;
        }
    }
    return TVSEG_FAIL(error, "with a fifth of the rows held out, no fit converged");
}

bool tvseg_select_cv(const struct tvseg_problem *problem,
                     const struct tvseg_solve_settings *settings, double *lambda,
                     struct tvseg_error *error)
{
    struct tvseg_pool pool = {0};
    struct validation validation = {.problem = *problem, .settings = settings};
    for (size_t i = 0; i < FOLDS; i++)
        validation.folds[i].design = without_fold(problem->design, i, &pool);
    *lambda = descend(&validation);
    bool chosen = !isnan(*lambda) || explain_failure(&validation, error);
    for (size_t i = 0; i < FOLDS; i++)
        tvseg_solution_free(&validation.folds[i].solution);
    tvseg_pool_free(&pool);
    return chosen;
}
