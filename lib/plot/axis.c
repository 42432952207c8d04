#include "plot/axis.h"

#include <float.h>
#include <math.h>

static const double PADDING = 0.05;

/* A range narrower than this share of its values, or than the least normal doubles allow, has no
 * ticks that differ, and is drawn as one value. */
static const double FINEST_SHARE = 1e-14;
static const double FINEST_RANGE = 1e-290;

/* The preferred distance between ticks, in lines on an upright axis and in letters on a level one;
 * and the least blank between two labels, in letters. */
static const double EASY_LINES = 1.9;
static const double EASY_LETTERS = 9;
static const double LEAST_BLANKS = 2;

/* The search for a step shrinks it by this ratio, which is too small to skip a round step. */
static const double NEXT_STEP = 1.15;

static double padding_of(struct tvseg_extent range)
{
    return 2 * PADDING * (range.high / 2 - range.low / 2);
}

bool tvseg_extent_is_point(struct tvseg_extent range)
{
    return padding_of(range) <
           fmax(FINEST_SHARE * fmax(fabs(range.low), fabs(range.high)), FINEST_RANGE);
}

struct tvseg_extent tvseg_extent_padded(struct tvseg_extent range)
{
    if (range.low > range.high)
        return (struct tvseg_extent){0, 1};
    double size = fmax(fabs(range.low), fabs(range.high));
    double room = padding_of(range);
    if (tvseg_extent_is_point(range))
        room = size > FINEST_RANGE ? PADDING * size : 1;
    return (struct tvseg_extent){fmax(range.low - room, -DBL_MAX),
                                 fmin(range.high + room, DBL_MAX)};
}

/* Ticks at least this share of the axis apart. */
static void choose_ticks(struct tvseg_axis *axis, double share)
{
    double low = fmin(axis->first, axis->last);
    double high = fmax(axis->first, axis->last);
    double step =
        fmin(2 * fmax(share, 1.0 / (TVSEG_MOST_TICKS - 2)) * (high / 2 - low / 2), DBL_MAX);
    step = fmax(step, axis->finest);
    if (axis->scale == TVSEG_SCALE_LOG)
        tvseg_log_ticks(low, high, step, &axis->ticks);
    else if (axis->scale >= TVSEG_SCALE_CALENDAR)
        tvseg_calendar_ticks(low, high, step, &axis->ticks);
    else
        tvseg_number_ticks(low, high, step, &axis->ticks);
}

void tvseg_axis_choose_upright(struct tvseg_axis *axis, const struct tvseg_canvas *canvas,
                               double height)
{
    double line = canvas->medium->line;
    double tightest = (canvas->medium->coarse ? 0.5 : 0.7) * line;
    /* A tall axis spreads its ticks, or it would be all labels. */
    double gap = fmax(EASY_LINES * line, height / 8);
    do {
        choose_ticks(axis, gap / height);
        gap /= NEXT_STEP;
    } while (axis->ticks.count < 3 && gap >= (axis->ticks.count < 2 ? tightest : 1.25 * line));
}

static double widest_label(const struct tvseg_axis *axis, const struct tvseg_canvas *canvas)
{
    double widest = 0;
    for (size_t i = 0; i < axis->ticks.count; i++)
        widest = fmax(widest, tvseg_canvas_measure(canvas, axis->ticks.at[i].label));
    return widest;
}

double tvseg_axis_gutter(const struct tvseg_axis *axis, const struct tvseg_canvas *canvas)
{
    return widest_label(axis, canvas) + canvas->medium->letter;
}

void tvseg_axis_stand(struct tvseg_axis *axis, struct tvseg_box box)
{
    /* The bottom edge itself belongs to the line below. */
    axis->from = nextafter(box.bottom, box.top);
    axis->to = box.top;
}

void tvseg_axis_lay(struct tvseg_axis *axis, struct tvseg_box box)
{
    axis->from = box.left;
    axis->to = nextafter(box.right, box.left);
}

