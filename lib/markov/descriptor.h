/* A window of a series as numbers: each channel's level, or its swings in each octave.
 *
 * Model files hold loadings on these, so their meaning must never change. */
#ifndef TVSEG_MARKOV_DESCRIPTOR_H
#define TVSEG_MARKOV_DESCRIPTOR_H

#include "markov/markov.h"

/* An octave gives the log size of its steps; or that, the same of its bends, both skews, and how
 * spiky the steps are. */
enum { TVSEG_FEW_SWINGS = 1, TVSEG_ALL_SWINGS = 5 };

/* Gives the model a channel for each response, and two for an angle. */
void tvseg_descriptor_add_channels(struct tvseg_markov *model);

/* Y, cos_Y or sin_Y. */
const char *tvseg_channel_name(const struct tvseg_schema *schema,
                               const struct tvseg_channel *channel);

double tvseg_channel_value(const struct tvseg_schema *schema, const struct tvseg_channel *channel,
                           const struct tvseg_history *history, size_t row);

size_t tvseg_descriptor_count(const struct tvseg_markov *model,
                              const struct tvseg_window_law *window);

/* Such as level_Y or bend_skew4_Y, for the caller to free. */
char *tvseg_descriptor_name(const struct tvseg_markov *model, const struct tvseg_window_law *window,
                            size_t index);

/* Describes the window that begins at row `start`.  Its missing values are left out, and a channel
 * that has too few gives NaN.  False if most channels do.  `sums` is scratch for width + 1. */
bool tvseg_describe(const struct tvseg_markov *model, const struct tvseg_window_law *window,
                    const struct tvseg_history *history, size_t start, double *sums,
                    double *descriptors);

/* Neighbouring windows hardly differ, so this many rows share one. */
size_t tvseg_window_stride(size_t width);

/* The start of the window that is centred on a row, as far as the first `rows` rows allow.  They
 * are at least `width`. */
size_t tvseg_window_start(size_t width, size_t row, size_t rows);

#endif
