/* What tvseg-fit is asked to do. */
#ifndef TVSEG_FIT_REQUEST_H
#define TVSEG_FIT_REQUEST_H

#include "base/error.h"
#include "base/memory.h"
#include "base/shift.h"
#include "select/exact.h"
#include "solve/problem.h"
#include "table/columns.h"
#include "table/timespan.h"

/* How the changes are chosen. */
enum tvseg_method {
    TVSEG_METHOD_AUTO,
    TVSEG_METHOD_EXACT,  /* -n or --penalty */
    TVSEG_METHOD_CONVEX, /* given values of λ, or a path */
    TVSEG_METHOD_CV,
};

/* What -m can name besides a family. */
enum tvseg_open_model {
    TVSEG_MODEL_AUTO,
    TVSEG_MODEL_LEVEL,
    TVSEG_MODEL_KERNEL,
    TVSEG_MODEL_SHAPE,
    TVSEG_OPEN_MODELS
};

enum { TVSEG_SEASON_UNSAID, TVSEG_SEASON_AUTO, TVSEG_SEASON_NONE };
extern const char *const tvseg_season_words[]; /* for the last two */

struct tvseg_request {
    /* The options.  Text is as typed, and what was not given is NULL, 0 or false, but for these:
     * exact.penalty and path_ratio are NaN, and the solver is the fastest. */
    const char *responses, *regressors, *weight, *exposure, *degrees, *radians, *lambda_text,
        *min_shift_text;
    const char *const *tie_texts;
    bool no_intercept, trend, no_standardize, refit, evidence, rows, reported;
    struct tvseg_selection carried; /* further columns to load, as text */
    enum tvseg_open_model open_model;
    size_t path;
    struct tvseg_timespan season;
    int season_word; /* --season, if that is no span */
    double path_ratio;
    struct tvseg_timespan min_length, window;
    struct tvseg_exact_request exact; /* but for its min_length, which depends on the series */
    struct tvseg_solve_settings solve;
    struct tvseg_problem problem; /* the family, order, trace norm and number of ties */

    /* What tvseg_request_settle makes of them; it also fills in the family and the ties. */
    enum tvseg_method method;
    bool family_named;
    struct tvseg_shift min_shift;
    double *lambdas; /* for a path, as shares of λ_max until that is known */
    size_t lambda_count;
    struct tvseg_timespan *tie_lags; /* each sample has them in rows */
    struct tvseg_pool pool;
};

/* Whether the model compares the rows themselves, and so is no likelihood and has no regressors. */
static inline bool tvseg_request_is_nonparametric(const struct tvseg_request *request)
{
    return request->open_model == TVSEG_MODEL_KERNEL || request->open_model == TVSEG_MODEL_SHAPE;
}

/* The names that -m takes, ending with NULL. */
const char *const *tvseg_model_names(void);

/* Sets the open model, or the family, from an index into those. */
void tvseg_request_choose_model(struct tvseg_request *request, size_t index);

/* Reads the options that have a syntax of their own, and refuses those that don't go together.
 * Free the pool either way. */
bool tvseg_request_settle(struct tvseg_request *request, struct tvseg_error *error);

static inline bool tvseg_request_is_convex(const struct tvseg_request *request)
{
    return request->method == TVSEG_METHOD_CONVEX || request->method == TVSEG_METHOD_CV;
}

static inline bool tvseg_request_has_season(const struct tvseg_request *request)
{
    return request->season_word == TVSEG_SEASON_AUTO || !tvseg_timespan_is_zero(request->season);
}

/* Whether the output has a `lambda` column. */
static inline bool tvseg_request_has_path(const struct tvseg_request *request)
{
    return request->path > 0 || request->lambda_count > 1;
}

#endif