static void draw_ruler(const struct tvseg_axis *axis, struct tvseg_canvas *canvas,
                       struct tvseg_box box, bool upright)
{
    double places[TVSEG_MOST_TICKS];
    for (size_t i = 0; i < axis->ticks.count; i++)
        places[i] = tvseg_axis_place(axis, axis->ticks.at[i].value);
    canvas->medium->rule(canvas, box, (struct tvseg_ruler){upright, places, axis->ticks.count});
}

void tvseg_axis_draw_upright(const struct tvseg_axis *axis, struct tvseg_canvas *canvas,
                             struct tvseg_box box)
{
    draw_ruler(axis, canvas, box, true);
    struct tvseg_spot at = {box.left - canvas->medium->letter, NAN};
    double line = canvas->medium->line;
    for (size_t i = 0; i < axis->ticks.count; i++) {
        double last = at.y;
        at.y = tvseg_axis_place(axis, axis->ticks.at[i].value);
        if (!canvas->medium->coarse || floor(at.y / line) != floor(last / line))
            tvseg_canvas_write(canvas, TVSEG_TYPE_TICK, TVSEG_FROM_RIGHT, at, INFINITY,
                               axis->ticks.at[i].label);
    }
}

/* Centres a text on x, as far as the canvas allows, unless it would touch `*taken`, the last one
 * in its line. */
static void write_level_label(struct tvseg_canvas *canvas, struct tvseg_box line, double x,
                              const char *text, struct tvseg_extent *taken)
{
    double half = tvseg_canvas_measure(canvas, text) / 2;
    double overhang = canvas->left; /* into the margin, if there is one */
    x = fmax(half, fmin(x, line.right + overhang - half));
    double blank = canvas->medium->coarse ? canvas->medium->letter : 0; /* lost to rounding */
    if (!*text || (x + half + blank > taken->low && x - half - blank < taken->high))
        return;
    *taken = (struct tvseg_extent){x - half, x + half};
    canvas->medium->write(canvas, TVSEG_TYPE_TICK, TVSEG_CENTRED,
                          (struct tvseg_spot){x, tvseg_box_middle(line)}, text);
}

static void choose_level(struct tvseg_axis *axis, const struct tvseg_canvas *canvas)
{
    double letter = canvas->medium->letter;
    double width = axis->to - axis->from;
    choose_ticks(axis, EASY_LETTERS * letter / width);
    double tightest = widest_label(axis, canvas) + LEAST_BLANKS * letter;
    if (tightest > EASY_LETTERS * letter || (axis->ticks.count > 0 && axis->ticks.count < 4))
        choose_ticks(axis, tightest / width);
}

void tvseg_axis_draw_level(struct tvseg_axis *axis, struct tvseg_canvas *canvas, const char *title)
{
    choose_level(axis, canvas);
    draw_ruler(axis, canvas, (struct tvseg_box){axis->from, 0, axis->to, canvas->bottom}, false);
    canvas->bottom += canvas->medium->ruler_depth;
    struct tvseg_box labels = tvseg_canvas_take(canvas, 1);
    struct tvseg_box below = tvseg_canvas_take(canvas, 1);
    struct tvseg_extent label_taken = TVSEG_NO_EXTENT, context_taken = TVSEG_NO_EXTENT;
    /* From the right, so that where two labels collide, a new day or year wins over the first
     * tick's. */
    for (size_t i = axis->ticks.count; i-- > 0;) {
        const struct tvseg_tick *tick = &axis->ticks.at[i];
        double x = tvseg_axis_place(axis, tick->value);
        write_level_label(canvas, labels, x, tick->label, &label_taken);
        if (axis->scale == TVSEG_SCALE_CALENDAR)
            write_level_label(canvas, below, x, tick->context, &context_taken);
    }
    if (context_taken.low > context_taken.high)
        tvseg_canvas_write(
            canvas, TVSEG_TYPE_PLAIN, TVSEG_CENTRED,
            (struct tvseg_spot){(axis->from + axis->to) / 2, tvseg_box_middle(below)},
            axis->to - axis->from, title);
}

double tvseg_axis_level_lines(const struct tvseg_canvas *canvas)
{
    return 2 + canvas->medium->ruler_depth / canvas->medium->line;
}
