#include "state/statistics.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "fit/angles.h"
#include "state/signatures.h"

/* Squares of these, summed over any number of rows, stay finite. */
#define HUGE_STATISTIC 1e140

static const struct kind {
    const char *prefix;
    double least, most;
    bool is_spread;
} kinds[] = {
    [TVSEG_STATISTIC_MEAN] = {"mean_", -HUGE_STATISTIC, HUGE_STATISTIC, false},
    [TVSEG_STATISTIC_SD] = {"sd_", 0, HUGE_STATISTIC, true},
    [TVSEG_STATISTIC_RMSSD] = {"rmssd_", 0, HUGE_STATISTIC, true},
    [TVSEG_STATISTIC_XMEAN] = {"xmean_", -HUGE_STATISTIC, HUGE_STATISTIC, false},
    [TVSEG_STATISTIC_XSD] = {"xsd_", 0, HUGE_STATISTIC, true},
    [TVSEG_STATISTIC_PROB] = {"prob_", 0, 1, false},
    [TVSEG_STATISTIC_INTERCEPT] = {"intercept_", -HUGE_STATISTIC, HUGE_STATISTIC, false},
    [TVSEG_STATISTIC_COEF] = {"coef_", -HUGE_STATISTIC, HUGE_STATISTIC, false},
    [TVSEG_STATISTIC_SLOPE] = {"slope_", -HUGE_STATISTIC, HUGE_STATISTIC, false},
    [TVSEG_STATISTIC_SIGMA] = {"sigma_", 0, HUGE_STATISTIC, true},
    [TVSEG_STATISTIC_COR] = {"cor_", -1, 1, false},
    [TVSEG_STATISTIC_AR] = {"ar_", -1, 1, false},
    [TVSEG_STATISTIC_OTHER] = {NULL, -HUGE_STATISTIC, HUGE_STATISTIC, false},
};

/* The share by which rounding may carry a printed value past its bound. */
static const double ROUNDING = 1e-6;

const struct tvseg_family *tvseg_segment_family(const struct tvseg_segments *segments,
                                                size_t segment)
{
    size_t column = tvseg_columns_find(segments->columns, "model");
    const struct tvseg_family *family =
        column != TVSEG_NONE && segment < segments->count
            ? tvseg_family_find(tvseg_segments_text(segments, segment, column))
            : NULL;
    return family ? family : tvseg_families[0];
}

/* What follows the prefix of the column's kind, or NULL if it holds no statistic. */
static const char *classify(const char *name, const struct tvseg_family *family,
                            enum tvseg_statistic_kind *kind)
{
    for (*kind = 0; *kind < TVSEG_STATISTIC_OTHER; ++*kind)
        if (strncasecmp(name, kinds[*kind].prefix, strlen(kinds[*kind].prefix)) == 0)
            return name + strlen(kinds[*kind].prefix);
    for (const char *const *own = family->distribution->parameters; own && *own; own++)
        if (strncasecmp(name, *own, strlen(*own)) == 0 && name[strlen(*own)] == '_')
            return name + strlen(*own) + 1;
    return NULL;
}

static void add_statistic(struct tvseg_statistics *statistics, const struct tvseg_family *family,
                          size_t column)
{
    struct tvseg_statistic statistic = {.column = column,
                                        .name = statistics->segments->columns->at[column].name,
                                        .other = TVSEG_NONE};
    statistic.about = classify(statistic.name, family, &statistic.kind);
    if (!statistic.about)
        return;
    statistic.values = tvseg_alloc(statistics->segments->count, sizeof(double));
    statistics->at[statistics->count++] = statistic;
}

/* Y may hold "__" too, so Y__X is cut after the longest Y that is known, or else at the first. */
static void name_pair(struct tvseg_names *names, const char *pair,
                      struct tvseg_statistic *statistic)
{
    const char *cut = strstr(pair, "__");
    for (const char *next = cut; next; next = strstr(next + 1, "__")) {
        if (tvseg_names_find(names, pair, (size_t)(next - pair)) != TVSEG_NONE)
            cut = next;
    }
    statistic->subject = tvseg_names_add(names, pair, cut ? (size_t)(cut - pair) : strlen(pair));
    const char *other = cut ? cut + 2 : "";
    size_t length = strlen(other), source_length = 0;
    size_t lag = statistic->kind == TVSEG_STATISTIC_COEF ? tvseg_lag_of(other, &source_length) : 0;
    if (lag > 0 && tvseg_names_find(names, other, length) == TVSEG_NONE) {
        statistic->lag = lag;
        length = source_length;
    }
    statistic->other = tvseg_names_add(names, other, length);
}

