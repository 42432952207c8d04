#include "fit/request.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "solve/solve.h"

const char *const tvseg_season_words[] = {"auto", "none", NULL};

/* Two decades below λ_max nearly every real change has opened. */
static const double DEFAULT_PATH_RATIO = 0.01;

/* Reads a finite number, not negative, that `follower` or the end of the text must follow. */
static bool read_number(const char **text, char follower, double *value)
{
    char *end = NULL;
    *value = strtod(*text, &end);
    bool valid = end != *text && (*end == follower || *end == '\0');
    *text = end;
    return valid && isfinite(*value) && *value >= 0;
}

static bool read_lambdas(struct tvseg_request *request, struct tvseg_error *error)
{
    const char *text = request->lambda_text;
    request->lambdas = tvseg_pool_doubles(&request->pool, strlen(text));
    do {
        double lambda = 0;
        if (!read_number(&text, ',', &lambda))
            return TVSEG_MISUSE(error, "-l: \"%s\" is not auto, cv or a list of numbers from 0 up",
                                request->lambda_text);
        for (size_t i = 0; i < request->lambda_count; i++) {
            if (request->lambdas[i] == lambda)
                return TVSEG_MISUSE(error, "-l: %g is listed twice", lambda);
        }
        request->lambdas[request->lambda_count++] = lambda;
    } while (*text++ == ',');
    return true;
}

static void lay_path(struct tvseg_request *request)
{
    double ratio = isnan(request->path_ratio) ? DEFAULT_PATH_RATIO : request->path_ratio;
    request->lambda_count = request->path;
    request->lambdas = tvseg_pool_doubles(&request->pool, request->path);
    request->lambdas[0] = 1;
    for (size_t i = 1; i < request->path; i++)
        request->lambdas[i] = pow(ratio, (double)i / (double)(request->path - 1));
}

static bool settle_method(struct tvseg_request *request, struct tvseg_error *error)
{
    const char *lambda = request->lambda_text;
    bool priced = !isnan(request->exact.penalty), counted = request->exact.segments > 0;
    bool automatic = !lambda || strcmp(lambda, "auto") == 0;
    if (!automatic + (request->path > 0) + priced + counted > 1)
        return TVSEG_MISUSE(error, "give only one of -l, --path, -n and --penalty");
    if (!isnan(request->path_ratio) && (!request->path || request->path_ratio >= 1))
        return TVSEG_MISUSE(error, "--path-ratio goes with --path, and must be below 1");

    request->method = TVSEG_METHOD_CONVEX;
    if (request->path)
        lay_path(request);
    else if (priced || counted)
        request->method = TVSEG_METHOD_EXACT;
    else if (automatic)
        request->method = TVSEG_METHOD_AUTO;
    else if (strcmp(lambda, "cv") == 0)
        request->method = TVSEG_METHOD_CV;
    else
        return read_lambdas(request, error);
    return true;
}

/* Rows or a duration, up to the colon. */
static bool read_lag(const char **text, struct tvseg_timespan *lag)
{
    char *word = tvseg_string("%.*s", (int)strcspn(*text, ":"), *text);
    double seconds = tvseg_timespan_seconds(word), rows = 1;
    free(word);
    if (seconds > 0)
        *text += strcspn(*text, ":");
    else if (!read_number(text, ':', &rows) || rows != floor(rows) || rows < 1 || rows > INT32_MAX)
        return false;
    *lag = (struct tvseg_timespan){(size_t)rows, seconds > 0 ? seconds : 0};
    return true;
}

static bool read_ties(struct tvseg_request *request, struct tvseg_error *error)
{
    size_t count = request->problem.tie_count;
    struct tvseg_tie *ties = tvseg_pool_alloc(&request->pool, count, sizeof *ties);
    request->problem.ties = ties;
    request->tie_lags = tvseg_pool_alloc(&request->pool, count, sizeof *request->tie_lags);
    for (size_t i = 0; i < count; i++) {
        const char *text = request->tie_texts[i];
        if (!read_lag(&text, &request->tie_lags[i]) || *text++ != ':' ||
            !read_number(&text, '\0', &ties[i].strength))
            return TVSEG_MISUSE(error, "--tie: \"%s\" is not LAG:G, such as 24:0.5",
                                request->tie_texts[i]);
    }
    return true;
}

/* The first option given that only the convex problem has, or NULL. */
static const char *convex_option(const struct tvseg_request *request)
{
    const struct {
        bool given;
        const char *name;
    } options[] = {
        {request->problem.order > 0, "--order"},
        {request->problem.trace_norm > 0, "--trace-norm"},
        {request->problem.tie_count > 0, "--tie"},
        {request->solve.reweight > 0, "--reweight"},
        {request->solve.solver != TVSEG_SOLVER_FASTEST, "--solver"},
        {request->solve.tolerance > 0, "--tol"},
        {request->solve.max_iterations > 0, "--max-iter"},
    };
    for (size_t i = 0; i < sizeof options / sizeof *options; i++) {
        if (options[i].given)
            return options[i].name;
    }
    return NULL;
}

