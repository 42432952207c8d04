#include "watch/watcher.h"

#include <math.h>
#include <string.h>

#include "change/change.h"
#include "noise/price.h"
#include "numeric/order.h"

/* At each reading, noise has a chance of about RATE × e⁻ᵍ to gain g in any of the tests.
 * test/bench/watch.py measures it. */
static const double RATE = 1.25;

/* A change of spread must gain so much more, which leaves most false alarms to the level. */
static const double SPREAD_HANDICAP = 1.5;

/* An alarm's size is measured every so many readings.  It was raised when chance made it look
 * large, so it is sure only by a margin of SURE_ERRORS standard errors. */
enum { REVISION_READINGS = 4 };
static const double SURE_ERRORS = 3;

double tvseg_threshold_for(double readings)
{
    return log(RATE * tvseg_max(readings, 2 / RATE));
}

static size_t recent(const struct tvseg_watcher *watcher)
{
    return tvseg_fewer(watcher->since, TVSEG_RANKED + 1);
}

static void hold(struct tvseg_watcher *watcher, double value)
{
    if (watcher->held == TVSEG_WATCHER_CAPACITY) {
        memmove(watcher->y, watcher->y + watcher->held - TVSEG_RANKED,
                TVSEG_RANKED * sizeof *watcher->y);
        watcher->held = TVSEG_RANKED;
    }
    watcher->y[watcher->held++] = value;
    watcher->since++;
}

/* The older readings stay as a record of the noise, with the change's own step taken out. */
static void restart(struct tvseg_watcher *watcher, size_t ago)
{
    size_t first = watcher->held - ago;
    double step = watcher->y[first] - watcher->y[first - 1];
    for (size_t i = 0; i < first; i++)
        watcher->y[i] += step;
    for (size_t aspect = 0; aspect < TVSEG_ASPECTS; aspect++)
        tvseg_scan_restart(&watcher->scans[aspect], ago);
    watcher->since = ago;
}

static struct tvseg_alarm alarm_at(const struct tvseg_watcher *watcher, enum tvseg_aspect aspect,
                                   struct tvseg_window window, struct tvseg_place place)
{
    size_t count = recent(watcher);
    const double *y = watcher->y + watcher->held - count;
    return (struct tvseg_alarm){
        .aspect = aspect,
        .place = place,
        .before = tvseg_side_of(y, count - place.ago),
        .after = tvseg_side_of(y + count - place.ago, place.ago),
        .inflation = window.inflation,
        .p_value = tvseg_chance_of_any(RATE * exp(-window.gain) * (double)watcher->since)};
}

static struct tvseg_alarm locate_alarm(const struct tvseg_watcher *watcher,
                                       enum tvseg_aspect aspect, struct tvseg_window window)
{
    size_t count = recent(watcher);
    const double *y = watcher->y + watcher->held - count;
    return alarm_at(watcher, aspect, window,
                    tvseg_locate(y, count, window, aspect == TVSEG_OF_SPREAD));
}

/* Either kind of change moves both scores, so the readings have the last word on which it is. */
static struct tvseg_alarm weigh_aspects(const struct tvseg_watcher *watcher,
                                        struct tvseg_window level, struct tvseg_window spread)
{
    bool of_spread = spread.gain > level.gain;
    struct tvseg_window window = of_spread ? spread : level;
    struct tvseg_alarm alarm =
        locate_alarm(watcher, of_spread ? TVSEG_OF_SPREAD : TVSEG_OF_LEVEL, window);
    double shift = fabs(alarm.after.level - alarm.before.level);
    double widening = fabs(alarm.after.spread - alarm.before.spread);
    if (of_spread ? shift > TVSEG_OUTWEIGHS * widening : widening > TVSEG_OUTWEIGHS * shift)
        alarm = locate_alarm(watcher, of_spread ? TVSEG_OF_LEVEL : TVSEG_OF_SPREAD, window);
    return alarm;
}

bool tvseg_watcher_add(struct tvseg_watcher *watcher, const struct tvseg_vigilance *vigilance,
                       double value, struct tvseg_alarm *alarm)
{
    double scores[TVSEG_ASPECTS], threshold = vigilance->threshold;
    size_t earlier = tvseg_fewer(watcher->since, TVSEG_RANKED);
    tvseg_rank_scores(vigilance->table, watcher->y + watcher->held - earlier, earlier, value,
                      scores);
    hold(watcher, value);
    struct tvseg_scan *scans = watcher->scans;
    struct tvseg_window level =
        tvseg_scan_add(&scans[TVSEG_OF_LEVEL], scores[TVSEG_OF_LEVEL], threshold, NULL);
    /* A level that wanders off also gives extreme ranks, which is no change of spread. */
    struct tvseg_window spread = {0};
    if (vigilance->of_spread)
        spread = tvseg_scan_add(&scans[TVSEG_OF_SPREAD], scores[TVSEG_OF_SPREAD],
                                threshold + SPREAD_HANDICAP, &scans[TVSEG_OF_LEVEL]);
    struct tvseg_window leap =
        tvseg_leaps_add(&watcher->leaps, watcher->y, watcher->held, watcher->since, threshold);
    spread.gain -= SPREAD_HANDICAP;
    if (leap.gain > 0)
        *alarm = alarm_at(watcher, TVSEG_OF_LEVEL, leap,
                          (struct tvseg_place){leap.length, leap.length, leap.length});
    else if (tvseg_max(level.gain, spread.gain) <= 0 ||
             watcher->since < 2 * (size_t)TVSEG_FEWEST_READINGS)
        return false;
    else if (vigilance->of_spread)
        *alarm = weigh_aspects(watcher, level, spread);
    else
        *alarm = locate_alarm(watcher, TVSEG_OF_LEVEL, level);
    restart(watcher, alarm->place.ago);
    return true;
}

bool tvseg_watcher_revise(const struct tvseg_watcher *watcher, struct tvseg_alarm *alarm)
{
    size_t count = watcher->since;
    if (count % REVISION_READINGS != 0 || count > TVSEG_LONGEST_WINDOW)
        return false;
    alarm->after = tvseg_side_of(watcher->y + watcher->held - count, count);
    return true;
}

bool tvseg_alarm_exceeds(const struct tvseg_alarm *alarm, double shift)
{
    struct tvseg_side before = alarm->before, after = alarm->after;
    double error = tvseg_max(before.spread, after.spread) *
                   sqrt(alarm->inflation * (1 / (double)before.count + 1 / (double)after.count));
    double margin = after.count < TVSEG_LONGEST_WINDOW ? SURE_ERRORS * error : 0;
    return fabs(after.level - before.level) - margin >= shift;
}