static bool is_of_pair(const struct tvseg_statistic *statistic)
{
    return statistic->kind == TVSEG_STATISTIC_COEF || statistic->kind == TVSEG_STATISTIC_COR;
}

static void name_subjects(struct tvseg_statistics *statistics)
{
    statistics->subjects = tvseg_alloc(2 * statistics->count, sizeof *statistics->subjects);
    for (size_t i = 0; i < statistics->count; i++) {
        struct tvseg_statistic *statistic = &statistics->at[i];
        const char *name = statistic->about;
        if (is_of_pair(statistic))
            continue;
        statistic->subject = tvseg_names_add(&statistics->subject_names, name, strlen(name));
        statistics->subjects[statistic->subject].of[statistic->kind] = statistic;
    }
    for (size_t i = 0; i < statistics->count; i++) {
        struct tvseg_statistic *statistic = &statistics->at[i];
        if (is_of_pair(statistic))
            name_pair(&statistics->subject_names, statistic->about, statistic);
    }
    for (size_t i = statistics->count; i-- > 0;) {
        struct tvseg_statistic *term = &statistics->at[i];
        if (term->kind == TVSEG_STATISTIC_COEF) {
            term->next_term = statistics->subjects[term->subject].first_term;
            statistics->subjects[term->subject].first_term = term;
        }
    }
}

static bool read_bounded(const struct tvseg_segments *segments, size_t column, double least,
                         double most, double *values, struct tvseg_error *error)
{
    if (!tvseg_segments_numbers(segments, column, values, error))
        return false;
    for (size_t i = 0; i < segments->count; i++) {
        if (values[i] < least - ROUNDING * fabs(least) || values[i] > most + ROUNDING * most)
            return tvseg_segments_fail(segments, i, error, "column \"%s\": %g is %s %g",
                                       segments->columns->at[column].name, values[i],
                                       values[i] < least ? "below" : "above",
                                       values[i] < least ? least : most);
    }
    return true;
}

static bool read_rows(const struct tvseg_segments *segments, double *rows,
                      struct tvseg_error *error)
{
    size_t column = tvseg_columns_find(segments->columns, "n");
    if (column != TVSEG_NONE && !read_bounded(segments, column, 0, HUGE_STATISTIC, rows, error))
        return false;
    for (size_t i = 0; i < segments->count; i++) {
        double length = (double)(segments->at[i].end - segments->at[i].start);
        rows[i] = column == TVSEG_NONE ? length : ceil(fmin(rows[i], length));
    }
    return true;
}

static bool has_units(const struct tvseg_columns *columns)
{
    for (size_t column = 0; column < columns->count; column++) {
        if (strncasecmp(columns->at[column].name, "unit_", strlen("unit_")) == 0)
            return true;
    }
    return false;
}

static bool read_circles(const struct tvseg_statistics *statistics, struct tvseg_error *error)
{
    /* To look for each subject's unit in vain would take seconds in a wide table. */
    if (!has_units(statistics->segments->columns))
        return true;
    bool read = true;
    for (size_t subject = 0; read && subject < statistics->subject_names.count; subject++)
        read = tvseg_angles_read(statistics->segments, statistics->subject_names.names[subject],
                                 &statistics->subjects[subject].circle, error);
    return read;
}

struct reading {
    const struct tvseg_statistics *statistics;
    struct tvseg_error *errors; /* for each statistic */
};

static void read_statistic(void *context, size_t index, size_t worker)
{
    (void)worker;
    const struct reading *reading = context;
    const struct tvseg_statistic *statistic = &reading->statistics->at[index];
    const struct kind *kind = &kinds[statistic->kind];
    read_bounded(reading->statistics->segments, statistic->column, kind->least, kind->most,
                 statistic->values, &reading->errors[index]);
}

