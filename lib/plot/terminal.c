/* The text medium.  Its coordinates are a grid's dots.  Every key shows as its symbol too, so
 * nothing rests on colour. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "numeric/order.h"
#include "plot/grid.h"
#include "plot/letters.h"

/* Narrower than this, the labels would leave no room for the figure. */
enum { LEAST_COLUMNS = 30 };

/* In columns or lines: beyond any real screen. */
enum { LARGEST_SCREEN = 1000 };

/* A terminal's own colours. */
enum { BLACK = 16, WHITE = 231, GREY = 244 };

struct terminal {
    struct tvseg_canvas canvas;
    struct tvseg_grid grid;
};

static struct tvseg_grid_cell *cell_at(struct tvseg_canvas *canvas, double x, double y)
{
    return tvseg_grid_cell(&((struct terminal *)canvas)->grid, x, y);
}

static uint8_t ink_of(size_t key)
{
    return key >= TVSEG_KEY_EVEN ? 0 : tvseg_grid_colour(tvseg_key_colour(key));
}

static void touch(struct tvseg_canvas *canvas, enum tvseg_pen pen, size_t key, struct tvseg_spot at,
                  bool upright)
{
    struct tvseg_grid_cell *cell = cell_at(canvas, at.x, at.y);
    if (pen == TVSEG_PEN_CHANGE) {
        cell->backdrop = U'┊';
    } else if (pen == TVSEG_PEN_WHISKER) {
        cell->letter = !upright ? U'─' : cell->letter ? U'┼' : U'│';
    } else if (pen == TVSEG_PEN_FIT) {
        if (!upright)
            *cell = (struct tvseg_grid_cell){.letter = U'━', .bold = true};
    } else {
        size_t dot =
            (size_t)at.x % TVSEG_DOTS_ACROSS * TVSEG_DOTS_DOWN + (size_t)at.y % TVSEG_DOTS_DOWN;
        cell->dots |= (uint8_t)(1 << dot);
        if (pen == TVSEG_PEN_CURVE && !cell->letter)
            cell->ink = ink_of(key);
    }
}

static void stroke(struct tvseg_canvas *canvas, enum tvseg_pen pen, size_t key,
                   const struct tvseg_polyline *line)
{
    for (size_t i = 0; i < line->count; i++) {
        struct tvseg_spot to = line->at[i];
        if (isnan(to.x))
            continue;
        bool starts = i == 0 || isnan(line->at[i - 1].x);
        if (starts && i + 1 < line->count && !isnan(line->at[i + 1].x))
            continue;
        struct tvseg_spot from = starts ? to : line->at[i - 1];
        size_t steps = (size_t)fmax(fabs(to.x - from.x), fabs(to.y - from.y)) + 1;
        for (size_t step = 0; step <= steps; step++) {
            double share = (double)step / (double)steps;
            struct tvseg_spot at = {from.x + share * (to.x - from.x),
                                    from.y + share * (to.y - from.y)};
            touch(canvas, pen, key, at, fabs(to.x - from.x) < 1 && fabs(to.y - from.y) >= 1);
        }
    }
}

static void paint_cell(struct tvseg_grid_cell *cell, enum tvseg_paint paint, size_t key,
                       bool colour)
{
    static const uint32_t ramp[] = U"██▓▒░  ";
    if (paint == TVSEG_PAINT_BAND) {
        cell->ink = ink_of(key);
    } else if (paint == TVSEG_PAINT_SHADE) {
        cell->letter = colour ? ' ' : ramp[key * (sizeof ramp / sizeof *ramp - 1) / TVSEG_SHADES];
        cell->paper = tvseg_grid_colour(tvseg_shade_colour(key));
    } else {
        cell->letter = (uint32_t)tvseg_key_symbol(key);
        cell->paper = ink_of(key);
        cell->ink = !cell->paper ? GREY : tvseg_key_is_dark(key) ? WHITE : BLACK;
    }
}

/* A box takes the cells whose middles it holds. */
static void fill(struct tvseg_canvas *canvas, enum tvseg_paint paint, size_t key,
                 const struct tvseg_box *boxes, size_t count)
{
    bool colour = ((struct terminal *)canvas)->grid.screen.colour;
    for (const struct tvseg_box *box = boxes; box < boxes + count; box++) {
        long right = lround(box->right / TVSEG_DOTS_ACROSS);
        long bottom = lround(box->bottom / TVSEG_DOTS_DOWN);
        for (long line = lround(box->top / TVSEG_DOTS_DOWN); line < bottom; line++) {
            for (long column = lround(box->left / TVSEG_DOTS_ACROSS); column < right; column++)
                paint_cell(cell_at(canvas, (double)column * TVSEG_DOTS_ACROSS,
                                   (double)line * TVSEG_DOTS_DOWN),
                           paint, key, colour);
        }
    }
}

