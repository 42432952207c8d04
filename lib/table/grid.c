#include "table/grid.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <time.h>

#include "table/format.h"

enum { WEEK = 7 * TVSEG_DAY, FIRST_MONDAY = 4 * TVSEG_DAY, MICROSECONDS = 1000000 };

/* 0.3 / 0.1 falls just short of 3, and reading a time rounds it a few times more. */
static const double ROUNDING = 4 * DBL_EPSILON;

/* Beyond this many, that allowance would be a fair part of a step. */
static const double MOST_STEPS = 1e14;

static double known(double zone)
{
    return isnan(zone) ? 0 : zone;
}

struct tvseg_time_grid tvseg_time_grid_of(const struct tvseg_stamps *stamps, double every,
                                          double zone)
{
    struct tvseg_time_grid grid = {*stamps, every, 0, fmod(every, TVSEG_DAY) == 0};
    if (!grid.by_wall_clock)
        grid.origin = -known(zone);
    else if (stamps->form != TVSEG_STAMP_NUMBER && fmod(every, WEEK) == 0)
        grid.origin = FIRST_MONDAY;
    return grid;
}

bool tvseg_time_grid_step(const struct tvseg_time_grid *grid, double seconds, double zone,
                          int64_t *step)
{
    double steps = (seconds + (grid->by_wall_clock ? known(zone) : 0) - grid->origin) / grid->every;
    if (!(fabs(steps) < MOST_STEPS))
        return false;
    *step = (int64_t)floor(steps + ROUNDING * fabs(steps));
    return true;
}

/* Nanoseconds since 1970 have more digits than a double, so whole numbers are multiplied as such.
 */
static size_t format_number(const struct tvseg_time_grid *grid, int64_t step, char *text)
{
    double per_second = grid->stamps.per_second > 0 ? grid->stamps.per_second : 1;
    double every = grid->every * per_second, origin = grid->origin * per_second;
    double start = origin + every * (double)step;
    if (fabs(every - round(every)) > ROUNDING * every || !(start > 0 && start < 0x1p63) ||
        step <= 0)
        return tvseg_format_number(text, start, DBL_DIG);
    return tvseg_format_count(text, (uint64_t)llround(origin) +
                                        (uint64_t)llround(every) * (uint64_t)step);
}

static int fraction_digits(double every)
{
    return fmod(every, 1) == 0 ? 0 : fmod(round(every * MICROSECONDS), 1000) == 0 ? 3 : 6;
}

/* Stamps that lack their day or their year are not given one. */
static const char *date_layout(const struct tvseg_time_grid *grid, double zone)
{
    if (grid->stamps.period > 0)
        return grid->stamps.period == TVSEG_DAY ? "%H:%M:%S" : "%b %d %H:%M:%S";
    return grid->by_wall_clock && isnan(zone) ? "%Y-%m-%d" : "%Y-%m-%dT%H:%M:%S";
}

static size_t format_date(const struct tvseg_time_grid *grid, int64_t step, double zone, char *text,
                          size_t room)
{
    double wall =
        grid->origin + grid->every * (double)step + (grid->by_wall_clock ? 0 : known(zone));
    double microseconds = round(wall * MICROSECONDS), whole = floor(microseconds / MICROSECONDS);
    time_t second = (time_t)whole;
    struct tm date = {0};
    gmtime_r(&second, &date);
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
    size_t length = strftime(text, room, date_layout(grid, zone), &date);
#pragma GCC diagnostic pop
    int digits = fraction_digits(grid->every);
    int fraction = (int)(microseconds - whole * MICROSECONDS) / (digits == 3 ? 1000 : 1);
    if (digits > 0)
        length += (size_t)snprintf(text + length, room - length, ".%0*d", digits, fraction);
    int minutes = (int)fabs(known(zone)) / 60;
    if (zone == 0)
        text[length++] = 'Z';
    else if (!isnan(zone))
        length += (size_t)snprintf(text + length, room - length, "%c%02d:%02d",
                                   zone < 0 ? '-' : '+', minutes / 60, minutes % 60);
    return length;
}

void tvseg_time_grid_write(const struct tvseg_time_grid *grid, int64_t step, double zone,
                           struct tvseg_writer *out)
{
    char text[2 * TVSEG_NUMBER_BYTES];
    tvseg_write_cell(out, text,
                     grid->stamps.form <= TVSEG_STAMP_EPOCH
                         ? format_number(grid, step, text)
                         : format_date(grid, step, zone, text, sizeof text));
}
