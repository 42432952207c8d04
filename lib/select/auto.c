#include "select/auto.h"

#include <math.h>

#include "select/exact.h"

/* Twice the Bayesian information criterion's share for the place, which was searched for. */
static double price(const struct tvseg_family *family, const struct tvseg_design *design)
{
    return 0.5 * (double)(family->dimension(design) + 2) * log((double)design->rows + 1);
}

bool tvseg_select_auto(const struct tvseg_design *design, const struct tvseg_auto_request *request,
                       struct tvseg_partition *partition, struct tvseg_form *form,
                       struct tvseg_error *error)
{
    const struct tvseg_family *family = request->family ? request->family : &tvseg_diagonal;
    struct tvseg_exact_request exact = {.penalty = price(family, design),
                                        .min_length = request->min_length};
    double objective;
    *form = (struct tvseg_form){.spread = !request->family};
    return tvseg_select_exact(family, design, &exact, partition, &objective, error);
}
