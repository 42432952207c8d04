#include "solve/basis.h"

#include <stdlib.h>

#include "base/memory.h"
#include "numeric/dense.h"

/* Even a new basis leaves about this many products to a solve. */
enum { UNAVOIDABLE_PRODUCTS = 4 };

/* Finding a basis takes as long as this many times d products, which each cost d² in it. */
static const double RENEWAL_COST = 3;

/* The first basis saves far more than any later one, since the sum changes little.  So each renewal
 * waits this many times longer than the last. */
static const double PATIENCE_GROWTH = 8;

/* Without a basis a product takes about this many times d multiplications, and with one d². So
 * above this d, a product without one is the cheaper. */
static const double PLAIN_PRODUCT_COST = 150;

/* Past this, the eigenvectors take longer than any number of products that they could save. */
enum { LARGEST_DIMENSION = 2000 };

/* The preconditioner divides by the guess, and would lose all its digits to a flat direction or an
 * empty segment.  So no guess is less than this share of its coordinate's largest, and no
 * eigenvalue less than this share of the largest. */
static const double LEAST_SHARE = 1e-7, LEAST_EIGENVALUE = 1e-10;

static void guess_in_coordinates(const struct tvseg_chain *chain, const double *diagonal,
                                 const double *ridge, double *guess)
{
    size_t d = chain->dimension, size = chain->count * d;
    double *largest = tvseg_alloc(d, sizeof *largest);
    for (size_t at = 0; at < size; at += d)
        for (size_t i = 0; i < d; i++)
            largest[i] = diagonal[at + i] > largest[i] ? diagonal[at + i] : largest[i];
    for (size_t at = 0; at < size; at += d)
        for (size_t i = 0; i < d; i++)
            guess[at + i] =
                diagonal[at + i] + ridge[at + i] + LEAST_SHARE * (largest[i] > 0 ? largest[i] : 1);
    free(largest);
}

/* A segment's Hessian is taken for a multiple of the sum, which their diagonals give. */
void tvseg_basis_guess(const struct tvseg_basis *basis, const struct tvseg_chain *chain,
                       const double *diagonal, const double *ridge, double *guess)
{
    if (!basis->vectors) {
        guess_in_coordinates(chain, diagonal, ridge, guess);
        return;
    }
    size_t d = chain->dimension;
    for (size_t at = 0; at < chain->count * d; at += d) {
        double share = 0, lift = 0;
        for (size_t i = 0; i < d; i++) {
            share += basis->diagonal[i] > 0 ? diagonal[at + i] / basis->diagonal[i] : 0;
            lift += ridge[at + i];
        }
        for (size_t i = 0; i < d; i++)
            guess[at + i] = (LEAST_SHARE + share / (double)d) * basis->values[i] + lift / (double)d;
    }
}

static void renew(struct tvseg_basis *basis, const struct tvseg_chain *chain)
{
    size_t d = chain->dimension;
    tvseg_basis_free(basis);
    double *sum = basis->vectors = tvseg_alloc(d * d, sizeof *sum);
    double *hessian = tvseg_resize(NULL, d * d, sizeof *hessian);
    for (size_t k = 0; k < chain->count; k++) {
        struct tvseg_block block = tvseg_chain_block(chain, k);
        chain->problem->family->hessian(&block, tvseg_chain_theta(chain, k), hessian);
        tvseg_add_scaled(d * d, 1, hessian, sum);
    }
    free(hessian);
    basis->values = tvseg_alloc(d, sizeof(double));
    basis->diagonal = tvseg_alloc(d, sizeof(double));
    for (size_t i = 0; i < d; i++)
        basis->diagonal[i] = sum[i * d + i];
    if (!tvseg_symmetric_eigen(d, sum, basis->values) || !(basis->values[d - 1] > 0)) {
        tvseg_basis_free(basis);
        return;
    }
    for (size_t i = 0; i < d; i++)
        basis->values[i] = fmax(basis->values[i], LEAST_EIGENVALUE * basis->values[d - 1]);
}

void tvseg_basis_charge(struct tvseg_basis *basis, const struct tvseg_chain *chain, size_t products)
{
    if (products <= UNAVOIDABLE_PRODUCTS || chain->dimension > LARGEST_DIMENSION)
        return;
    double d = (double)chain->dimension;
    double cost = basis->vectors ? 1 : fmin(1, PLAIN_PRODUCT_COST / d);
    basis->waste += cost * (double)((products - UNAVOIDABLE_PRODUCTS) * chain->count);
}

void tvseg_basis_renew_if_due(struct tvseg_basis *basis, const struct tvseg_chain *chain)
{
    double d = (double)chain->dimension;
    double due = RENEWAL_COST * d + (double)chain->count + basis->patience;
    if (basis->waste > due) {
        renew(basis, chain);
        basis->patience = PATIENCE_GROWTH * due;
    }
}

void tvseg_basis_free(struct tvseg_basis *basis)
{
    free(basis->vectors);
    free(basis->values);
    free(basis->diagonal);
    *basis = (struct tvseg_basis){0};
}
