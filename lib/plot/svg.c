/* The SVG medium.  Its coordinates are whole tenths of a pixel, and paths move by differences,
 * which keeps a point to about seven bytes. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "plot/canvas.h"
#include "plot/letters.h"

/* In pixels. */
static const double MARGIN = 12;
static const double TICK_LENGTH = 3.5;
static const double RULER_OFFSET = 2;    /* so that a ruler hides no spike in the first rows */
static const double BASELINE_DROP = 4.2; /* below the middle of a line of 12-pixel type */
static const double LONE_RADIUS = 1.2;   /* a value between two gaps */

/* How much of a state's colour a band has: the data must stand out on it. */
static const double BAND_STRENGTH = 0.16;

enum {
    WHITE = 0xFFFFFF,
    INK = 0x1A1A1A,
    DATA_GREY = 0x4A4A4A,
    PALE_GREY = 0x8E8E8E,
    AXIS_GREY = 0x666666
};

struct svg {
    struct tvseg_canvas canvas;
    struct tvseg_text body;
};

static struct tvseg_text *body_of(struct tvseg_canvas *canvas)
{
    return &((struct svg *)canvas)->body;
}

static long units(double pixels)
{
    return lround(10 * pixels);
}

/* Appends the value of a path's `d`. */
static void append_path(struct tvseg_text *body, const struct tvseg_polyline *line)
{
    size_t drawn = 0; /* spots since the last break */
    for (size_t i = 0; i < line->count; i++) {
        const struct tvseg_spot *spot = &line->at[i];
        if (isnan(spot->x)) {
            drawn = 0;
        } else if (drawn++ == 0) {
            tvseg_text_printf(body, "M%ld %ld", units(spot->x), units(spot->y));
        } else {
            long across = units(spot->x) - units(spot[-1].x);
            long down = units(spot->y) - units(spot[-1].y);
            const char *before = drawn == 2 ? "l" : across < 0 ? "" : " ";
            tvseg_text_printf(body, "%s%ld%s%ld", before, across, down < 0 ? "" : " ", down);
        }
    }
}

/* A path of one point draws nothing, so each is made a dot. */
static void dot_lone_spots(struct tvseg_text *body, const struct tvseg_polyline *line,
                           uint32_t colour)
{
    bool any = false;
    for (size_t i = 0; i < line->count; i++) {
        const struct tvseg_spot *spot = &line->at[i];
        if (isnan(spot->x) || (i > 0 && !isnan(spot[-1].x)) ||
            (i + 1 < line->count && !isnan(spot[1].x)))
            continue;
        if (!any)
            tvseg_text_printf(body,
                              "<path stroke=\"#%06x\" stroke-width=\"%ld\" "
                              "stroke-linecap=\"round\" d=\"",
                              colour, units(2 * LONE_RADIUS));
        any = true;
        tvseg_text_printf(body, "M%ld %ldh1", units(spot->x), units(spot->y));
    }
    if (any)
        tvseg_text_printf(body, "\"/>\n");
}

static void stroke(struct tvseg_canvas *canvas, enum tvseg_pen pen, size_t key,
                   const struct tvseg_polyline *line)
{
    static const struct {
        const char *name;
        uint32_t colour;
        double width;
    } pens[] = {[TVSEG_PEN_DATA] = {"data", DATA_GREY, 0.8},
                [TVSEG_PEN_PALE_DATA] = {"data", PALE_GREY, 0.8},
                [TVSEG_PEN_FIT] = {"fit", 0x000000, 1.6},
                [TVSEG_PEN_FINE_FIT] = {"fit", 0x000000, 0.8},
                [TVSEG_PEN_CHANGE] = {"change", 0x888888, 0.8},
                [TVSEG_PEN_WHISKER] = {"interval", INK, 1.1},
                [TVSEG_PEN_CURVE] = {"curve", 0, 1.6}};
    struct tvseg_text *body = body_of(canvas);
    /* A change is dashed, so that it does not look like a spike. */
    const char *dashes = pen == TVSEG_PEN_CHANGE ? " stroke-dasharray=\"30\"" : "";
    uint32_t colour = pen == TVSEG_PEN_CURVE ? tvseg_key_colour(key) : pens[pen].colour;
    tvseg_text_printf(body, "<path class=\"%s\" stroke=\"#%06x\" stroke-width=\"%ld\"%s d=\"",
                      pens[pen].name, colour, units(pens[pen].width), dashes);
    append_path(body, line);
    tvseg_text_printf(body, "\"/>\n");
    dot_lone_spots(body, line, colour);
}

