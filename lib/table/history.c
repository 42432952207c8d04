#include "table/history.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "table/filter.h"

/* The capacity is a power of two. */
static double *row_at(const struct tvseg_history *history, size_t place)
{
    return history->ring +
           ((history->oldest + place) & (history->capacity - 1)) * (history->width + 1);
}

static void grow(struct tvseg_history *history)
{
    size_t size = (history->width + 1) * sizeof(double), old = history->capacity;
    history->capacity = old > 0 ? 2 * old : 2;
    history->ring = tvseg_resize(history->ring, history->capacity, size);
    memcpy(history->ring + old * (history->width + 1), history->ring, history->oldest * size);
}

static void drop_oldest(struct tvseg_history *history)
{
    history->oldest = (history->oldest + 1) & (history->capacity - 1);
    history->count--;
}

/* Makes the oldest row the one nearest to `lag` before the newest, and says if it is near enough. A
 * gap lengthens the mean step of the rows held or of all, but seldom both. */
static bool reach_back(struct tvseg_history *history, double lag, double now)
{
    double wanted = now - lag;
    while (history->count > 2 && row_at(history, 1)[0] - wanted <= wanted - row_at(history, 0)[0])
        drop_oldest(history);
    double then = row_at(history, 0)[0];
    return history->count > 1 &&
           2 * fabs(then - wanted) < fmin((now - then) / (double)(history->count - 1),
                                          (now - history->start) / (double)(history->rows - 1));
}

double *tvseg_history_add(struct tvseg_history *history, struct tvseg_timespan lag, double seconds,
                          const double **earlier)
{
    bool by_clock = lag.seconds > 0;
    if (by_clock && history->count > 0 && seconds < row_at(history, history->count - 1)[0])
        history->count = history->rows = 0;
    if (history->count > (by_clock ? TVSEG_LONGEST_LAG : lag.rows))
        drop_oldest(history);
    if (history->count == history->capacity)
        grow(history);
    if (history->rows++ == 0)
        history->start = seconds;
    double *row = row_at(history, history->count++);
    row[0] = seconds;
    bool found = by_clock ? reach_back(history, lag.seconds, seconds) : history->count > lag.rows;
    *earlier = found ? row_at(history, 0) : NULL;
    return row + 1;
}

void tvseg_history_free(struct tvseg_history *history)
{
    free(history->ring);
}
