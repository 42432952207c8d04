/* A set of strings, numbered in order of first appearance: series, classes, columns. */
#ifndef TVSEG_BASE_NAMES_H
#define TVSEG_BASE_NAMES_H

#include <stddef.h>
#include <stdint.h>

/* The index of something that is not there. */
#define TVSEG_NONE SIZE_MAX

/* Zeroed, it is empty. */
struct tvseg_names {
    size_t count;
    char **names; /* owned copies, which stay where they are */
    size_t capacity, slot_count;
    size_t *slots; /* hash table of index + 1 */
};

/* The index of `name`, which is added if it is new.  It need not end in '\0', and holds none. */
size_t tvseg_names_add(struct tvseg_names *set, const char *name, size_t length);

/* The index of `name`, or TVSEG_NONE. */
size_t tvseg_names_find(const struct tvseg_names *set, const char *name, size_t length);

void tvseg_names_free(struct tvseg_names *set);

/* The one of `names` that `typed` is most likely a slip for, or NULL if none is near. */
const char *tvseg_suggest(const char *typed, const char *const *names, size_t count);

#endif
