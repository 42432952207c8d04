/* What figures are drawn on.  A figure is laid out once, in letters and lines of the canvas's own
 * size, and a medium turns its marks into SVG or into text.  y grows downwards. */
#ifndef TVSEG_PLOT_CANVAS_H
#define TVSEG_PLOT_CANVAS_H

#include <stdbool.h>

#include "base/text.h"
#include "plot/palette.h"

struct tvseg_spot {
    double x, y;
};

struct tvseg_box {
    double left, top, right, bottom;
};

/* A line through spots, broken at each whose x is NaN.  Zeroed, it is empty. */
struct tvseg_polyline {
    struct tvseg_spot *at;
    size_t count, capacity;
};

enum tvseg_pen {
    TVSEG_PEN_DATA,
    TVSEG_PEN_PALE_DATA, /* for data so dense that a fit would be lost on it */
    TVSEG_PEN_FIT,
    TVSEG_PEN_FINE_FIT, /* for dense segments; not on a coarse medium */
    TVSEG_PEN_CHANGE,   /* upright, and behind the data */
    TVSEG_PEN_WHISKER,  /* level and upright strokes */
    TVSEG_PEN_CURVE,    /* the only one that takes the key's colour */
};

enum tvseg_paint {
    TVSEG_PAINT_BAND,   /* behind the data */
    TVSEG_PAINT_SWATCH, /* in a strip or a legend */
    TVSEG_PAINT_SHADE,  /* its key is below TVSEG_SHADES, from near to far */
};

enum tvseg_marker { TVSEG_MARKER_DISC, TVSEG_MARKER_POINT, TVSEG_MARKER_MODE };

enum tvseg_anchor { TVSEG_FROM_LEFT, TVSEG_CENTRED, TVSEG_FROM_RIGHT };

enum tvseg_type {
    TVSEG_TYPE_PLAIN,
    TVSEG_TYPE_TITLE,
    TVSEG_TYPE_HEADING, /* of the whole figure */
    TVSEG_TYPE_TICK,
    TVSEG_TYPE_ON_DARK, /* these two name a swatch from within; text has its symbol for that */
    TVSEG_TYPE_ON_LIGHT,
};

/* The ticks of a box's left or bottom side, as y or x. */
struct tvseg_ruler {
    bool upright;
    const double *ticks;
    size_t count;
};

struct tvseg_canvas;

/* A key is a palette's.  Later marks cover earlier ones. */
struct tvseg_medium {
    double letter, line; /* the width and height of a character */
    double grain;        /* the finest detail that shows, across */
    double patch;        /* the same for a box */
    double ruler_depth;  /* how far below a box its ruler reaches */
    bool coarse;         /* layout is in whole lines, and marks hide what is under them */
    double (*advance)(uint32_t letter); /* its width, in letters */
    void (*stroke)(struct tvseg_canvas *canvas, enum tvseg_pen pen, size_t key,
                   const struct tvseg_polyline *line);
    void (*fill)(struct tvseg_canvas *canvas, enum tvseg_paint paint, size_t key,
                 const struct tvseg_box *boxes, size_t count);
    /* A translucent polygon; NULL if the medium has none. */
    void (*wash)(struct tvseg_canvas *canvas, size_t key, const struct tvseg_polyline *outline);
    void (*mark)(struct tvseg_canvas *canvas, enum tvseg_marker marker, size_t key,
                 struct tvseg_spot centre, double radius);
    /* `at.y` is the middle of the line. */
    void (*write)(struct tvseg_canvas *canvas, enum tvseg_type type, enum tvseg_anchor anchor,
                  struct tvseg_spot at, const char *text);
    void (*rule)(struct tvseg_canvas *canvas, struct tvseg_box box, struct tvseg_ruler ruler);
    /* Appends the picture, down to the canvas's `bottom`, and frees the canvas. */
    void (*finish)(struct tvseg_canvas *canvas, struct tvseg_text *out);
};

struct tvseg_canvas {
    const struct tvseg_medium *medium;
    double left, right; /* inside the margins */
    double height;      /* what to aim for, or 0 to leave it to the figure */
    double bottom;      /* of what has been laid out so far */
};

/* Sizes are in pixels. */
struct tvseg_canvas *tvseg_svg_canvas(size_t width, size_t height);

struct tvseg_screen {
    size_t columns, lines;
    bool unicode, colour;
};

struct tvseg_canvas *tvseg_text_canvas(struct tvseg_screen screen);

/* Lays out so many more lines, across the whole width. */
struct tvseg_box tvseg_canvas_take(struct tvseg_canvas *canvas, double lines);

/* An estimate that errs on the wide side. */
double tvseg_canvas_measure(const struct tvseg_canvas *canvas, const char *text);

/* A copy, cut short if it is wider than `room`.  The caller frees it. */
char *tvseg_canvas_shorten(const struct tvseg_canvas *canvas, const char *text, double room);

/* Writes the text, shortened to `room`, and returns the width that it took. */
double tvseg_canvas_write(struct tvseg_canvas *canvas, enum tvseg_type type,
                          enum tvseg_anchor anchor, struct tvseg_spot at, double room,
                          const char *text);

/* Lays out the figure's heading, on as many lines as its words need. */
void tvseg_canvas_heading(struct tvseg_canvas *canvas, const char *text);

/* Lays out a line above a panel that starts at `left`.  Either text may be NULL. */
void tvseg_canvas_caption(struct tvseg_canvas *canvas, double left, const char *title,
                          const char *caption);

/* The height in lines of each of `count` panels, above and below which `other` lines are still to
 * come.  They fill the canvas's height if it has one. */
double tvseg_canvas_share(const struct tvseg_canvas *canvas, size_t count, double other);

/* A blank of so many lines, or none on a coarse medium, which has no parts of a line. */
static inline double tvseg_canvas_gap(const struct tvseg_canvas *canvas, double lines)
{
    return canvas->medium->coarse ? 0 : lines;
}

/* Not every terminal has Greek. */
static inline const char *tvseg_canvas_lambda(const struct tvseg_canvas *canvas)
{
    return canvas->medium->coarse ? "lambda" : "λ";
}

void tvseg_polyline_add(struct tvseg_polyline *line, double x, double y);
void tvseg_polyline_break(struct tvseg_polyline *line);

/* Adds a straight piece that stands alone. */
void tvseg_polyline_add_piece(struct tvseg_polyline *line, struct tvseg_box ends);

/* Strokes the line, and leaves it empty with nothing to free. */
void tvseg_canvas_stroke(struct tvseg_canvas *canvas, enum tvseg_pen pen, size_t key,
                         struct tvseg_polyline *line);

static inline double tvseg_box_middle(struct tvseg_box box)
{
    return (box.top + box.bottom) / 2;
}

#endif
