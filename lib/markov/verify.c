#include "markov/verify.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fit/angles.h"

/* A table has at least this many digits unless --digits asked for fewer. */
enum { USUAL_DIGITS = 7 };

/* Sums in another order differ by this much, relative to the mean and to the deviation. */
static const double MEAN_ROUNDING = 1e-13, SPREAD_ROUNDING = 1e-9;

/* The rows that a merged mean misweighs lie within this many deviations of it. */
static const double UNCOUNTED_REACH = 4;

static size_t significant_digits(const char *text)
{
    size_t digits = 0;
    for (; *text && *text != 'e' && *text != 'E'; text++)
        digits += isdigit((unsigned char)*text) && (digits > 0 || *text != '0');
    return digits;
}

/* Trailing zeros are not printed, so a cell may have more digits than it shows: at least as many
 * as the longest of the means and deviations does, up to the usual. */
static size_t digits_printed(const struct tvseg_segments *segments)
{
    size_t most = 1;
    for (size_t column = 0; column < segments->columns->count; column++) {
        const char *name = segments->columns->at[column].name;
        if (strstr(name, "mean_") != name && strstr(name, "sd_") != name)
            continue;
        for (size_t i = 0; i < segments->count && most < USUAL_DIGITS; i++) {
            size_t digits = significant_digits(tvseg_segments_text(segments, i, column));
            most = digits > most ? digits : most;
        }
    }
    return most < USUAL_DIGITS ? most : USUAL_DIGITS;
}

/* `counted` is the table's n.  A merged segment's mean is made of its parts' printed ones, weighted
 * by their n, which leaves out the rows that lacked a lag or a weight.  Angles that nearly
 * cancel fix their mean less well. */
static bool agrees(struct tvseg_circle circle, struct tvseg_moments found, double printed,
                   size_t digits, double counted)
{
    if (isnan(printed) || found.count == 0)
        return isnan(printed) && found.count == 0;
    double sd = tvseg_moments_sd(found), last_place = pow(10, 1 - (double)digits);
    double uncounted = fmax(found.count - counted, 0) / fmax(counted, 1);
    double error = tvseg_circle_difference(circle, found.mean, printed);
    return fabs(error) * tvseg_circle_resultant(circle, sd) <=
           (last_place + MEAN_ROUNDING) * fabs(printed) +
               (last_place + SPREAD_ROUNDING + UNCOUNTED_REACH * uncounted) * sd;
}

static bool verify_means(const struct tvseg_segments *segments, size_t column,
                         const struct tvseg_history *histories, size_t response,
                         const double *counts, double *means, struct tvseg_error *error)
{
    struct tvseg_circle circle;
    if (!tvseg_segments_numbers(segments, column, means, error) ||
        !tvseg_angles_read(segments, segments->columns->at[column].name + strlen("mean_"), &circle,
                           error))
        return false;
    size_t least = digits_printed(segments);
    for (size_t track = 0, i = 0; track < segments->track_count; track++) {
        for (size_t end = i + segments->tracks[track].count; i < end; i++) {
            const struct tvseg_segment *segment = &segments->at[i];
            const char *text = tvseg_segments_text(segments, i, column);
            struct tvseg_moments found =
                tvseg_circle_moments(circle, histories[track].values[response] + segment->start,
                                     segment->end - segment->start);
            size_t digits = significant_digits(text);
            if (!agrees(circle, found, means[i], digits > least ? digits : least, counts[i]))
                return tvseg_segments_fail(
                    segments, i, error,
                    "%s is %s, but rows %zu to %zu of the data give %.10g: pass the data that was "
                    "fitted, after any tvseg-diff",
                    segments->columns->at[column].name, text, segment->start + 1, segment->end,
                    found.mean);
        }
    }
    return true;
}

/* The fitted probabilities are shrunk, so the rows can't be held to them. */
static bool verify_classes(const struct tvseg_schema_variable *response,
                           const struct tvseg_segments *segments, struct tvseg_error *error)
{
    bool listed = false;
    for (size_t column = 0; column < segments->columns->count; column++)
        listed |= strncmp(segments->columns->at[column].name, "prob_", strlen("prob_")) == 0;
    for (size_t level = 0; listed && level < response->classes.count; level++)
        if (tvseg_segments_column(segments, "prob_", response->classes.names[level]) != TVSEG_NONE)
            return true;
    return !listed || TVSEG_FAIL(error,
                                 "%s: the table has no prob_CLASS for any class of the data's "
                                 "\"%s\": pass the data that was fitted",
                                 segments->file, response->name);
}

bool tvseg_markov_verify(const struct tvseg_schema *schema, const struct tvseg_segments *segments,
                         const struct tvseg_history *histories, struct tvseg_error *error)
{
    if (tvseg_schema_has_classes(schema))
        return verify_classes(&schema->variables[0], segments, error);
    double *means = tvseg_alloc(segments->count, sizeof *means);
    double *counts = tvseg_alloc(segments->count, sizeof *counts);
    for (size_t i = 0; i < segments->count; i++)
        counts[i] = INFINITY;
    size_t counted = tvseg_columns_find(segments->columns, "n");
    bool verified =
        counted == TVSEG_NONE || tvseg_segments_numbers(segments, counted, counts, error);
    for (size_t j = 0; verified && j < schema->responses; j++) {
        size_t column = tvseg_segments_column(segments, "mean_", schema->variables[j].name);
        verified = column == TVSEG_NONE ||
                   verify_means(segments, column, histories, j, counts, means, error);
    }
    free(counts);
    free(means);
    return verified;
}
