#include "state/table.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "state/signatures.h"

/* A segment that starts a series, or is in another state than the one before, opens a visit. */
static bool opens_visit(const struct tvseg_segments *segments, size_t segment)
{
    return segments->at[segment].start == 0 ||
           segments->at[segment].state != segments->at[segment - 1].state;
}

static size_t length_of(const struct tvseg_segments *segments, struct tvseg_members members)
{
    size_t length = 0;
    for (size_t i = 0; i < members.count; i++)
        length += segments->at[members.at[i]].end - segments->at[members.at[i]].start;
    return length;
}

static size_t rows_present(const struct tvseg_statistics *statistics, struct tvseg_members members)
{
    double rows = 0;
    for (size_t i = 0; i < members.count; i++)
        rows += statistics->rows[members.at[i]];
    return (size_t)rows;
}

/* A level gets the digits that it takes to show the spread about it. */
static void write_value(const struct tvseg_statistics *statistics,
                        const struct tvseg_statistic *statistic, struct tvseg_members members,
                        double value, struct tvseg_writer *out)
{
    const struct tvseg_statistic *spread = NULL;
    if (statistic->kind == TVSEG_STATISTIC_MEAN || statistic->kind == TVSEG_STATISTIC_INTERCEPT)
        spread = tvseg_statistics_sibling(statistics, statistic, TVSEG_STATISTIC_SD);
    if (statistic->kind == TVSEG_STATISTIC_XMEAN)
        spread = tvseg_statistics_sibling(statistics, statistic, TVSEG_STATISTIC_XSD);
    if (spread)
        tvseg_write_level(out, value, tvseg_statistics_pool(statistics, spread, members));
    else
        tvseg_write_number(out, value);
}

/* The intercept that gives the visit's line, with the pooled slope, the mean of its parts' lines:
 * the pooled intercept less the average of slope × (the visit's length − the part's) / 2. */
static double intercept_of_visit(const struct tvseg_statistics *statistics,
                                 const struct tvseg_statistic *intercept,
                                 struct tvseg_members visit)
{
    double pooled = tvseg_statistics_pool(statistics, intercept, visit);
    const struct tvseg_statistic *slope =
        tvseg_statistics_sibling(statistics, intercept, TVSEG_STATISTIC_SLOPE);
    if (!slope)
        return pooled;
    size_t length = length_of(statistics->segments, visit);
    double rise = 0;
    for (size_t i = 0; i < visit.count; i++) {
        const struct tvseg_segment *segment = &statistics->segments->at[visit.at[i]];
        double term = statistics->rows[visit.at[i]] * slope->values[visit.at[i]] *
                      (double)(length - (segment->end - segment->start)) / 2;
        rise += isnan(term) ? 0 : term;
    }
    return tvseg_circle_reduce(tvseg_statistics_circle(statistics, intercept),
                               pooled - rise / fmax(1, (double)rows_present(statistics, visit)));
}

/* The columns that a merged segment doesn't take from its first part, or TVSEG_NONE. */
struct layout {
    size_t segment, end, length, end_time, n, relative, state;
    bool is_relative;
};

static struct layout layout_of(const struct tvseg_segments *segments, bool relative)
{
    const struct tvseg_columns *columns = segments->columns;
    return (struct layout){
        .segment = tvseg_columns_find(columns, "segment"),
        .end = tvseg_columns_find(columns, "end"),
        .length = tvseg_columns_find(columns, "length"),
        .end_time = tvseg_columns_find(columns, "end_time"),
        .n = tvseg_columns_find(columns, "n"),
        .relative = tvseg_segments_relative_column(segments),
        .state = tvseg_columns_find(columns, "state"),
        .is_relative = relative,
    };
}

/* Writes segments that follow each other as one, numbered `number` unless that is 0. */
static void write_segment(const struct tvseg_statistics *statistics, const struct layout *layout,
                          struct tvseg_members parts, size_t number, struct tvseg_writer *out)
{
    const struct tvseg_segments *segments = statistics->segments;
    size_t first = parts.at[0], last = parts.at[parts.count - 1];
    const struct tvseg_statistic *statistic = statistics->at;
    bool merged = parts.count > 1;
    for (size_t column = 0; column < statistics->passed_columns; column++) {
        if (column == segments->name_column)
            continue;
        if (column == layout->state) {
            tvseg_write_count(out, segments->at[first].state);
        } else if (column == layout->relative) {
            tvseg_write_count(out, layout->is_relative);
        } else if (number > 0 && column == layout->segment) {
            tvseg_write_count(out, number);
        } else if (merged && column == layout->length) {
            tvseg_write_count(out, length_of(segments, parts));
        } else if (merged && column == layout->n) {
            tvseg_write_count(out, rows_present(statistics, parts));
        } else if (merged && statistic < statistics->at + statistics->count &&
                   column == statistic->column) {
            double value = statistic->kind == TVSEG_STATISTIC_INTERCEPT
                               ? intercept_of_visit(statistics, statistic, parts)
                               : tvseg_statistics_pool(statistics, statistic, parts);
            write_value(statistics, statistic++, parts, value, out);
        } else if (!merged || !tvseg_signatures_write_pooled(statistics, column, parts, out)) {
            bool closes = column == layout->end || column == layout->end_time;
            tvseg_write_text(out, tvseg_segments_text(segments, closes ? last : first, column));
        }
    }
    if (layout->is_relative && layout->relative == TVSEG_NONE)
        tvseg_write_count(out, 1);
    if (layout->state == TVSEG_NONE)
        tvseg_write_count(out, segments->at[first].state);
    tvseg_write_end_row(out);
}