static void fill(struct tvseg_canvas *canvas, enum tvseg_paint paint, size_t key,
                 const struct tvseg_box *boxes, size_t count)
{
    static const char *const names[] = {"band", "swatch", "shade"};
    uint32_t colour = paint == TVSEG_PAINT_SHADE ? tvseg_shade_colour(key) : tvseg_key_colour(key);
    if (paint == TVSEG_PAINT_BAND)
        colour = tvseg_colour_mix(WHITE, colour, BAND_STRENGTH);
    struct tvseg_text *body = body_of(canvas);
    tvseg_text_printf(body, "<path class=\"%s\" fill=\"#%06x\" shape-rendering=\"crispEdges\" d=\"",
                      names[paint], colour);
    long x = 0, y = 0;
    for (const struct tvseg_box *box = boxes; box < boxes + count; box++) {
        long width = units(box->right) - units(box->left);
        tvseg_text_printf(body, "m%ld %ldh%ldv%ldh%ldz", units(box->left) - x, units(box->top) - y,
                          width, units(box->bottom) - units(box->top), -width);
        x = units(box->left);
        y = units(box->top);
    }
    tvseg_text_printf(body, "\"/>\n");
}

static void wash(struct tvseg_canvas *canvas, size_t key, const struct tvseg_polyline *outline)
{
    struct tvseg_text *body = body_of(canvas);
    tvseg_text_printf(body, "<path class=\"spread\" fill=\"#%06x\" fill-opacity=\".26\" d=\"",
                      tvseg_key_colour(key));
    append_path(body, outline);
    tvseg_text_printf(body, "\"/>\n");
}

static void mark(struct tvseg_canvas *canvas, enum tvseg_marker marker, size_t key,
                 struct tvseg_spot centre, double radius)
{
    struct tvseg_text *body = body_of(canvas);
    uint32_t colour = tvseg_key_colour(key);
    long x = units(centre.x), y = units(centre.y), reach = units(radius);
    if (marker == TVSEG_MARKER_MODE) {
        tvseg_text_printf(body,
                          "<path class=\"mode\" fill=\"#%06x\" stroke=\"#000\" stroke-width=\"14\" "
                          "d=\"M%ld %ldl%ld %ld %ld %ld %ld %ldz\"/>\n",
                          colour, x, y - reach, reach, reach, -reach, reach, -reach, -reach);
        return;
    }
    tvseg_text_printf(body, "<circle cx=\"%ld\" cy=\"%ld\" r=\"%ld\" fill=\"#%06x\"%s/>\n", x, y,
                      reach, colour, marker == TVSEG_MARKER_DISC ? " opacity=\".5\"" : "");
}

static void append_escaped(struct tvseg_text *body, const char *text)
{
    while (*text) {
        uint32_t letter = tvseg_letter_next(&text);
        const char *entity = letter == '&'   ? "amp"
                             : letter == '<' ? "lt"
                             : letter == '>' ? "gt"
                             : letter == '"' ? "quot"
                                             : NULL;
        if (entity)
            tvseg_text_printf(body, "&%s;", entity);
        else
            tvseg_letter_append(body, letter);
    }
}

/* The viewer picks the font, so this goes by one of the widest, DejaVu Sans. */
static double advance(uint32_t letter)
{
    if (letter >= 0x80)
        return (double)tvseg_letter_columns(letter);
    if (strchr(" !'(),-./:;I[]fijlrt|", (int)letter))
        return 0.55;
    return strchr("%@MWmw", (int)letter) ? 1.5 : isupper((int)letter) ? 1.1 : 1;
}

