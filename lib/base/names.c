#include "base/names.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/size.h"

/* Nobody mistypes a longer name by hand. */
enum { LONGEST_TYPED = 63 };

/* FNV-1a. */
static size_t hash(const char *name, size_t length)
{
    uint64_t value = 0xcbf29ce484222325U;
    for (size_t i = 0; i < length; i++)
        value = (value ^ (unsigned char)name[i]) * 0x100000001b3U;
    return (size_t)(value ^ (value >> 32));
}

/* The slot that holds `name`, or the empty one where it belongs. */
static size_t *slot_of(const struct tvseg_names *set, const char *name, size_t length)
{
    for (size_t at = hash(name, length);; at++) {
        size_t *slot = &set->slots[at & (set->slot_count - 1)];
        if (*slot == 0)
            return slot;
        const char *held = set->names[*slot - 1];
        if (strnlen(held, length + 1) == length && memcmp(held, name, length) == 0)
            return slot;
    }
}

static void rehash(struct tvseg_names *set)
{
    free(set->slots);
    set->slot_count = set->slot_count ? 2 * set->slot_count : 16;
    set->slots = tvseg_alloc(set->slot_count, sizeof *set->slots);
    for (size_t i = 0; i < set->count; i++)
        *slot_of(set, set->names[i], strlen(set->names[i])) = i + 1;
}

size_t tvseg_names_add(struct tvseg_names *set, const char *name, size_t length)
{
    if (2 * set->count >= set->slot_count)
        rehash(set);
    size_t *slot = slot_of(set, name, length);
    if (*slot == 0) {
        set->names = tvseg_grow(set->names, &set->capacity, set->count + 1, sizeof(char *));
        set->names[set->count] = memcpy(tvseg_alloc(length + 1, 1), name, length);
        *slot = ++set->count;
    }
    return *slot - 1;
}

size_t tvseg_names_find(const struct tvseg_names *set, const char *name, size_t length)
{
    size_t held = set->count > 0 ? *slot_of(set, name, length) : 0;
    return held > 0 ? held - 1 : TVSEG_NONE;
}

void tvseg_names_free(struct tvseg_names *set)
{
    for (size_t i = 0; i < set->count; i++)
        free(set->names[i]);
    free(set->names);
    free(set->slots);
    *set = (struct tvseg_names){0};
}

/* Insertions, deletions, replacements and swaps of neighbours from a to b, case aside. */
static size_t edits(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t cost[LONGEST_TYPED + 1][LONGEST_TYPED + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            size_t differs = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
            cost[i][j] = tvseg_fewer(cost[i - 1][j - 1] + differs,
                                     tvseg_fewer(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = tvseg_fewer(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[a_length][b_length];
}

const char *tvseg_suggest(const char *typed, const char *const *names, size_t count)
{
    size_t length = strlen(typed);
    const char *best = NULL;
    size_t fewest = (length + 1) / 3 + 1; /* about one slip in three letters */
    for (size_t i = 0; i < count && length <= LONGEST_TYPED; i++) {
        size_t other = strlen(names[i]);
        if (other > LONGEST_TYPED)
            continue;
        size_t slips = edits(typed, length, names[i], other);
        if (length >= 3 && strncasecmp(typed, names[i], length) == 0)
            slips = tvseg_fewer(slips, 1);
        if (slips < fewest) {
            fewest = slips;
            best = names[i];
        }
    }
    return best;
}
