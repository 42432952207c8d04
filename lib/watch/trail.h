/* The row numbers and texts of a column's latest readings, for a change that is placed among them.
 */
#ifndef TVSEG_WATCH_TRAIL_H
#define TVSEG_WATCH_TRAIL_H

#include <stdint.h>

#include "table/cell.h"
#include "watch/scan.h"

/* A change's window, and the reading before it. */
enum { TVSEG_TRAIL_LENGTH = TVSEG_LONGEST_WINDOW + 1 };

/* Zeroed, it is empty.  Rows and places are kept modulo 2³², to halve their room. */
struct tvseg_trail {
    size_t count, newest, row; /* readings held, and the newest one's mark and row */
    char *texts;
    size_t length, capacity;
    uint32_t dropped; /* bytes that were before `texts` */
    struct {
        uint32_t row, start;
    } marks[TVSEG_TRAIL_LENGTH];
};

void tvseg_trail_add(struct tvseg_trail *trail, size_t row, struct tvseg_cell text);

/* Of a reading that is held; the newest is 1 ago.  The text lasts until the next is added. */
size_t tvseg_trail_row(const struct tvseg_trail *trail, size_t ago);
struct tvseg_cell tvseg_trail_text(const struct tvseg_trail *trail, size_t ago);

void tvseg_trail_free(struct tvseg_trail *trail);

#endif
