#include "plot/flags.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/size.h"

/* In letters: from a pole to its label, and the least blank beyond a label. */
static const double BESIDE_POLE = 0.5;
static const double CLEARANCE = 1;

/* A rise by this factor, from a level within its own noise of 0, is shown as a difference.  It is
 * like a machine being switched on: a percentage would only say how near 0 the level happened to
 * be. */
static const double MOST_RATIO = 10;

struct tvseg_flag {
    double x;    /* of the pole */
    double size; /* of the shift, for the order */
    char text[2 * TVSEG_LABEL_BYTES];
    size_t tier;               /* from 0, next to the panel */
    struct tvseg_extent width; /* from the pole to the label's far end, with its clearance */
};

/* A percentage means something only on a scale that starts at 0, as times and counts do. */
static bool has_ratio_scale(const struct tvseg_panel *panel)
{
    for (size_t i = 0; panel->levels && i < panel->track->count; i++) {
        if (panel->levels->level[panel->track->first + i] < 0)
            return false;
    }
    return !tvseg_is_angle(panel->circle);
}

/* Prints two significant digits, or the whole number if that has more. */
static void print_shift(char *text, size_t size, double shift, const char *unit)
{
    const double least_whole = 9.95, most_whole = 1e6;
    if (fabs(shift) >= least_whole && fabs(shift) < most_whole)
        snprintf(text, size, "%+.0f%s", shift, unit);
    else
        snprintf(text, size, "%+.2g%s", shift + 0.0, unit);
}

static struct tvseg_flag flag_of(const struct tvseg_panel *panel,
                                 const struct tvseg_timeline *timeline, size_t segment, bool ratios)
{
    size_t row = panel->segments->at[segment].start;
    struct tvseg_flag flag = {.x = tvseg_timeline_edge(timeline, row), .size = -1};
    char time[TVSEG_LABEL_BYTES], shift[TVSEG_LABEL_BYTES - 2] = "";
    tvseg_timeline_label(timeline, row, time);
    struct tvseg_step step = tvseg_panel_step(panel, segment);
    double change = tvseg_circle_difference(panel->circle, step.after, step.before);
    if (isfinite(change)) {
        bool percent = ratios && isfinite(100 * (change / step.before)) &&
                       (fabs(change) < MOST_RATIO * step.before || step.before > step.noise);
        print_shift(shift, sizeof shift, percent ? 100 * (change / step.before) : change,
                    percent ? "%" : "");
        flag.size = panel->log && percent && step.after > 0 ? fabs(log(step.after / step.before))
                                                            : fabs(change);
    }
    snprintf(flag.text, sizeof flag.text, "%s%s%s", time, *shift ? ": " : "", shift);
    return flag;
}

static int compare_flags(const void *left, const void *right)
{
    const struct tvseg_flag *a = left;
    const struct tvseg_flag *b = right;
    if (a->size != b->size)
        return a->size > b->size ? -1 : 1;
    return (a->x < b->x) - (a->x > b->x);
}

/* Flags in one tier collide if their labels overlap.  Otherwise they collide if the higher one's
 * pole passes through the lower one's label. */
static bool collide(const struct tvseg_flag *a, const struct tvseg_flag *b)
{
    if (a->tier == b->tier)
        return a->width.low < b->width.high && b->width.low < a->width.high;
    const struct tvseg_flag *lower = a->tier < b->tier ? a : b;
    return tvseg_extent_holds(lower->width, lower == a ? b->x : a->x);
}

static bool is_free(const struct tvseg_flags *placed, const struct tvseg_flag *flag)
{
    for (size_t i = 0; i < placed->count; i++) {
        if (collide(&placed->at[i], flag))
            return false;
    }
    return true;
}

/* How many of the waiting flags' poles its label would stand in the way of. */
static size_t count_blocked(const struct tvseg_flag *flag, const struct tvseg_flag *waiting,
                            size_t count)
{
    size_t blocked = 0;
    for (size_t i = 0; i < count; i++)
        blocked += tvseg_extent_holds(flag->width, waiting[i].x);
    return blocked;
}

/* Finds a place for the first of the `count` flags that are waiting: the lowest that blocks none of
 * the others, or else the highest that blocks fewest, which leaves them the tiers below. */
