#include "fit/verify.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/size.h"
#include "base/text.h"
#include "fit/angles.h"

/* A table has at least this many digits unless --digits asked for fewer. */
enum { USUAL_DIGITS = 7 };

/* Sums in another order differ by this much, relative to the mean and to the deviation. */
static const double MEAN_ROUNDING = 1e-13, SPREAD_ROUNDING = 1e-9;

/* Rows that the table's n leaves out are taken to lie within this many deviations of the mean. */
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
        if (!tvseg_after_prefix("mean_", name) && !tvseg_after_prefix("sd_", name))
            continue;
        for (size_t i = 0; i < segments->count && most < USUAL_DIGITS; i++)
            most = tvseg_more(most, significant_digits(tvseg_segments_text(segments, i, column)));
    }
    return tvseg_fewer(most, USUAL_DIGITS);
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

/* The table's columns for one response. */
struct claim {
    size_t column; /* of mean_Y */
    size_t digits; /* the fewest that its cells were printed to */
    struct tvseg_circle circle;
    double *means, *counts;
};

static bool verify_track(const struct tvseg_segments *segments, const struct tvseg_track *track,
                         const struct claim *claim, const double *values, struct tvseg_error *error)
{
    for (size_t i = track->first; i < track->first + track->count; i++) {
        const struct tvseg_segment *segment = &segments->at[i];
        const char *text = tvseg_segments_text(segments, i, claim->column);
        struct tvseg_moments found = tvseg_circle_moments(claim->circle, values + segment->start,
                                                          segment->end - segment->start);
        size_t digits = tvseg_more(significant_digits(text), claim->digits);
        if (!agrees(claim->circle, found, claim->means[i], digits, claim->counts[i]))
            return tvseg_segments_fail(
                segments, i, error,
                "%s is %s, but rows %zu to %zu of the data give %.10g: pass the data that was "
                "fitted, after any tvseg-diff",
                segments->columns->at[claim->column].name, text, segment->start + 1, segment->end,
                found.mean);
    }
    return true;
}

bool tvseg_verify_means(const struct tvseg_segments *segments, const struct tvseg_frame *frame,
                        const size_t *series_of_track, size_t column, struct tvseg_error *error)
{
    const char *name = frame->columns->at[column].name;
    struct claim claim = {.column = tvseg_segments_column(segments, "mean_", name)};
    if (claim.column == TVSEG_NONE)
        return true;
    claim.digits = digits_printed(segments);
    claim.means = tvseg_alloc(segments->count, sizeof *claim.means);
    claim.counts = tvseg_alloc(segments->count, sizeof *claim.counts);
    for (size_t i = 0; i < segments->count; i++)
        claim.counts[i] = INFINITY;
    size_t counted = tvseg_columns_find(segments->columns, "n");
    bool verified =
        (counted == TVSEG_NONE || tvseg_segments_numbers(segments, counted, claim.counts, error)) &&
        tvseg_segments_numbers(segments, claim.column, claim.means, error) &&
        tvseg_angles_read(segments, name, &claim.circle, error);
    for (size_t track = 0; verified && track < segments->track_count; track++)
        verified = verify_track(segments, &segments->tracks[track], &claim,
                                frame->series[series_of_track[track]].values[column], error);
    free(claim.counts);
    free(claim.means);
    return verified;
}
