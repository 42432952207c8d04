#include "fit/terms.h"

#include <stdlib.h>
#include <string.h>

#include "fit/angles.h"

struct choice {
    const struct tvseg_request *request;
    struct tvseg_columns *columns;
    struct tvseg_terms *terms;
    struct tvseg_notes *notes;
    struct tvseg_error *error;
};

static const char *name_of(const struct choice *choice, size_t column)
{
    return choice->columns->at[column].name;
}

/* A column plays one part in the model, so it is an error to claim it twice. */
static bool claim(const struct choice *choice, size_t column, enum tvseg_load load)
{
    if (choice->terms->load[column] != TVSEG_LOAD_NOTHING)
        return TVSEG_MISUSE(choice->error, "column \"%s\" is given two parts in the model",
                            name_of(choice, column));
    choice->terms->load[column] = load;
    choice->columns->at[column].aside = NULL;
    if (choice->columns->at[column].role == TVSEG_ROLE_MEASURED)
        choice->columns->at[column].role = TVSEG_ROLE_RESERVED;
    return true;
}

static bool choose_amount(const struct choice *choice, const char *name, const char *option,
                          size_t *column)
{
    *column = TVSEG_NONE;
    return !name ||
           (tvseg_columns_select_one(choice->columns, name, option, column, choice->error) &&
            claim(choice, *column, TVSEG_LOAD_COUNTS));
}

static struct tvseg_selection with_role(const struct choice *choice, enum tvseg_role role)
{
    struct tvseg_selection found = {
        .at = tvseg_pool_alloc(&choice->terms->pool, choice->columns->count, sizeof(size_t))};
    for (size_t column = 0; column < choice->columns->count; column++) {
        if (choice->columns->at[column].role == role && !choice->terms->load[column])
            found.at[found.count++] = column;
    }
    return found;
}

static bool select_listed(const struct choice *choice, const char *list, const char *option,
                          struct tvseg_selection *selection)
{
    if (!tvseg_columns_select(choice->columns, list, option, selection, choice->error))
        return false;
    tvseg_pool_adopt(&choice->terms->pool, selection->at);
    return true;
}

static bool default_responses(const struct choice *choice, struct tvseg_selection *responses)
{
    if (choice->terms->has_classes) {
        *responses = with_role(choice, TVSEG_ROLE_TEXT);
        if (responses->count == 0)
            *responses = with_role(choice, TVSEG_ROLE_MEASURED);
        return true;
    }
    if (choice->request->problem.family->distribution->circular) {
        *responses = with_role(choice, TVSEG_ROLE_MEASURED);
        size_t angles = 0;
        for (size_t j = 0; j < responses->count; j++)
            if (tvseg_is_angle(choice->terms->circles[responses->at[j]]))
                responses->at[angles++] = responses->at[j];
        responses->count = angles;
        if (angles > 0)
            return true;
    }
    if (!tvseg_columns_measured(choice->columns, responses, choice->notes, choice->error))
        return false;
    tvseg_pool_adopt(&choice->terms->pool, responses->at);
    return true;
}

/* A family for angles takes radians unless it is told otherwise.  An additive one searches an angle
 * as its cosine and sine, whose θ says nothing that a table could show. */
static bool check_angle(const struct choice *choice, size_t column)
{
    const struct tvseg_request *request = choice->request;
    const struct tvseg_distribution *distribution = request->problem.family->distribution;
    struct tvseg_circle *circle = &choice->terms->circles[column];
    if (distribution->circular && !tvseg_is_angle(*circle))
        *circle = TVSEG_RADIANS;
    if (distribution->circular || !tvseg_is_angle(*circle))
        return true;
    if (tvseg_request_has_season(request))
        return TVSEG_MISUSE(choice->error, "--season is not for angles, such as \"%s\"",
                            name_of(choice, column));
    return (distribution->additive && !tvseg_request_is_convex(request)) ||
           TVSEG_MISUSE(choice->error, "column \"%s\" is an angle, which %s: use -m vonmises",
                        name_of(choice, column),
                        distribution->additive ? "has a convex problem of its own"
                                               : "this model can't take");
}