static void mark(struct tvseg_canvas *canvas, enum tvseg_marker marker, size_t key,
                 struct tvseg_spot centre, double radius)
{
    *cell_at(canvas, centre.x, centre.y) = (struct tvseg_grid_cell){
        .letter = marker == TVSEG_MARKER_MODE ? U'◆' : (uint32_t)tvseg_key_symbol(key),
        .ink = ink_of(key),
        .bold = radius > TVSEG_DOTS_ACROSS};
}

static double advance(uint32_t letter)
{
    return (double)tvseg_letter_columns(letter);
}

static void write_text(struct tvseg_canvas *canvas, enum tvseg_type type, enum tvseg_anchor anchor,
                       struct tvseg_spot at, const char *text)
{
    if (type == TVSEG_TYPE_ON_DARK || type == TVSEG_TYPE_ON_LIGHT)
        return;
    static const double before[] = {[TVSEG_CENTRED] = 0.5, [TVSEG_FROM_RIGHT] = 1};
    double x = at.x - before[anchor] * tvseg_canvas_measure(canvas, text);
    x = TVSEG_DOTS_ACROSS * round(x / TVSEG_DOTS_ACROSS);
    while (*text) {
        uint32_t letter = tvseg_letter_next(&text);
        for (size_t column = 0; column < tvseg_letter_columns(letter); column++) {
            *cell_at(canvas, x, at.y) = (struct tvseg_grid_cell){
                .letter = letter,
                .covered = column > 0,
                .bold = type == TVSEG_TYPE_TITLE || type == TVSEG_TYPE_HEADING};
            x += TVSEG_DOTS_ACROSS;
        }
    }
}

static void draw_rule(struct tvseg_canvas *canvas, double x, double y, uint32_t letter)
{
    *cell_at(canvas, x, y) = (struct tvseg_grid_cell){.letter = letter, .ink = GREY};
}

/* Rulers lie in the cells just outside the box. */
static void rule(struct tvseg_canvas *canvas, struct tvseg_box box, struct tvseg_ruler ruler)
{
    if (ruler.upright) {
        for (long y = lround(box.top); y < lround(box.bottom); y++)
            draw_rule(canvas, box.left - 1, (double)y, U'│');
        for (size_t i = 0; i < ruler.count; i++)
            draw_rule(canvas, box.left - 1, ruler.ticks[i], U'┤');
        return;
    }
    draw_rule(canvas, box.left - 1, box.bottom, U'└');
    for (long x = lround(box.left); x < lround(box.right); x++)
        draw_rule(canvas, (double)x, box.bottom, U'─');
    for (size_t i = 0; i < ruler.count; i++)
        draw_rule(canvas, fmin(ruler.ticks[i], box.right - 1), box.bottom, U'┬');
}

static void finish(struct tvseg_canvas *canvas, struct tvseg_text *out)
{
    struct terminal *terminal = (struct terminal *)canvas;
    tvseg_grid_print(&terminal->grid, out);
    free(terminal->grid.cells);
    free(terminal);
}

static const struct tvseg_medium medium = {.letter = TVSEG_DOTS_ACROSS,
                                           .line = TVSEG_DOTS_DOWN,
                                           .grain = 1,
                                           .patch = TVSEG_DOTS_ACROSS,
                                           .ruler_depth = TVSEG_DOTS_DOWN,
                                           .coarse = true,
                                           .advance = advance,
                                           .stroke = stroke,
                                           .fill = fill,
                                           .mark = mark,
                                           .write = write_text,
                                           .rule = rule,
                                           .finish = finish};

struct tvseg_canvas *tvseg_text_canvas(struct tvseg_screen screen)
{
    screen.columns = tvseg_more(LEAST_COLUMNS, tvseg_fewer(screen.columns, LARGEST_SCREEN));
    struct terminal *terminal = tvseg_alloc(1, sizeof *terminal);
    terminal->grid.screen = screen;
    /* The command and the next prompt stay in view. */
    double lines = tvseg_clamp((double)screen.lines - 2, 1, LARGEST_SCREEN);
    terminal->canvas = (struct tvseg_canvas){.medium = &medium,
                                             .right = (double)screen.columns * TVSEG_DOTS_ACROSS,
                                             .height = lines * TVSEG_DOTS_DOWN};
    return &terminal->canvas;
}