static bool read_values(const struct tvseg_statistics *statistics, struct tvseg_error *error)
{
    struct reading reading = {statistics, tvseg_alloc(statistics->count, sizeof *error)};
    tvseg_parallel_for(statistics->count, read_statistic, &reading);
    size_t sound = 0;
    while (sound < statistics->count && reading.errors[sound].status == TVSEG_OK)
        sound++;
    if (sound < statistics->count)
        *error = reading.errors[sound];
    free(reading.errors);
    return sound == statistics->count;
}

bool tvseg_statistics_read(const struct tvseg_segments *segments,
                           struct tvseg_statistics *statistics, struct tvseg_error *error)
{
    const struct tvseg_columns *columns = segments->columns;
    const struct tvseg_family *family = tvseg_segment_family(segments, 0);
    *statistics = (struct tvseg_statistics){
        .segments = segments,
        .at = tvseg_alloc(columns->count, sizeof *statistics->at),
        .rows = tvseg_alloc(segments->count, sizeof *statistics->rows),
        .passed_columns = columns->count,
    };
    for (size_t column = 0; column < columns->count; column++) {
        if (!tvseg_segments_is_key(segments, column))
            add_statistic(statistics, family, column);
    }
    if (statistics->count == 0)
        return TVSEG_FAIL(error,
                          "%s: no column such as mean_Y, sd_Y or prob_CLASS to compare "
                          "the segments by",
                          segments->file);
    name_subjects(statistics);
    return read_rows(segments, statistics->rows, error) && read_values(statistics, error) &&
           read_circles(statistics, error) && tvseg_signatures_read(statistics, error);
}

void tvseg_statistics_free(struct tvseg_statistics *statistics)
{
    for (size_t i = 0; i < statistics->count; i++)
        free(statistics->at[i].values);
    for (size_t i = 0; i < statistics->subject_names.count; i++)
        free(statistics->subjects[i].signatures);
    free(statistics->at);
    free(statistics->rows);
    free(statistics->subjects);
    tvseg_names_free(&statistics->subject_names);
}

/* Of all the members' rows.  `sd` may be NULL. */
static struct tvseg_moments pool_rows(const struct tvseg_statistics *statistics,
                                      const struct tvseg_statistic *mean,
                                      const struct tvseg_statistic *sd,
                                      struct tvseg_members members)
{
    struct tvseg_circle circle = tvseg_statistics_circle(statistics, mean);
    struct tvseg_moments pooled = {.mean = NAN};
    for (size_t i = 0; i < members.count; i++) {
        size_t segment = members.at[i];
        double rows = statistics->rows[segment], spread = sd ? sd->values[segment] : NAN;
        if (isnan(mean->values[segment]) || rows == 0)
            continue;
        double squares = isnan(spread) ? 0 : (rows - 1) * spread * spread;
        pooled = tvseg_circle_join(circle, pooled,
                                   (struct tvseg_moments){rows, mean->values[segment], squares});
    }
    return pooled;
}

double tvseg_statistics_pool(const struct tvseg_statistics *statistics,
                             const struct tvseg_statistic *statistic, struct tvseg_members members)
{
    const struct tvseg_statistic *const *of = statistics->subjects[statistic->subject].of;
    enum tvseg_statistic_kind kind = statistic->kind;
    if (kind == TVSEG_STATISTIC_MEAN || kind == TVSEG_STATISTIC_INTERCEPT)
        return pool_rows(statistics, statistic, of[TVSEG_STATISTIC_SD], members).mean;
    if (kind == TVSEG_STATISTIC_SD || kind == TVSEG_STATISTIC_XSD) {
        const struct tvseg_statistic *mean =
            of[kind == TVSEG_STATISTIC_SD ? TVSEG_STATISTIC_MEAN : TVSEG_STATISTIC_XMEAN];
        if (mean)
            return tvseg_moments_sd(pool_rows(statistics, mean, statistic, members));
    }
    struct tvseg_moments pooled = {.mean = NAN};
    for (size_t i = 0; i < members.count; i++) {
        double value = statistic->values[members.at[i]];
        if (isnan(value) || statistics->rows[members.at[i]] == 0)
            continue;
        pooled = tvseg_moments_join(
            pooled, (struct tvseg_moments){.count = statistics->rows[members.at[i]],
                                           .mean = kinds[kind].is_spread ? value * value : value});
    }
    return kinds[kind].is_spread ? sqrt(pooled.mean) : pooled.mean;
}
