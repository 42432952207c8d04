/* A series made ready for windows: no gaps, few columns, and each of them standardised. */
#ifndef TVSEG_SHAPE_WAVEFORM_H
#define TVSEG_SHAPE_WAVEFORM_H

#include "model/design.h"

/* A short gap is bridged by a line.  The rows of a long one are left out, or else its column is,
 * whichever keeps more values. */
struct tvseg_waveform {
    size_t rows, columns; /* either may be 0 */
    float *values;        /* columns × rows, so each column is contiguous */
    size_t *source;       /* each row's row in the design; NULL if none was left out */
};

void tvseg_waveform_create(struct tvseg_waveform *signal, const struct tvseg_design *design);
void tvseg_waveform_free(struct tvseg_waveform *signal);

static inline size_t tvseg_waveform_source(const struct tvseg_waveform *signal, size_t row)
{
    return signal->source ? signal->source[row] : row;
}

#endif