void tvseg_state_table_write(const struct tvseg_statistics *statistics, bool merge, bool relative,
                             struct tvseg_writer *out)
{
    const struct tvseg_segments *segments = statistics->segments;
    struct layout layout = layout_of(segments, relative);
    for (size_t column = 0; column < statistics->passed_columns; column++)
        if (column != segments->name_column)
            tvseg_write_text(out, segments->columns->at[column].name);
    if (relative && layout.relative == TVSEG_NONE)
        tvseg_write_text(out, "relative");
    if (layout.state == TVSEG_NONE)
        tvseg_write_text(out, "state");
    tvseg_write_end_row(out);

    size_t *parts = tvseg_alloc(segments->count, sizeof *parts);
    for (size_t next = 0, number = 0; next < segments->count && !out->failure;) {
        number = segments->at[next].start == 0 ? 1 : number + 1;
        size_t count = 0;
        do
            parts[count++] = next++;
        while (merge && next < segments->count && !opens_visit(segments, next));
        write_segment(statistics, &layout, (struct tvseg_members){parts, count}, merge ? number : 0,
                      out);
    }
    free(parts);
}

static void write_modes_header(const struct tvseg_statistics *statistics, bool each,
                               struct tvseg_writer *out)
{
    static const char *const names[] = {"state", "share", "length", "visits", "segments"};
    if (each)
        tvseg_write_text(out, "series");
    if (statistics->segments->has_lambda)
        tvseg_write_text(out, "lambda");
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        tvseg_write_text(out, names[i]);
    for (size_t i = 0; i < statistics->count; i++)
        tvseg_write_text(out, statistics->at[i].name);
    tvseg_write_text(out, "n");
    tvseg_write_end_row(out);
}

/* From `state` to the end of the row, for the members of a state. */
static void write_mode(const struct tvseg_statistics *statistics, struct tvseg_members members,
                       size_t cohort_length, struct tvseg_writer *out)
{
    const struct tvseg_segments *segments = statistics->segments;
    size_t length = length_of(segments, members), visits = 0;
    for (size_t i = 0; i < members.count; i++)
        visits += opens_visit(segments, members.at[i]);
    tvseg_write_count(out, segments->at[members.at[0]].state);
    tvseg_write_number(out, (double)length / (double)cohort_length);
    tvseg_write_count(out, length);
    tvseg_write_count(out, visits);
    tvseg_write_count(out, members.count);
    for (size_t i = 0; i < statistics->count; i++) {
        const struct tvseg_statistic *statistic = &statistics->at[i];
        write_value(statistics, statistic, members,
                    tvseg_statistics_pool(statistics, statistic, members), out);
    }
    tvseg_write_count(out, rows_present(statistics, members));
    tvseg_write_end_row(out);
}

/* Leaves `found` with the members in that state. */
static struct tvseg_members members_in(const struct tvseg_segments *segments,
                                       struct tvseg_members members, size_t state, size_t *found)
{
    size_t count = 0;
    for (size_t i = 0; i < members.count; i++) {
        if (segments->at[members.at[i]].state == state)
            found[count++] = members.at[i];
    }
    return (struct tvseg_members){found, count};
}

void tvseg_state_modes_write(const struct tvseg_statistics *statistics,
                             const struct tvseg_cohorts *cohorts, struct tvseg_writer *out)
{
    const struct tvseg_segments *segments = statistics->segments;
    size_t lambda = tvseg_columns_find(segments->columns, "lambda");
    size_t *found = tvseg_alloc(segments->count, sizeof *found);
    write_modes_header(statistics, cohorts->each, out);
    for (size_t i = 0; i < cohorts->count; i++) {
        const struct tvseg_cohort *cohort = &cohorts->at[i];
        size_t length = length_of(segments, cohort->members);
        for (size_t state = 1;; state++) {
            struct tvseg_members members = members_in(segments, cohort->members, state, found);
            if (members.count == 0)
                break;
            if (cohorts->each)
                tvseg_write_text(out, cohort->track->series);
            if (segments->has_lambda)
                tvseg_write_text(out, tvseg_segments_text(segments, cohort->track->first, lambda));
            write_mode(statistics, members, length, out);
        }
    }
    free(found);
}
