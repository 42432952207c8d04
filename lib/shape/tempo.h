/* Tells a change from a wave whose period wanders.  Its slow and its fast stretches have unlike
 * windows, but they are the same wave, and the tempo also varies within each. */
#ifndef TVSEG_SHAPE_TEMPO_H
#define TVSEG_SHAPE_TEMPO_H

#include "shape/waveform.h"

/* Whether rows start … row − 1 and row … end − 1 differ in little but their tempo, and in that by
 * no more than their own wandering explains. */
bool tvseg_tempo_wanders(const struct tvseg_waveform *signal, size_t start, size_t row, size_t end);

#endif