static bool choose_responses(const struct choice *choice)
{
    const struct tvseg_family *family = choice->request->problem.family;
    const char *listed = choice->request->responses;
    struct tvseg_selection *responses = &choice->terms->responses;
    choice->terms->has_classes = family->distribution->load == TVSEG_LOAD_CLASSES;
    if (!(listed ? select_listed(choice, listed, "-y", responses)
                 : default_responses(choice, responses)))
        return false;
    if (choice->terms->has_classes && responses->count != 1)
        return TVSEG_MISUSE(choice->error, "-m %s takes one column of classes: name it with -y",
                            family->name);
    for (size_t j = 0; j < responses->count; j++) {
        if (!claim(choice, responses->at[j], family->distribution->load) ||
            !check_angle(choice, responses->at[j]))
            return false;
    }
    return true;
}

static bool claim_regressors(const struct choice *choice)
{
    const struct tvseg_selection *regressors = &choice->terms->regressor_columns;
    for (size_t i = 0; i < regressors->count; i++) {
        bool numeric = choice->columns->at[regressors->at[i]].numeric ||
                       tvseg_is_angle(choice->terms->circles[regressors->at[i]]);
        if (!claim(choice, regressors->at[i], numeric ? TVSEG_LOAD_NUMBERS : TVSEG_LOAD_CLASSES))
            return false;
    }
    return true;
}

static bool choose_listed_regressors(const struct choice *choice)
{
    const char *listed = choice->request->regressors;
    if (!listed ||
        (strcmp(listed, "none") == 0 && tvseg_columns_find(choice->columns, listed) == TVSEG_NONE))
        return true;
    return select_listed(choice, listed, "-x", &choice->terms->regressor_columns) &&
           claim_regressors(choice);
}

bool tvseg_terms_is_response_lag(const struct tvseg_terms *terms, const struct tvseg_column *column)
{
    for (size_t j = 0; column->role == TVSEG_ROLE_LAG && j < terms->responses.count; j++) {
        if (terms->responses.at[j] == column->source)
            return true;
    }
    return false;
}

/* By default the responses' lags are the regressors.  A lag is of its source's kind, though its
 * first rows are missing, or are codes that look like numbers. */
static void choose_lags(const struct choice *choice)
{
    struct tvseg_terms *terms = choice->terms;
    struct tvseg_selection *regressors = &terms->regressor_columns;
    bool listed = choice->request->regressors != NULL;
    if (!listed)
        *regressors = with_role(choice, TVSEG_ROLE_LAG);
    size_t kept = 0;
    for (size_t i = 0; i < regressors->count; i++) {
        size_t column = regressors->at[i];
        bool is_lag = tvseg_terms_is_response_lag(terms, &choice->columns->at[column]);
        if (is_lag)
            terms->load[column] =
                terms->load[choice->columns->at[column].source] == TVSEG_LOAD_CLASSES
                    ? TVSEG_LOAD_CLASSES
                    : TVSEG_LOAD_NUMBERS;
        size_t source = choice->columns->at[column].source;
        if (choice->columns->at[column].role == TVSEG_ROLE_LAG && source != TVSEG_NONE &&
            tvseg_is_angle(terms->circles[source]))
            terms->circles[column] = terms->circles[source];
        if (is_lag || listed)
            regressors->at[kept++] = column;
    }
    regressors->count = kept;
}

/* With --each-column, an angle that is neither the response nor a regressor would be ignored. */
static bool check_shared_angles(const struct choice *choice)
{
    for (size_t column = 0; choice->columns->is_melted && column < choice->columns->count; column++)
        if (tvseg_is_angle(choice->terms->circles[column]) && !choice->terms->load[column])
            return TVSEG_MISUSE(choice->error,
                                "with --each-column, choose the angles with -y, and give --degrees "
                                "value or --radians value");
    return true;
}

