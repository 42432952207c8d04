/* A basis in which all of a chain's Hessians are nearly diagonal, for preconditioning.
 *
 * It starts as the coordinates, which is exact for some families and free for all.  Whenever the
 * iterations that it might have saved have cost as much as a better one, it becomes the
 * eigenvectors of the Hessians' sum. */
#ifndef TVSEG_SOLVE_BASIS_H
#define TVSEG_SOLVE_BASIS_H

#include "solve/chain.h"

/* Zeroed, it is the coordinates. */
struct tvseg_basis {
    double *vectors;           /* d × d, in rows; NULL for the coordinates */
    double *values, *diagonal; /* the sum's eigenvalues and its diagonal */
    double waste;              /* in products with one segment's Hessian */
    double patience;           /* the waste that the next renewal waits for beyond its cost */
};

/* Guesses each Hessian's diagonal in the basis, from its diagonal and ridge in the coordinates.
 * All three have d for each segment. */
void tvseg_basis_guess(const struct tvseg_basis *basis, const struct tvseg_chain *chain,
                       const double *diagonal, const double *ridge, double *guess);

/* Records that a solve took so many products. */
void tvseg_basis_charge(struct tvseg_basis *basis, const struct tvseg_chain *chain,
                        size_t products);

void tvseg_basis_renew_if_due(struct tvseg_basis *basis, const struct tvseg_chain *chain);

void tvseg_basis_free(struct tvseg_basis *basis);

#endif
