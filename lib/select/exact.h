/* The best cut by unpenalised loss, for a given number of segments or price of a change. */
#ifndef TVSEG_SELECT_EXACT_H
#define TVSEG_SELECT_EXACT_H

#include "base/error.h"
#include "model/family.h"
#include "model/partition.h"

struct tvseg_exact_request {
    size_t segments;   /* exactly so many, or 0 to go by `penalty` */
    double penalty;    /* minimise Σ f_t + penalty × changes */
    size_t min_length; /* 0 for the family's least */
};

/* `objective` receives the minimum.  An impossible request fails with the most that is possible. */
bool tvseg_select_exact(const struct tvseg_family *family, const struct tvseg_design *design,
                        const struct tvseg_exact_request *request,
                        struct tvseg_partition *partition, double *objective,
                        struct tvseg_error *error);

#endif
