/* Tells a regime from one stroke of a slow cycle.  Seen up close, the rise and the rest of a breath
 * are as unlike as two regimes.  But a regime repeats itself, and a stroke is repeated only by the
 * other cycles. */
#ifndef TVSEG_SHAPE_STROKE_H
#define TVSEG_SHAPE_STROKE_H

#include "shape/waveform.h"

/* Whether rows start … end − 1 match a stretch nearby far better than themselves at any lag. */
bool tvseg_is_stroke(const struct tvseg_waveform *signal, size_t start, size_t end);

#endif
