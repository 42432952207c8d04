#include "table/stamp.h"

#include <math.h>
#include <time.h>

#include "base/size.h"
#include "table/vocabulary.h"

static const double HOUR = 3600;

/* Epochs are taken to end in 2096.  Numbers below those of 1973 are as often a time since some
 * start, and below those of April 1970 nearly always. */
static const double LAST_EPOCH = 4e9, SURE_EPOCH = 1e8, LEAST_EPOCH = 1e7;
enum { EPOCH_UNITS = 4 };

static double read_number(const struct tvseg_stamps *stamps, struct tvseg_cell cell)
{
    double value = 0;
    tvseg_number_read(cell, &stamps->notation, &value);
    return stamps->per_second > 0 ? value / stamps->per_second : value;
}

double tvseg_stamp_zoned(const struct tvseg_stamps *stamps, struct tvseg_cell cell, double before,
                         double *zone)
{
    double seconds = NAN;
    *zone = NAN;
    if (stamps->form <= TVSEG_STAMP_EPOCH)
        return read_number(stamps, cell);
    if (stamps->form == TVSEG_STAMP_COMPACT)
        tvseg_compact_parse(cell, stamps->lacks_century, &seconds);
    else
        tvseg_date_parse_zoned(cell, stamps->order, &seconds, zone);
    /* A step back by most of a period is one forward.  25:00 needs no carrying. */
    double period = stamps->period;
    double origin = period == TVSEG_DAY ? 0 : TVSEG_START_OF_LEAP_YEAR;
    if (period > 0 && !isnan(before) && seconds < origin + period) {
        seconds += period * fmax(floor((before - origin) / period), 0);
        seconds += before - seconds > period / 2 ? period : 0;
    }
    return seconds;
}

double tvseg_stamp_seconds(const struct tvseg_stamps *stamps, struct tvseg_cell cell, double before)
{
    double zone = 0;
    return tvseg_stamp_zoned(stamps, cell, before, &zone);
}

/* How a column's cells run if they are read one way. */
struct trial {
    size_t read, rises, falls;
    double first, last, longest_step;
};

static struct trial try_reading(const struct tvseg_stamps *stamps, const struct tvseg_cell *cells,
                                size_t count)
{
    struct trial trial = {.first = NAN, .last = NAN};
    for (size_t i = 0; i < count; i++) {
        double seconds = tvseg_stamp_seconds(stamps, cells[i], trial.last);
        if (isnan(seconds))
            continue;
        if (trial.read++ == 0)
            trial.first = seconds;
        trial.rises += seconds > trial.last;
        trial.falls += seconds < trial.last;
        trial.longest_step = fmax(trial.longest_step, fabs(seconds - trial.last));
        trial.last = seconds;
    }
    return trial;
}

/* The cells that are read, less those that run against the others. */
static size_t in_order(const struct trial *trial)
{
    return trial->read - tvseg_fewer(trial->rises, trial->falls);
}

/* Whether it is midnight on a month's first or last day, as yearly figures are dated. */
static bool is_edge_of_month(double seconds)
{
    time_t next_day = (time_t)(seconds + TVSEG_DAY);
    struct tm date = {0};
    gmtime_r(&next_day, &date);
    return date.tm_mday <= 2 && fmod(seconds, TVSEG_DAY) == 0;
}

/* 01/02/03 is read in the order that leaves fewer strays, or else makes the smaller leaps.  But
 * 01/01/20 and 01/01/21 are a year apart. */
static void find_order(struct tvseg_stamps *stamps, const struct tvseg_cell *cells, size_t count)
{
    struct trial best = try_reading(stamps, cells, count);
    struct tvseg_stamps other = *stamps;
    for (other.order = TVSEG_DAY_FIRST; other.order <= TVSEG_YEAR_FIRST; other.order++) {
        struct trial trial = try_reading(&other, cells, count);
        bool leaps_less = trial.longest_step < best.longest_step &&
                          !(other.order == TVSEG_YEAR_FIRST && is_edge_of_month(best.first));
        if (other.order == TVSEG_DAY_FIRST)
            stamps->is_order_guessed =
                in_order(&trial) == in_order(&best) && trial.longest_step == best.longest_step;
        if (in_order(&trial) > in_order(&best) ||
            (in_order(&trial) == in_order(&best) && leaps_less)) {
            best = trial;
            stamps->order = other.order;
        }
    }
}

/* Every number must be a stamp, since many an epoch is one by chance.  Only a name tells 202401
 * or 2024031 from a count. */
static bool find_compact(struct tvseg_stamps *stamps, const struct tvseg_cell *cells, size_t count,
                         const struct trial *numbers, struct tvseg_cell name)
{
    if (numbers->first < 1e7 && !tvseg_names_date(name))
        return false;
    struct tvseg_stamps compact = {.form = TVSEG_STAMP_COMPACT, .notation = stamps->notation};
    for (int attempt = 0; attempt < 2; attempt++, compact.lacks_century = true) {
        if (try_reading(&compact, cells, count).read == numbers->read) {
            *stamps = compact;
            return true;
        }
    }
    return false;
}

/* Near 1970 only whole hours pass for epochs. */
static bool are_epochs(double first, double last)
{
    double low = fmin(fabs(first), fabs(last)), high = fmax(fabs(first), fabs(last));
    bool whole_hours = fmod(first, HOUR) == 0 && fmod(last, HOUR) == 0;
    return high <= LAST_EPOCH &&
           (low >= SURE_EPOCH || (whole_hours && (low >= LEAST_EPOCH || high >= SURE_EPOCH)));
}

/* Tries seconds, ms, µs and ns since 1970.  If the name gives a unit, another is accepted only
 * where it puts the times in 2001 or later. */
static void find_epoch(struct tvseg_stamps *stamps, const struct trial *numbers)
{
    const double year_2001 = 1e9;
    for (int unit = 0; unit < EPOCH_UNITS; unit++) {
        double per_second = pow(1000, unit);
        double first = numbers->first / per_second;
        bool fits_name = stamps->per_second == 0 || fabs(stamps->per_second / per_second - 1) < 0.5;
        if (are_epochs(first, numbers->last / per_second) && (fits_name || first >= year_2001)) {
            stamps->form = TVSEG_STAMP_EPOCH;
            stamps->per_second = per_second;
            return;
        }
    }
}

struct tvseg_stamps tvseg_stamps_find(const struct tvseg_cell *cells, size_t count,
                                      struct tvseg_cell name, const struct tvseg_notation *notation)
{
    struct tvseg_stamps stamps = {.notation = *notation};
    struct trial numbers = try_reading(&stamps, cells, count);
    size_t dated = 0;
    while (2 * numbers.read <= count && dated < count && !tvseg_is_date(cells[dated]))
        dated++;
    if (2 * numbers.read <= count && dated < count) {
        stamps.form = TVSEG_STAMP_DATE;
        stamps.period = tvseg_date_period(cells[dated]);
        if (tvseg_date_has_order(cells[dated]))
            find_order(&stamps, cells, count);
    } else if (numbers.read > 0 && !find_compact(&stamps, cells, count, &numbers, name)) {
        double unit = tvseg_seconds_named(notation->unit[0] ? tvseg_cell_of(notation->unit) : name);
        stamps.per_second = unit > 0 ? 1 / unit : 0;
        find_epoch(&stamps, &numbers);
    }
    return stamps;
}