static bool check_combination(const struct tvseg_request *request, struct tvseg_error *error)
{
    const struct tvseg_family *family = request->problem.family;
    bool convex = tvseg_request_is_convex(request);
    if (!convex && convex_option(request))
        return TVSEG_MISUSE(error,
                            "%s is for the convex problem: add -l with a number, -l cv or --path",
                            convex_option(request));
    if (convex && request->min_length.rows)
        return TVSEG_MISUSE(error, "--min-length goes with -l auto, -n or --penalty, not with a "
                                   "number for -l, -l cv or --path");
    if (request->problem.order && (request->refit || request->evidence))
        return TVSEG_MISUSE(error, "%s treats each segment as constant, so not with --order",
                            request->refit ? "--refit" : "--evidence");
    if (request->rows && request->evidence)
        return TVSEG_MISUSE(error, "--evidence describes segments, so not with --rows");
    if (request->exposure && !family->distribution->exposed)
        return TVSEG_MISUSE(error, "--exposure is for counts: add -m poisson");
    if (tvseg_request_has_season(request) && !family->distribution->additive)
        return TVSEG_MISUSE(error,
                            "--season is not for -m %s: give the phase as a column of "
                            "words in -x, or use --tie",
                            family->name);
    return true;
}

static bool check_nonparametric(const struct tvseg_request *request, struct tvseg_error *error)
{
    if (!tvseg_request_is_nonparametric(request))
        return true;
    const char *name = tvseg_model_names()[request->open_model];
    if (tvseg_request_is_convex(request))
        return TVSEG_MISUSE(error, "-m %s is no likelihood, so not for the convex problem", name);
    if (request->trend || request->no_intercept ||
        (request->regressors && strcmp(request->regressors, "none") != 0))
        return TVSEG_MISUSE(error, "-m %s compares %s, so not with -x, --trend or --no-intercept",
                            name,
                            request->open_model == TVSEG_MODEL_SHAPE ? "windows" : "distributions");
    return true;
}

static bool check_shape(const struct tvseg_request *request, struct tvseg_error *error)
{
    if (request->open_model != TVSEG_MODEL_SHAPE)
        return tvseg_timespan_is_zero(request->window) ||
               TVSEG_MISUSE(error, "--window goes with -m shape");
    if (!isnan(request->exact.penalty))
        return TVSEG_MISUSE(error, "-m shape has no loss for --penalty to add to; give -n");
    if (request->weight || request->min_shift_text)
        return TVSEG_MISUSE(error, "-m shape compares windows, so not with -w or --min-shift");
    return true;
}

static bool read_min_shift(struct tvseg_request *request, struct tvseg_error *error)
{
    const struct tvseg_distribution *distribution = request->problem.family->distribution;
    if (!request->min_shift_text)
        return true;
    if (tvseg_request_is_convex(request) || request->exact.segments)
        return TVSEG_MISUSE(error, "--min-shift goes with -l auto or --penalty");
    if (!distribution->additive && !distribution->exposed)
        return TVSEG_MISUSE(error, "--min-shift is for levels and rates, so not with -m %s",
                            request->problem.family->name);
    return tvseg_shift_parse("--min-shift", request->min_shift_text, &request->min_shift, error);
}

const char *const *tvseg_model_names(void)
{
    enum { MOST_NAMES = 32 };
    static const char *names[MOST_NAMES] = {[TVSEG_MODEL_AUTO] = "auto",
                                            [TVSEG_MODEL_LEVEL] = "level",
                                            [TVSEG_MODEL_KERNEL] = "kernel",
                                            [TVSEG_MODEL_SHAPE] = "shape"};
    for (size_t i = 0; tvseg_families[i] && TVSEG_OPEN_MODELS + i + 1 < MOST_NAMES; i++)
        names[TVSEG_OPEN_MODELS + i] = tvseg_families[i]->name;
    return names;
}

void tvseg_request_choose_model(struct tvseg_request *request, size_t index)
{
    if (index < TVSEG_OPEN_MODELS)
        request->open_model = (enum tvseg_open_model)index;
    else
        request->problem.family = tvseg_families[index - TVSEG_OPEN_MODELS];
}

bool tvseg_request_settle(struct tvseg_request *request, struct tvseg_error *error)
{
    request->family_named = request->problem.family != NULL;
    if (!request->family_named)
        request->problem.family = tvseg_families[0];
    return settle_method(request, error) && read_ties(request, error) &&
           check_combination(request, error) && check_nonparametric(request, error) &&
           check_shape(request, error) && read_min_shift(request, error) &&
           tvseg_check_solver(&request->problem, request->solve.solver, error);
}
