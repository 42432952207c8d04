/* Fourier features, cos ωy and sin ωy.  Their means are the characteristic function, so any change
 * of distribution moves the level of some.  The squared distance between two segments' means is
 * that of a kernel, at a few frequencies in place of all (Rahimi and Recht, 2007). */
#ifndef TVSEG_MODEL_KERNEL_H
#define TVSEG_MODEL_KERNEL_H

#include "base/memory.h"
#include "model/design.h"

/* The design with features in place of its responses, which must be real and not circular.  Each
 * has a noise of about 1, or less. */
struct tvseg_design tvseg_design_features(const struct tvseg_design *design,
                                          struct tvseg_pool *pool);

#endif
