/* What the windows around a row say about its state. */
#ifndef TVSEG_MARKOV_WINDOW_H
#define TVSEG_MARKOV_WINDOW_H

#include "base/size.h"
#include "markov/markov.h"

/* It remembers its last windows, so it serves one thread.  The model must outlive it. */
struct tvseg_window_scorer;

struct tvseg_window_scorer *tvseg_window_scorer_create(const struct tvseg_markov *model);
void tvseg_window_scorer_free(struct tvseg_window_scorer *scorer);

/* Gives each state's score by the levels or the swings: the weighted sum, over the widths, of the
 * log of its share of the likelihood, less the largest such sum.  `rows` of the series have come so
 * far.
 *
 * Returns the misfit: how far the likeliest state's log density lies below its peak, as a mean over
 * the widths.  That is 0, like the scores, if no window is whole enough to speak. */
double tvseg_window_score(struct tvseg_window_scorer *scorer, enum tvseg_source source,
                          const struct tvseg_history *history, size_t row, size_t rows,
                          double *scores);

/* The widest window, or 0.  One that is centred on a row has come by so many rows later. */
static inline size_t tvseg_window_reach(const struct tvseg_markov *model)
{
    size_t widest = 0;
    for (size_t w = 0; w < model->window_count; w++)
        widest = tvseg_more(widest, model->windows[w].width);
    return widest;
}

#endif
