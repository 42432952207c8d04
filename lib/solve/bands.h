/* Hessians that are Kronecker forms (numeric/kronecker.h), as the Gaussian's are, and a
 * preconditioner for them.
 *
 * It keeps the jumps, and each segment's own M, however singular.  It gives up X's symmetry, and
 * takes each Σ for a multiple of I on each band of the eigenvectors of their mean.  The columns of
 * a band then share one elimination, at O(m³) for each segment where the true one costs O(m³p³). */
#ifndef TVSEG_SOLVE_BANDS_H
#define TVSEG_SOLVE_BANDS_H

#include "solve/columnwise.h"
#include "solve/conjugate.h"

enum { TVSEG_MOST_BANDS = 8 };

/* Zeroed, it is empty.  It serves one chain. */
struct tvseg_bands {
    const struct tvseg_chain *chain;
    size_t m, p, capacity;
    double *moments, *covariances; /* each segment's M and Σ */
    double *shear;                 /* the coefficients of all segments together, (m − p) × p */
    double *vectors;               /* the eigenvectors, in rows */
    size_t count, firsts[TVSEG_MOST_BANDS + 1]; /* the bands, and where each starts among those */
    double *scales;                             /* Σ's multiple, for each segment and band */
    struct tvseg_columnwise systems[TVSEG_MOST_BANDS];
    const double *ridge, *axis; /* the caller's */
    double *capacitance, *axis_shift, *scratch;
    struct tvseg_pool pool, system_pool;
};

/* Takes the factors at the chain's θ, and sets each Hessian's diagonal. */
void tvseg_bands_update(struct tvseg_bands *bands, const struct tvseg_chain *chain,
                        double *diagonal);

/* `ridge` is added to those diagonals. */
struct tvseg_hessian_operator tvseg_bands_operator(struct tvseg_bands *bands, const double *ridge);

/* About how many doubles it needs for each segment. */
size_t tvseg_bands_footprint(const struct tvseg_design *design);

void tvseg_bands_free(struct tvseg_bands *bands);

#endif
