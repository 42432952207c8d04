#include "plot/strip.h"

#include <stdlib.h>

#include "base/memory.h"

/* Type inside a swatch is this much of the usual size. */
static const double SMALL_TYPE = 0.85;

static void keep(struct tvseg_strip *strip, struct tvseg_stripe stripe)
{
    if (strip->count > 0 && strip->at[strip->count - 1].key == stripe.key) {
        strip->at[strip->count - 1].to = stripe.to;
        return;
    }
    strip->at = tvseg_grow(strip->at, &strip->capacity, strip->count + 1, sizeof *strip->at);
    strip->at[strip->count++] = stripe;
}

static void end_joining(struct tvseg_strip *strip)
{
    if (strip->joining)
        keep(strip, strip->joined);
    strip->joining = false;
}

/* Boyer and Moore's majority vote, with widths for votes. */
void tvseg_strip_add(struct tvseg_strip *strip, struct tvseg_stripe stripe)
{
    double width = stripe.to - stripe.from;
    if (!(width > 0))
        return;
    if (width >= strip->patch) {
        end_joining(strip);
        keep(strip, stripe);
        return;
    }
    if (!strip->joining) {
        strip->joining = true;
        strip->joined = stripe;
        strip->lead = 0;
    }
    strip->lead += stripe.key == strip->joined.key ? width : -width;
    if (strip->lead < 0) {
        strip->lead = -strip->lead;
        strip->joined.key = stripe.key;
        strip->joined.name = stripe.name;
    }
    strip->joined.to = stripe.to;
    if (strip->joined.to - strip->joined.from >= strip->patch)
        end_joining(strip);
}

static int compare_stripes(const void *left, const void *right)
{
    const struct tvseg_stripe *a = left;
    const struct tvseg_stripe *b = right;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return (a->from > b->from) - (a->from < b->from);
}

static void name_stripes(const struct tvseg_strip *strip, struct tvseg_canvas *canvas, double y)
{
    for (const struct tvseg_stripe *at = strip->at; at < strip->at + strip->count; at++) {
        if (!at->name ||
            SMALL_TYPE * (tvseg_canvas_measure(canvas, at->name) + canvas->medium->letter / 2) >
                at->to - at->from)
            continue;
        canvas->medium->write(
            canvas, tvseg_key_is_dark(at->key) ? TVSEG_TYPE_ON_DARK : TVSEG_TYPE_ON_LIGHT,
            TVSEG_CENTRED, (struct tvseg_spot){(at->from + at->to) / 2, y}, at->name);
    }
}

void tvseg_strip_paint(struct tvseg_strip *strip, struct tvseg_canvas *canvas,
                       enum tvseg_paint paint, struct tvseg_box box, bool upright)
{
    end_joining(strip);
    if (strip->count == 0)
        return;
    qsort(strip->at, strip->count, sizeof *strip->at, compare_stripes);
    struct tvseg_box *boxes = tvseg_alloc(strip->count, sizeof *boxes);
    size_t count = 0;
    for (size_t i = 0; i < strip->count && strip->at[i].key != TVSEG_NONE; i++) {
        const struct tvseg_stripe *at = &strip->at[i];
        boxes[count++] = upright ? (struct tvseg_box){box.left, at->from, box.right, at->to}
                                 : (struct tvseg_box){at->from, box.top, at->to, box.bottom};
        if (i + 1 == strip->count || at[1].key != at->key) {
            canvas->medium->fill(canvas, paint, at->key, boxes, count);
            count = 0;
        }
    }
    free(boxes);
    if (paint == TVSEG_PAINT_SWATCH && !upright)
        name_stripes(strip, canvas, tvseg_box_middle(box));
}
