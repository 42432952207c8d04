#include "plot/canvas.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "plot/letters.h"

/* Relative to plain type, in SVG. */
static const double BOLD_WIDTH = 1.15;
static const double HEADING_SIZE = 1.25;

/* The heights of panels, in lines.  If the figure's height is not given, n panels together are √n
 * times as high as a lone one. */
static const double LONE_PANEL = 14;
static const double LEAST_PANEL = 3;
static const double LEAST_FREE_PANEL = 4.5; /* with no height to keep to: room for three ticks */
static const double MOST_COARSE_PANEL = 24;

struct tvseg_box tvseg_canvas_take(struct tvseg_canvas *canvas, double lines)
{
    double top = canvas->bottom;
    canvas->bottom += lines * canvas->medium->line;
    return (struct tvseg_box){canvas->left, top, canvas->right, canvas->bottom};
}

double tvseg_canvas_measure(const struct tvseg_canvas *canvas, const char *text)
{
    double letters = 0;
    while (*text)
        letters += canvas->medium->advance(tvseg_letter_next(&text));
    return letters * canvas->medium->letter;
}

char *tvseg_canvas_shorten(const struct tvseg_canvas *canvas, const char *text, double room)
{
    if (tvseg_canvas_measure(canvas, text) <= room)
        return tvseg_string("%s", text);
    double letters = room / canvas->medium->letter - 1; /* beside the ellipsis */
    const char *end = text;
    for (const char *next = text; *next; end = next) {
        letters -= canvas->medium->advance(tvseg_letter_next(&next));
        if (letters < 0)
            break;
    }
    return tvseg_string("%.*s…", (int)(end - text), text);
}

static double stretch_of(const struct tvseg_canvas *canvas, enum tvseg_type type)
{
    if (canvas->medium->coarse)
        return 1;
    return type == TVSEG_TYPE_HEADING ? HEADING_SIZE * BOLD_WIDTH
           : type == TVSEG_TYPE_TITLE ? BOLD_WIDTH
                                      : 1;
}

double tvseg_canvas_write(struct tvseg_canvas *canvas, enum tvseg_type type,
                          enum tvseg_anchor anchor, struct tvseg_spot at, double room,
                          const char *text)
{
    double stretch = stretch_of(canvas, type);
    char *shown = tvseg_canvas_shorten(canvas, text, room / stretch);
    double width = stretch * tvseg_canvas_measure(canvas, shown);
    if (*shown && room >= canvas->medium->letter)
        canvas->medium->write(canvas, type, anchor, at, shown);
    free(shown);
    return width;
}

/* The bytes of the first words that fit, or if none does, of the first word. */
static size_t first_line(const struct tvseg_canvas *canvas, const char *text, double room)
{
    size_t length = strcspn(text, " ");
    double width = 0;
    for (const char *next = text; *next && width <= room;) {
        width += canvas->medium->advance(tvseg_letter_next(&next)) * canvas->medium->letter;
        if (width <= room && (*next == ' ' || !*next))
            length = (size_t)(next - text);
    }
    return length;
}

void tvseg_canvas_heading(struct tvseg_canvas *canvas, const char *text)
{
    double room = canvas->right - canvas->left;
    while (*(text += strspn(text, " "))) {
        size_t length = first_line(canvas, text, room / stretch_of(canvas, TVSEG_TYPE_HEADING));
        char *words = tvseg_string("%.*s", (int)length, text);
        struct tvseg_box line =
            tvseg_canvas_take(canvas, canvas->medium->coarse ? 1 : HEADING_SIZE);
        tvseg_canvas_write(canvas, TVSEG_TYPE_HEADING, TVSEG_FROM_LEFT,
                           (struct tvseg_spot){line.left, tvseg_box_middle(line)}, room, words);
        free(words);
        text += length;
    }
    tvseg_canvas_take(canvas, tvseg_canvas_gap(canvas, 0.5));
}

void tvseg_canvas_caption(struct tvseg_canvas *canvas, double left, const char *title,
                          const char *caption)
{
    struct tvseg_box line = tvseg_canvas_take(canvas, 1);
    struct tvseg_spot at = {left, tvseg_box_middle(line)};
    if (title) {
        double room = (line.right - left) / (caption ? 2 : 1);
        at.x += tvseg_canvas_write(canvas, TVSEG_TYPE_TITLE, TVSEG_FROM_LEFT, at, room, title) +
                (canvas->medium->coarse ? 2 : 1) * canvas->medium->letter;
    }
    if (caption)
        tvseg_canvas_write(canvas, TVSEG_TYPE_PLAIN, TVSEG_FROM_LEFT, at, line.right - at.x,
                           caption);
}

double tvseg_canvas_share(const struct tvseg_canvas *canvas, size_t count, double other)
{
    double lines = fmax(LONE_PANEL / sqrt((double)count), LEAST_FREE_PANEL);
    if (canvas->height > 0)
        lines = ((canvas->height - canvas->bottom) / canvas->medium->line - other) / (double)count;
    if (canvas->medium->coarse)
        lines = fmin(floor(lines), MOST_COARSE_PANEL);
    return fmax(lines, LEAST_PANEL);
}

void tvseg_polyline_add(struct tvseg_polyline *line, double x, double y)
{
    line->at = tvseg_grow(line->at, &line->capacity, line->count + 1, sizeof *line->at);
    line->at[line->count++] = (struct tvseg_spot){x, y};
}

void tvseg_polyline_break(struct tvseg_polyline *line)
{
    tvseg_polyline_add(line, NAN, NAN);
}

void tvseg_polyline_add_piece(struct tvseg_polyline *line, struct tvseg_box ends)
{
    tvseg_polyline_add(line, ends.left, ends.top);
    tvseg_polyline_add(line, ends.right, ends.bottom);
    tvseg_polyline_break(line);
}

void tvseg_canvas_stroke(struct tvseg_canvas *canvas, enum tvseg_pen pen, size_t key,
                         struct tvseg_polyline *line)
{
    if (line->count > 0)
        canvas->medium->stroke(canvas, pen, key, line);
    free(line->at);
    *line = (struct tvseg_polyline){0};
}
