/* Ticks, and the thinning of lines and strips. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "plot/axis.h"
#include "plot/cloud.h"
#include "plot/strip.h"
#include "plot/trace.h"
#include "support/check.h"
#include "support/random.h"
#include "table/date.h"

/* Whether the labels, each with any context in brackets, are these. */
static bool reads(const struct tvseg_ticks *ticks, const char *expected)
{
    struct tvseg_text text = {0};
    for (const struct tvseg_tick *tick = ticks->at; tick < ticks->at + ticks->count; tick++) {
        tvseg_text_printf(&text, "%s%s", tick > ticks->at ? ", " : "", tick->label);
        if (*tick->context)
            tvseg_text_printf(&text, " (%s)", tick->context);
    }
    bool same = text.bytes && strcmp(text.bytes, expected) == 0;
    if (!same)
        printf("# got %s\n", text.bytes ? text.bytes : "nothing");
    tvseg_text_free(&text);
    return same;
}

static void numbers_are_round_in_any_unit(void)
{
    struct tvseg_ticks ticks;
    tvseg_number_ticks(-0.21, 0.6, 0.15, &ticks);
    CHECK(reads(&ticks, "-0.2, 0, 0.2, 0.4, 0.6"));
    tvseg_number_ticks(0, 1.6e-9, 4e-10, &ticks);
    CHECK(reads(&ticks, "0, 0.5e-9, 1.0e-9, 1.5e-9"));
    tvseg_number_ticks(1e9 - 1.5, 1e9 + 1.5, 1, &ticks);
    CHECK(reads(&ticks, "999999999, 1000000000, 1000000001"));
    tvseg_log_ticks(log10(0.4), log10(21), 0.25, &ticks);
    CHECK(reads(&ticks, "0.5, 1, 2, 5, 10, 20"));
    tvseg_log_ticks(-7, 3, 2.5, &ticks);
    CHECK(reads(&ticks, "1e-6, 0.001, 1, 1000"));
}

static void labels_say_where_their_ticks_are(void)
{
    for (int trial = 0; trial < 2000; trial++) {
        double size = pow(10, 560 * random_uniform() - 280);
        double low = size * random_normal();
        double width = size * pow(10, -10 * random_uniform());
        struct tvseg_ticks ticks;
        tvseg_number_ticks(low, low + width, width / 8, &ticks);
        CHECK(ticks.count >= 3 && ticks.count <= 9);
        for (size_t i = 0; i < ticks.count; i++)
            CHECK_NEAR(strtod(ticks.at[i].label, NULL), ticks.at[i].value, width * 1e-4);
    }
}

static bool calendar_reads(const char *from, const char *to, double steps, const char *expected)
{
    double low = 0, high = 0;
    CHECK(tvseg_date_parse(tvseg_cell_of(from), false, &low));
    CHECK(tvseg_date_parse(tvseg_cell_of(to), false, &high));
    struct tvseg_ticks ticks;
    tvseg_calendar_ticks(low, high, (high - low) / steps, &ticks);
    return reads(&ticks, expected);
}

static void times_fall_on_the_calendar(void)
{
    CHECK(calendar_reads("1603-05-01", "2010-01-01", 5, "1700, 1800, 1900, 2000"));
    CHECK(calendar_reads("1968-08-15", "1969-07-01", 4, "Oct (1968), Jan (1969), Apr, Jul"));
    CHECK(calendar_reads("2024-02-20", "2024-03-12", 4, "Feb 26 (2024), Mar 4, Mar 11"));
    CHECK(calendar_reads("2024-02-28T17:10", "2024-02-29T07:00", 3,
                         "18:00 (2024-02-28), 00:00 (2024-02-29), 06:00"));
    CHECK(calendar_reads("2024-01-01T09:59:59.55", "2024-01-01T10:00:00.25", 4,
                         "09:59:59.6 (2024-01-01), 09:59:59.8, 10:00:00.0, 10:00:00.2"));
}

static void a_trace_keeps_the_extremes_of_every_grain(void)
{
    enum { GRAINS = 50, EACH = 200 };
    struct tvseg_extent given[GRAINS], kept[GRAINS];
    struct tvseg_trace trace = {.grain = 1};
    for (size_t grain = 0; grain < GRAINS; grain++) {
        given[grain] = kept[grain] = TVSEG_NO_EXTENT;
        for (size_t i = 0; i < EACH; i++) {
            double y = random_below(10) > 0 ? random_normal() : NAN;
            tvseg_trace_add(&trace, (double)grain + (double)i / EACH, y);
            tvseg_extent_include(&given[grain], y);
        }
    }
    tvseg_trace_break(&trace);
    CHECK(trace.line.count == 2 * GRAINS + 1);
    for (size_t i = 0; i + 1 < trace.line.count; i++)
        tvseg_extent_include(&kept[(size_t)trace.line.at[i].x], trace.line.at[i].y);
    for (size_t grain = 0; grain < GRAINS; grain++)
        CHECK(kept[grain].low == given[grain].low && kept[grain].high == given[grain].high);
    free(trace.line.at);
}

static void a_strip_gives_each_patch_to_its_majority(void)
{
    struct tvseg_strip strip = {.patch = 8};
    for (size_t i = 0; i < 160; i++) {
        size_t key = i % 8 < 3 ? 5 + i % 8 : i / 80;
        tvseg_strip_add(&strip, (struct tvseg_stripe){(double)i, (double)i + 1, key, NULL});
    }
    if (CHECK(strip.count == 2))
        CHECK(strip.at[0].key == 0 && strip.at[0].to == 80 && strip.at[1].key == 1);
    free(strip.at);
}

/* With fewer points than dimensions, and with more. */
static void points_on_a_plane_keep_their_distances(void)
{
    enum { DIMENSIONS = 9 };
    for (size_t count = 4; count <= 40; count *= 10) {
        struct tvseg_points points = tvseg_points_create(count, DIMENSIONS);
        for (size_t i = 0; i < count; i++) {
            double a = random_normal(), b = random_normal();
            for (size_t j = 0; j < DIMENSIONS; j++)
                tvseg_point(&points, i)[j] = 3 + a * (double)j + b * cos((double)j);
            points.weight[i] = 1 + random_uniform();
        }
        double shares[2];
        struct tvseg_points plane = tvseg_principal_plane(&points, shares);
        CHECK(shares[0] > shares[1]);
        CHECK_NEAR(shares[0] + shares[1], 1, 1e-12);
        for (size_t i = 1; i < count; i++)
            CHECK_NEAR(tvseg_squared_distance(2, plane.at, tvseg_point(&plane, i)),
                       tvseg_squared_distance(DIMENSIONS, points.at, tvseg_point(&points, i)),
                       1e-8);
        tvseg_points_free(&points);
        tvseg_points_free(&plane);
    }
}

int main(void)
{
    RUN(numbers_are_round_in_any_unit);
    RUN(labels_say_where_their_ticks_are);
    RUN(times_fall_on_the_calendar);
    RUN(a_trace_keeps_the_extremes_of_every_grain);
    RUN(a_strip_gives_each_patch_to_its_majority);
    RUN(points_on_a_plane_keep_their_distances);
    return check_done();
}