static bool find_place(const struct tvseg_flags *placed, struct tvseg_flag *waiting, size_t count,
                       const struct tvseg_canvas *canvas, size_t most_tiers)
{
    double clearance = CLEARANCE * canvas->medium->letter;
    double reach = tvseg_canvas_measure(canvas, waiting->text) + canvas->medium->letter + clearance;
    struct tvseg_flag trial = *waiting;
    size_t fewest = SIZE_MAX;
    for (size_t place = 0; place < 2 * most_tiers && fewest > 0; place++) {
        trial.tier = place / 2;
        trial.width = place % 2 ? (struct tvseg_extent){trial.x - reach, trial.x}
                                : (struct tvseg_extent){trial.x, trial.x + reach};
        if (trial.width.low + clearance < canvas->left ||
            trial.width.high - clearance > canvas->right || !is_free(placed, &trial))
            continue;
        size_t blocked = count_blocked(&trial, waiting + 1, count - 1);
        if (blocked <= fewest) {
            fewest = blocked;
            *waiting = trial;
        }
    }
    return fewest != SIZE_MAX;
}

/* Drops each flag, lowest first, to the lowest tier where it is still clear of the others. */
static void settle(struct tvseg_flags *flags, size_t most_tiers)
{
    for (size_t tier = 0; tier < most_tiers; tier++) {
        for (struct tvseg_flag *flag = flags->at; flag < flags->at + flags->count; flag++) {
            if (flag->tier != tier)
                continue;
            for (flag->tier = 0; flag->tier < tier; flag->tier++) {
                size_t i = 0;
                while (i < flags->count && (&flags->at[i] == flag || !collide(&flags->at[i], flag)))
                    i++;
                if (i == flags->count)
                    break;
            }
            flags->tiers = tvseg_more(flags->tiers, flag->tier + 1);
        }
    }
}

struct tvseg_flags tvseg_flags_place(const struct tvseg_panel *panel,
                                     const struct tvseg_timeline *timeline,
                                     const struct tvseg_canvas *canvas, bool timed,
                                     size_t most_tiers)
{
    struct tvseg_flags flags = {0};
    if (!tvseg_track_is_sparse(panel->track, canvas) || panel->segments->has_state ||
        !(timed || panel->levels))
        return flags;
    size_t changes = panel->track->count - 1;
    bool ratios = has_ratio_scale(panel);
    flags.at = tvseg_alloc(changes, sizeof *flags.at);
    for (size_t i = 0; i < changes; i++)
        flags.at[i] = flag_of(panel, timeline, panel->track->first + 1 + i, ratios);
    qsort(flags.at, changes, sizeof *flags.at, compare_flags);
    while (!timed && changes > 0 && flags.at[changes - 1].size < 0)
        changes--;
    for (size_t i = 0; i < changes; i++) {
        if (find_place(&flags, flags.at + i, changes - i, canvas, most_tiers))
            flags.at[flags.count++] = flags.at[i];
    }
    settle(&flags, most_tiers);
    return flags;
}

void tvseg_flags_draw(const struct tvseg_flags *flags, struct tvseg_canvas *canvas)
{
    const struct tvseg_medium *medium = canvas->medium;
    double foot = tvseg_canvas_take(canvas, (double)flags->tiers).bottom;
    struct tvseg_polyline poles = {0};
    for (const struct tvseg_flag *flag = flags->at; flag < flags->at + flags->count; flag++) {
        double y = foot - ((double)flag->tier + 0.5) * medium->line;
        tvseg_polyline_add_piece(
            &poles, (struct tvseg_box){flag->x, y - medium->line / 4, flag->x, nextafter(foot, y)});
        /* In text the pole has a cell to itself. */
        double x =
            medium->coarse ? (floor(flag->x / medium->letter) + 0.5) * medium->letter : flag->x;
        bool right = flag->width.low == flag->x;
        x += (right ? BESIDE_POLE : -BESIDE_POLE) * medium->letter;
        medium->write(canvas, TVSEG_TYPE_TICK, right ? TVSEG_FROM_LEFT : TVSEG_FROM_RIGHT,
                      (struct tvseg_spot){x, y}, flag->text);
    }
    tvseg_canvas_stroke(canvas, TVSEG_PEN_CHANGE, 0, &poles);
}

void tvseg_flags_free(struct tvseg_flags *flags)
{
    free(flags->at);
    *flags = (struct tvseg_flags){0};
}
