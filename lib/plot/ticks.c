#include "plot/ticks.h"

#include <math.h>
#include <stdio.h>

/* Rounding must neither drop a tick at the very end of an axis nor skip a step that just fits. */
static const double SLACK = 1e-9;

/* Plain decimals are used up to so many zeros before or after the digits that matter. */
enum { MOST_LEADING_ZEROS = 4, MOST_TRAILING_ZEROS = 5 };

static int exponent_of(double value)
{
    return (int)floor(log10(value) + SLACK);
}

double tvseg_round_step(double least)
{
    double power = pow(10, exponent_of(least));
    double ratio = least / power - SLACK;
    return power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
}

/* Shows the digits down to that of `step`.  All labels up to `largest` share one form. */
static void label_number(struct tvseg_tick *tick, double value, double step, double largest)
{
    int last = exponent_of(step);
    int first = exponent_of(fmax(largest, step));
    if (value == 0)
        snprintf(tick->label, sizeof tick->label, "0");
    else if (first >= -MOST_LEADING_ZEROS && last <= MOST_TRAILING_ZEROS)
        snprintf(tick->label, sizeof tick->label, "%.*f", last < 0 ? -last : 0, value);
    else
        snprintf(tick->label, sizeof tick->label, "%.*fe%d", first - last, value / pow(10, first),
                 first);
}

void tvseg_number_ticks(double low, double high, double least_step, struct tvseg_ticks *ticks)
{
    double step = tvseg_round_step(least_step);
    double first = ceil(low / step - SLACK);
    double last = floor(high / step + SLACK);
    double largest = step * fmax(fabs(first), fabs(last));
    for (ticks->count = 0; ticks->count < TVSEG_MOST_TICKS && isfinite(largest); ticks->count++) {
        double multiple = first + (double)ticks->count;
        if (multiple > last)
            break;
        struct tvseg_tick *tick = &ticks->at[ticks->count];
        *tick = (struct tvseg_tick){.value = multiple * step};
        label_number(tick, tick->value, step, largest);
    }
}

static void add_log_tick(struct tvseg_ticks *ticks, double value, double low, double high)
{
    double place = log10(value);
    if (place < low - SLACK || place > high + SLACK || ticks->count == TVSEG_MOST_TICKS)
        return;
    struct tvseg_tick *tick = &ticks->at[ticks->count++];
    *tick = (struct tvseg_tick){.value = place};
    label_number(tick, value, value, value);
}

void tvseg_log_ticks(double low, double high, double least_step, struct tvseg_ticks *ticks)
{
    if (high - low < 1) {
        /* Too short for 1, 2, 5: even steps, which are narrowest at the top. */
        double top = pow(10, high);
        tvseg_number_ticks(pow(10, low), top, top - pow(10, high - least_step), ticks);
        for (size_t i = 0; i < ticks->count; i++)
            ticks->at[i].value = log10(ticks->at[i].value);
        return;
    }
    ticks->count = 0;
    int stride = (int)ceil(least_step);
    for (int decade = (int)floor(low); decade <= high + SLACK; decade++) {
        double power = pow(10, decade);
        if (decade % stride == 0)
            add_log_tick(ticks, power, low, high);
        if (least_step <= log10(2)) {
            add_log_tick(ticks, 2 * power, low, high);
            add_log_tick(ticks, 5 * power, low, high);
        } else if (least_step <= log10(3)) {
            add_log_tick(ticks, 3 * power, low, high);
        }
    }
}
