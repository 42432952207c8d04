#include "fit/angles.h"

#include <stdlib.h>

#include "base/simd.h"
#include "base/size.h"

enum { PIECE = 4096 }; /* rows that are searched for a jump at once */

/* A value may pass the end of its range by this share of a turn: π is often typed as 3.142. */
static const double OVERSHOOT = 0.002;

/* Random angles take steps of 0.29 turns, in root mean square.  A column whose steps come near that
 * can't show whether it wraps. */
static const double WIDEST_STEPS = 1.0 / 6;

/* A step across the end of the range is an ordinary one if it is within so many of the others, in
 * root mean square, and within a quarter turn. */
static const double ORDINARY_STEP = 3;

bool tvseg_angles_select(const struct tvseg_columns *columns, const char *list, const char *option,
                         struct tvseg_circle circle, struct tvseg_circle *circles,
                         struct tvseg_error *error)
{
    struct tvseg_selection named = {0};
    bool valid = !list || tvseg_columns_select(columns, list, option, &named, error);
    for (size_t i = 0; valid && i < named.count; i++) {
        size_t column = named.at[i];
        if (tvseg_is_angle(circles[column]) && circles[column].period != circle.period)
            valid = TVSEG_MISUSE(error, "column \"%s\" is in both --degrees and --radians",
                                 columns->at[column].name);
        circles[column] = circle;
    }
    free(named.at);
    return valid;
}

struct tvseg_circle tvseg_angles_range(struct tvseg_circle circle, const struct tvseg_frame *frame,
                                       size_t column)
{
    for (size_t i = 0; tvseg_is_angle(circle) && i < frame->series_count; i++) {
        const struct tvseg_series *series = &frame->series[i];
        for (size_t row = 0; circle.low == 0 && row < series->rows; row++)
            if (series->values[column][row] < 0)
                circle.low = -circle.period / 2;
    }
    return circle;
}

/* A jump is a step of over half a turn. */
struct steps {
    double count, squares; /* of all, the short way round */
    size_t jumps, ordinary_jumps;
};

/* Few columns have a long step, and looking for one is several times quicker than measuring them
 * all. */
TVSEG_KERNEL static bool has_long_step(const double *values, size_t count, double length)
{
    size_t found = 0;
    for (size_t row = 1; row < count; row++)
        found += fabs(values[row] - values[row - 1]) > length;
    return found > 0;
}

static bool has_jump(const struct tvseg_frame *frame, size_t column, struct tvseg_circle circle)
{
    for (size_t i = 0; i < frame->series_count; i++)
        for (size_t row = 0; row < frame->series[i].rows; row += PIECE - 1)
            if (has_long_step(frame->series[i].values[column] + row,
                              tvseg_fewer(PIECE, frame->series[i].rows - row), circle.period / 2))
                return true;
    return false;
}

/* False as soon as the values fit neither range of the circle. */
static bool measure_steps(const struct tvseg_frame *frame, size_t column,
                          struct tvseg_circle circle, double ordinary, struct steps *steps)
{
    double margin = OVERSHOOT * circle.period, half = circle.period / 2, low = 0, high = 0;
    struct steps found = {0};
    for (size_t i = 0; i < frame->series_count; i++) {
        const double *values = frame->series[i].values[column];
        for (size_t row = 1; row < frame->series[i].rows; row++) {
            low = values[row] < low ? values[row] : low;
            high = values[row] > high ? values[row] : high;
            if (low < -half - margin || high > (low < -margin ? half : circle.period) + margin)
                return false;
            double step = fabs(values[row] - values[row - 1]);
            if (isnan(step))
                continue;
            if (step > half) {
                /* Whole numbers, such as the days of a week, are not radians. */
                bool plausible = step != floor(step) || circle.period == floor(circle.period);
                step = circle.period - step;
                found.jumps++;
                found.ordinary_jumps += plausible && step <= ordinary;
            }
            found.count++;
            found.squares += step * step;
        }
    }
    *steps = found;
    return true;
}

/* It fits the range, and most of its jumps are ordinary steps the short way round. */
static bool wraps(const struct tvseg_frame *frame, size_t column, struct tvseg_circle circle)
{
    struct steps steps;
    if (!has_jump(frame, column, circle) || !measure_steps(frame, column, circle, 0, &steps))
        return false;
    double typical = sqrt(steps.squares / steps.count);
    measure_steps(frame, column, circle, fmin(ORDINARY_STEP * typical, circle.period / 4), &steps);
    return typical < WIDEST_STEPS * circle.period && 2 * steps.ordinary_jumps > steps.jumps;
}

struct tvseg_circle tvseg_angles_guess(const struct tvseg_frame *frame, size_t column)
{
    if (wraps(frame, column, TVSEG_RADIANS))
        return TVSEG_RADIANS;
    return wraps(frame, column, TVSEG_DEGREES) ? TVSEG_DEGREES : (struct tvseg_circle){0};
}

void tvseg_angles_header(const char *name, struct tvseg_circle circle, struct tvseg_writer *out)
{
    if (tvseg_is_angle(circle))
        tvseg_write_printf(out, "unit_%s", name);
}

void tvseg_angles_write(struct tvseg_circle circle, struct tvseg_writer *out)
{
    if (tvseg_is_angle(circle))
        tvseg_write_text(out, tvseg_circle_unit(circle));
}

bool tvseg_angles_read(const struct tvseg_segments *segments, const char *name,
                       struct tvseg_circle *circle, struct tvseg_error *error)
{
    *circle = (struct tvseg_circle){0};
    size_t unit = tvseg_segments_column(segments, "unit_", name);
    if (unit == TVSEG_NONE)
        return true;
    size_t mean = tvseg_segments_column(segments, "mean_", name);
    *circle = tvseg_circle_named(tvseg_segments_text(segments, 0, unit));
    for (size_t i = 0; i < segments->count; i++) {
        const char *text = tvseg_segments_text(segments, i, unit);
        if (tvseg_circle_named(text).period != circle->period)
            return tvseg_segments_fail(
                segments, i, error,
                "unit_%s is \"%s\" here and \"%s\" elsewhere: fit all series alike", name, text,
                tvseg_segments_text(segments, 0, unit));
        if (mean != TVSEG_NONE && *tvseg_segments_text(segments, i, mean) == '-')
            circle->low = -circle->period / 2;
    }
    return true;
}
