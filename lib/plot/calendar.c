/* Ticks on dates and times.  All of it is in UTC, so no label depends on the time zone. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "plot/ticks.h"

enum {
    MINUTE = 60,
    HOUR = 60 * MINUTE,
    DAY = 24 * HOUR,
    MONTH = 2629746, /* on average */
    YEAR = 12 * MONTH,
    FIRST_MONDAY = 4 * DAY, /* of 1970 */
};

/* Round steps from a second to half a year. */
static const double steps[] = {1,           2,           5,          10,         15,
                               30,          MINUTE,      2 * MINUTE, 5 * MINUTE, 10 * MINUTE,
                               15 * MINUTE, 30 * MINUTE, HOUR,       2 * HOUR,   3 * HOUR,
                               6 * HOUR,    12 * HOUR,   DAY,        2 * DAY,    7 * DAY,
                               14 * DAY,    MONTH,       2 * MONTH,  3 * MONTH,  6 * MONTH};

static double choose_step(double least)
{
    if (least < 1)
        return tvseg_round_step(least);
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++) {
        if (steps[i] >= least)
            return steps[i];
    }
    return YEAR * tvseg_round_step(fmax(1, least / YEAR));
}

static struct tm date_of(double seconds)
{
    time_t whole = (time_t)floor(seconds);
    struct tm date = {0};
    gmtime_r(&whole, &date);
    return date;
}

/* The tick that is `index` steps after the last one at or before `low`. */
static double tick_after(double low, double step, int index)
{
    if (step < MONTH) {
        double origin = step > 2 * DAY ? FIRST_MONDAY : 0;
        return origin + step * (floor((low - origin) / step) + index);
    }
    struct tm date = date_of(low);
    int months = (int)lround(step / MONTH);
    int month = ((12 * (date.tm_year + 1900) + date.tm_mon) / months + index) * months;
    date = (struct tm){.tm_year = month / 12 - 1900, .tm_mon = month % 12, .tm_mday = 1};
    return (double)timegm(&date);
}

/* The program never sets a locale, so months have their English names. */
static void label_time(struct tvseg_tick *tick, double step)
{
    double fine = fmin(step, 1);
    struct tm date = date_of(tick->value + fine / 2);
    size_t size = sizeof tick->label;
    if (step >= YEAR) {
        strftime(tick->label, size, "%Y", &date);
    } else if (step >= DAY) {
        size_t length = strftime(tick->label, size, "%b", &date);
        if (step < MONTH)
            snprintf(tick->label + length, size - length, " %d", date.tm_mday);
        strftime(tick->context, size, "%Y", &date);
    } else {
        size_t length = strftime(tick->label, size, "%H:%M", &date);
        int decimals = (int)ceil(-log10(fine) - 0.01);
        double fraction = fabs(tick->value - floor(tick->value + fine / 2));
        if (step < MINUTE)
            snprintf(tick->label + length, size - length, ":%0*.*f", decimals + 2 + (decimals > 0),
                     decimals, date.tm_sec + fraction);
        strftime(tick->context, size, "%Y-%m-%d", &date);
    }
}

void tvseg_calendar_label(double seconds, double span, double step, bool dated,
                          char label[TVSEG_LABEL_BYTES])
{
    /* A time is given to this share of the axis, which is about the width of a letter. */
    const double share = 0.01;
    double fine = fmax(step, share * span);
    struct tvseg_tick clock = {.value = seconds};
    label_time(&clock, fine < MINUTE / 2.0 ? fmin(1, pow(10, floor(log10(2 * fine)))) : MINUTE);
    struct tm date = date_of(seconds);
    char month[8];
    strftime(month, sizeof month, "%b", &date);
    if (dated && fine > DAY / 2.0)
        strftime(label, TVSEG_LABEL_BYTES, "%Y-%m-%d", &date);
    else if (dated && span > DAY)
        snprintf(label, TVSEG_LABEL_BYTES, "%s %d %.8s", month, date.tm_mday, clock.label);
    else
        memcpy(label, clock.label, TVSEG_LABEL_BYTES);
}

void tvseg_calendar_ticks(double low, double high, double least_step, struct tvseg_ticks *ticks)
{
    double step = choose_step(least_step);
    char context[TVSEG_LABEL_BYTES] = "";
    ticks->count = 0;
    for (int index = 0; index < TVSEG_MOST_TICKS; index++) {
        struct tvseg_tick tick = {.value = tick_after(low, step, index)};
        if (tick.value > high)
            break;
        if (tick.value < low)
            continue;
        label_time(&tick, step);
        if (strcmp(tick.context, context) == 0)
            tick.context[0] = '\0';
        else
            memcpy(context, tick.context, sizeof context);
        ticks->at[ticks->count++] = tick;
    }
}
