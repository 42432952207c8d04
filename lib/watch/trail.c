#include "watch/trail.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/size.h"

/* The texts get an eighth more room than they need, so that they are seldom moved.  Doubling would
 * waste more, in each of thousands of series. */
enum { SPARE_PARTS = 8 };

static size_t mark_of(const struct tvseg_trail *trail, size_t ago)
{
    return (trail->newest + TVSEG_TRAIL_LENGTH + 1 - ago) % TVSEG_TRAIL_LENGTH;
}

static size_t start_of(const struct tvseg_trail *trail, size_t ago)
{
    return ago == 0 ? trail->length
                    : (uint32_t)(trail->marks[mark_of(trail, ago)].start - trail->dropped);
}

static void make_room(struct tvseg_trail *trail, size_t bytes)
{
    size_t stale = start_of(trail, trail->count);
    if (stale > 0)
        memmove(trail->texts, trail->texts + stale, trail->length - stale);
    trail->length -= stale;
    trail->dropped += (uint32_t)stale;
    size_t needed =
        tvseg_more(trail->length + bytes, trail->capacity ? 0 : TVSEG_TRAIL_LENGTH * bytes);
    if (needed + needed / SPARE_PARTS / 2 > trail->capacity) {
        trail->capacity = needed + needed / SPARE_PARTS;
        trail->texts = tvseg_resize(trail->texts, trail->capacity, 1);
    }
}

void tvseg_trail_add(struct tvseg_trail *trail, size_t row, struct tvseg_cell text)
{
    if (trail->length + text.length > trail->capacity)
        make_room(trail, text.length);
    trail->count = tvseg_fewer(trail->count + 1, TVSEG_TRAIL_LENGTH);
    trail->newest = trail->newest + 1 < TVSEG_TRAIL_LENGTH ? trail->newest + 1 : 0;
    trail->row = row;
    trail->marks[trail->newest].row = (uint32_t)row;
    trail->marks[trail->newest].start = trail->dropped + (uint32_t)trail->length;
    if (text.length > 0)
        memcpy(trail->texts + trail->length, text.text, text.length);
    trail->length += text.length;
}

size_t tvseg_trail_row(const struct tvseg_trail *trail, size_t ago)
{
    return trail->row - (uint32_t)((uint32_t)trail->row - trail->marks[mark_of(trail, ago)].row);
}

struct tvseg_cell tvseg_trail_text(const struct tvseg_trail *trail, size_t ago)
{
    size_t start = start_of(trail, ago), length = start_of(trail, ago - 1) - start;
    return (struct tvseg_cell){length > 0 ? trail->texts + start : "", length};
}

void tvseg_trail_free(struct tvseg_trail *trail)
{
    free(trail->texts);
}