static bool choose_columns(const struct choice *choice)
{
    const struct tvseg_request *request = choice->request;
    struct tvseg_terms *terms = choice->terms;
    terms->load = tvseg_pool_alloc(&terms->pool, choice->columns->count, sizeof *terms->load);
    terms->circles = tvseg_pool_alloc(&terms->pool, choice->columns->count, sizeof *terms->circles);
    if (!tvseg_angles_select(choice->columns, request->degrees, "--degrees", TVSEG_DEGREES,
                             terms->circles, choice->error) ||
        !tvseg_angles_select(choice->columns, request->radians, "--radians", TVSEG_RADIANS,
                             terms->circles, choice->error) ||
        !choose_amount(choice, request->weight, "-w", &terms->weight) ||
        !choose_amount(choice, request->exposure, "--exposure", &terms->exposure) ||
        !choose_listed_regressors(choice) || !choose_responses(choice))
        return false;
    if (!tvseg_request_is_nonparametric(request))
        choose_lags(choice);
    if (!check_shared_angles(choice))
        return false;

    size_t time = choice->columns->time;
    if (time != TVSEG_NONE && !terms->load[time])
        terms->load[time] = TVSEG_LOAD_TIMES;
    for (size_t k = 0; k < request->carried.count; k++)
        if (!terms->load[request->carried.at[k]] &&
            choice->columns->at[request->carried.at[k]].role != TVSEG_ROLE_KEY)
            terms->load[request->carried.at[k]] = TVSEG_LOAD_CLASSES;
    bool has_regressors = terms->regressor_columns.count > 0 || request->trend;
    terms->open_form =
        (request->method == TVSEG_METHOD_AUTO || tvseg_request_is_nonparametric(request)) &&
        !request->family_named && !has_regressors && !request->no_intercept;
    if (request->no_intercept && !has_regressors &&
        request->problem.family->spread == TVSEG_SPREAD_FIXED)
        return TVSEG_MISUSE(choice->error, "--no-intercept leaves -m %s nothing to fit: add -x",
                            request->problem.family->name);
    return true;
}

static void append_regressor(struct tvseg_terms *terms, size_t *capacity,
                             struct tvseg_regressor regressor)
{
    terms->regressors =
        tvseg_grow(terms->regressors, capacity, terms->regressor_count + 1, sizeof regressor);
    terms->regressors[terms->regressor_count++] = regressor;
    tvseg_pool_adopt(&terms->pool, regressor.name);
}

/* A column of classes becomes one indicator for each; the intercept stands for the first.  An angle
 * becomes its cosine and its sine. */
static void expand_regressors(const struct choice *choice)
{
    struct tvseg_terms *terms = choice->terms;
    size_t capacity = 0;
    for (size_t i = 0; i < terms->regressor_columns.count; i++) {
        size_t column = terms->regressor_columns.at[i];
        const char *name = name_of(choice, column);
        if (tvseg_is_angle(terms->circles[column])) {
            for (size_t c = 0; c < TVSEG_COORDINATES; c++)
                append_regressor(
                    terms, &capacity,
                    (struct tvseg_regressor){
                        tvseg_string("%s%s", tvseg_coordinate_prefixes[c], name), column, c});
            continue;
        }
        if (terms->load[column] != TVSEG_LOAD_CLASSES) {
            append_regressor(
                terms, &capacity,
                (struct tvseg_regressor){tvseg_string("%s", name), column, TVSEG_NONE});
            continue;
        }
        const struct tvseg_names *classes = &terms->frame->classes[column];
        for (size_t c = choice->request->no_intercept ? 0 : 1; c < classes->count; c++)
            append_regressor(terms, &capacity,
                             (struct tvseg_regressor){
                                 tvseg_string("%s=%s", name, classes->names[c]), column, c});
    }
    if (choice->request->trend)
        append_regressor(terms, &capacity,
                         (struct tvseg_regressor){tvseg_string("row"), TVSEG_NONE, TVSEG_NONE});
    tvseg_pool_adopt(&terms->pool, terms->regressors);
}

