/* Changes that have been told before: an earlier table of them, read back. */
#ifndef TVSEG_CHANGE_KNOWN_H
#define TVSEG_CHANGE_KNOWN_H

#include "base/memory.h"
#include "change/change.h"
#include "table/frame.h"

struct tvseg_known_change;

/* Zeroed, it is empty. */
struct tvseg_known {
    struct tvseg_names series;
    struct tvseg_known_change *at; /* in the order of their series */
    size_t count, capacity;
    struct tvseg_pool pool;
};

/* The file may be empty, and may repeat its header.  Free the table either way. */
bool tvseg_known_read(const char *path, struct tvseg_known *known, struct tvseg_notes *notes,
                      struct tvseg_error *error);
void tvseg_known_free(struct tvseg_known *known);

/* Removes the known ones from a series' changes, and returns how many are left.  Each known change
 * accounts for one at most: the nearest that is in about its place, and not much larger. */
size_t tvseg_known_remove(const struct tvseg_known *known, const struct tvseg_series *series,
                          struct tvseg_change *changes, size_t count);

#endif