static void write_text(struct tvseg_canvas *canvas, enum tvseg_type type, enum tvseg_anchor anchor,
                       struct tvseg_spot at, const char *text)
{
    static const char *const anchors[] = {"", " text-anchor=\"middle\"", " text-anchor=\"end\""};
    static const char *const types[] = {
        [TVSEG_TYPE_PLAIN] = "fill=\"#1a1a1a\"",
        [TVSEG_TYPE_TITLE] = "fill=\"#1a1a1a\" font-weight=\"bold\"",
        [TVSEG_TYPE_HEADING] = "fill=\"#1a1a1a\" font-weight=\"bold\" font-size=\"150\"",
        [TVSEG_TYPE_TICK] = "fill=\"#444\" font-size=\"110\"",
        [TVSEG_TYPE_ON_DARK] = "fill=\"#fff\" font-size=\"100\" dy=\"-6\"",
        [TVSEG_TYPE_ON_LIGHT] = "fill=\"#000\" font-size=\"100\" dy=\"-6\""};
    struct tvseg_text *body = body_of(canvas);
    tvseg_text_printf(body, "<text x=\"%ld\" y=\"%ld\" %s%s>", units(at.x),
                      units(at.y + BASELINE_DROP), types[type], anchors[anchor]);
    append_escaped(body, text);
    tvseg_text_printf(body, "</text>\n");
}

static void rule(struct tvseg_canvas *canvas, struct tvseg_box box, struct tvseg_ruler ruler)
{
    struct tvseg_text *body = body_of(canvas);
    box.left -= RULER_OFFSET;
    tvseg_text_printf(body, "<path stroke=\"#%06x\" stroke-width=\"8\" d=\"M%ld %ld%c%ld",
                      AXIS_GREY, units(box.left), units(box.bottom), ruler.upright ? 'V' : 'H',
                      units(ruler.upright ? box.top : box.right));
    for (size_t i = 0; i < ruler.count; i++) {
        if (ruler.upright)
            tvseg_text_printf(body, "M%ld %ldh%ld", units(box.left), units(ruler.ticks[i]),
                              units(-TICK_LENGTH));
        else
            tvseg_text_printf(body, "M%ld %ldv%ld", units(ruler.ticks[i]), units(box.bottom),
                              units(TICK_LENGTH));
    }
    tvseg_text_printf(body, "\"/>\n");
}

static void finish(struct tvseg_canvas *canvas, struct tvseg_text *out)
{
    struct tvseg_text *body = body_of(canvas);
    double width = ceil(canvas->right + MARGIN);
    double height = ceil(canvas->bottom + MARGIN);
    tvseg_text_printf(out,
                      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
                      "viewBox=\"0 0 %ld %ld\" font-family=\"Helvetica, Arial, sans-serif\" "
                      "font-size=\"120\" fill=\"none\" stroke-linejoin=\"round\">\n"
                      "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
                      width, height, units(width), units(height));
    tvseg_text_append(out, body->bytes, body->length);
    tvseg_text_printf(out, "</svg>\n");
    tvseg_text_free(body);
    free(canvas);
}

static const struct tvseg_medium medium = {.letter = 7.5,
                                           .line = 16,
                                           .grain = 0.5,
                                           .patch = 1,
                                           .ruler_depth = 4,
                                           .advance = advance,
                                           .stroke = stroke,
                                           .fill = fill,
                                           .wash = wash,
                                           .mark = mark,
                                           .write = write_text,
                                           .rule = rule,
                                           .finish = finish};

struct tvseg_canvas *tvseg_svg_canvas(size_t width, size_t height)
{
    struct svg *svg = tvseg_alloc(1, sizeof *svg);
    svg->canvas = (struct tvseg_canvas){.medium = &medium,
                                        .left = MARGIN,
                                        .right = (double)width - MARGIN,
                                        .height = fmax(0, (double)height - MARGIN),
                                        .bottom = MARGIN};
    return &svg->canvas;
}