static void describe_responses(const struct choice *choice)
{
    struct tvseg_terms *terms = choice->terms;
    size_t count = terms->responses.count;
    terms->response_names = tvseg_pool_alloc(&terms->pool, count, sizeof(char *));
    terms->response_circles = tvseg_pool_alloc(&terms->pool, count, sizeof(struct tvseg_circle));
    for (size_t j = 0; j < count; j++) {
        size_t column = terms->responses.at[j];
        terms->response_names[j] = name_of(choice, column);
        terms->response_circles[j] =
            tvseg_angles_range(terms->circles[column], terms->frame, column);
    }
}

static void name_outputs(const struct choice *choice)
{
    struct tvseg_terms *terms = choice->terms;
    const struct tvseg_names *classes = &terms->frame->classes[terms->responses.at[0]];
    size_t width = tvseg_distribution_width(choice->request->problem.family->distribution);
    terms->output_count = terms->has_classes ? classes->count : width * terms->responses.count;
    terms->outputs = tvseg_pool_alloc(&terms->pool, terms->output_count, sizeof(char *));
    for (size_t j = 0; j < terms->output_count; j++) {
        const char *name =
            terms->has_classes ? classes->names[j] : terms->response_names[j / width];
        const char *prefix = width > 1 ? tvseg_coordinate_prefixes[j % width] : "";
        terms->outputs[j] = tvseg_pool_adopt(&terms->pool, tvseg_string("%s%s", prefix, name));
    }
}

static bool check_size(const struct choice *choice)
{
    size_t outputs = choice->terms->output_count, regressors = choice->terms->regressor_count;
    bool full = choice->request->problem.family->spread == TVSEG_SPREAD_FULL;
    size_t coefficients = outputs * (regressors + 1);
    size_t covariances = full ? outputs * (outputs + 1) / 2 : 0;
    if (choice->terms->has_classes && regressors > 0 && coefficients > TVSEG_MOST_LOGITS)
        return TVSEG_FAIL(choice->error,
                          "%s: %zu classes on %zu regressors make %zu parameters, and the most "
                          "is %d; pool the rare classes",
                          choice->columns->file, outputs, regressors + 1, coefficients,
                          TVSEG_MOST_LOGITS);
    if (coefficients + covariances <= TVSEG_MOST_PARAMETERS)
        return true;
    return TVSEG_FAIL(choice->error, "%s: the model has %zu parameters, and the most is %d; use %s",
                      choice->columns->file, coefficients + covariances, TVSEG_MOST_PARAMETERS,
                      covariances > coefficients ? "-m diagonal, or fewer columns in -y"
                                                 : "fewer regressors, lags or classes");
}

static bool counts_rows(const double *values, size_t rows)
{
    const size_t convincing_rows = 20;
    for (size_t row = 1; row < rows; row++) {
        if (values[row] != values[row - 1] + 1)
            return false;
    }
    return rows >= convincing_rows;
}

/* A counter that the defaults took for a response can hide the others' changes behind its trend. */
static void note_counters(const struct choice *choice)
{
    const struct tvseg_selection *responses = &choice->terms->responses;
    const struct tvseg_series *series = &choice->terms->frame->series[0];
    if (choice->request->responses || responses->count == 1)
        return;
    for (size_t j = 0; j < responses->count; j++) {
        if (counts_rows(series->values[responses->at[j]], series->rows))
            tvseg_note(choice->notes,
                       "%s: column \"%s\" only counts the rows, yet is segmented; name it with -t, "
                       "or the others with -y",
                       series->file, name_of(choice, responses->at[j]));
    }
}

bool tvseg_terms_load(const struct tvseg_request *request, struct tvseg_reader *reader,
                      struct tvseg_frame *frame, struct tvseg_terms *terms,
                      struct tvseg_notes *notes, struct tvseg_error *error)
{
    const struct choice choice = {request, tvseg_reader_columns(reader), terms, notes, error};
    *terms = (struct tvseg_terms){.frame = frame};
    if (!choose_columns(&choice) || !tvseg_frame_load(reader, terms->load, frame))
        return false;
    note_counters(&choice);
    expand_regressors(&choice);
    describe_responses(&choice);
    name_outputs(&choice);
    return check_size(&choice);
}
