/* Let B(i, k) be the best gain of the first i items if they end in a long enough visit to k.  It is
 * B(i − 1, k) plus the last item's gain; or, for a place j from which the visit has only now become
 * long enough, the best B(j, ·) plus the gains since j. */
#include "numeric/visits.h"

#include <math.h>

#include "base/memory.h"
#include "base/size.h"
#include "numeric/vector.h"

/* The best way to label the items before a place. */
struct place {
    double gain;
    size_t state, start; /* of its last visit */
};

static size_t length_of(const size_t *lengths, size_t item)
{
    return lengths ? lengths[item] : 1;
}

void tvseg_long_visits(size_t items, size_t states, const size_t *lengths, const double *gains,
                       size_t min_length, size_t *path)
{
    struct tvseg_pool pool = {0};
    struct place *places = tvseg_pool_alloc(&pool, items + 1, sizeof *places);
    struct place *best = tvseg_pool_alloc(&pool, states, sizeof *best);
    double *since = tvseg_pool_doubles(&pool, states); /* the gains since j */
    size_t total = 0;
    for (size_t i = 0; i < items; i++)
        total += length_of(lengths, i);
    for (size_t k = 0; k < states; k++)
        best[k] = (struct place){.gain = -INFINITY, .state = k};

    for (size_t i = 0, j = 0, rows = 0; i < items; i++) {
        rows += length_of(lengths, i);
        tvseg_add_scaled(states, 1, gains + i * states, since);
        for (size_t k = 0; k < states; k++)
            best[k].gain += gains[i * states + k];
        for (; j <= i && rows >= tvseg_fewer(min_length, total); j++) {
            for (size_t k = 0; k < states; k++)
                if (places[j].gain + since[k] > best[k].gain)
                    best[k] = (struct place){places[j].gain + since[k], k, j};
            rows -= length_of(lengths, j);
            tvseg_add_scaled(states, -1, gains + j * states, since);
        }
        places[i + 1] = best[0];
        for (size_t k = 1; k < states; k++)
            if (best[k].gain > places[i + 1].gain)
                places[i + 1] = best[k];
    }
    for (size_t end = items; end > 0; end = places[end].start)
        for (size_t i = places[end].start; i < end; i++)
            path[i] = places[end].state;
    tvseg_pool_free(&pool);
}
