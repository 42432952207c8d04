/* The changes that the data support, with no tuning, and the evidence for any changes. */
#ifndef TVSEG_SELECT_AUTO_H
#define TVSEG_SELECT_AUTO_H

#include "model/family.h"
#include "model/partition.h"
#include "select/evidence.h"

/* What a segment of a series with no stated model turned out to need, besides a level. */
struct tvseg_form {
    bool trend;       /* a slope */
    bool spread;      /* a variance of its own */
    bool correlation; /* correlations between the responses */
    bool serial;      /* noise that is correlated from row to row */
    bool outline;     /* the series is mostly drift, and its segments only sketch its shape */
    bool shape;       /* the series was cut where its rhythm or its wave changes */
};

struct tvseg_auto_request {
    /* NULL to choose a form: the design then has real responses, any of which may be missing by
     * itself, and no regressor but the intercept. */
    const struct tvseg_family *family;
    size_t min_length; /* 0 for the least that can be judged */
    bool trend;        /* with a family: the design's last regressor is the row number */
    bool kernel;       /* without one: look for any change of distribution */
    bool rhythm;       /* without one: go by shape, if the series has a rhythm */
};

/* `evidence` may be NULL. */
void tvseg_select_auto(const struct tvseg_design *design, const struct tvseg_auto_request *request,
                       struct tvseg_partition *partition, struct tvseg_form *form,
                       struct tvseg_evidence *evidence);

/* For changes that were found some other way. */
void tvseg_select_evidence(const struct tvseg_design *design,
                           const struct tvseg_auto_request *request,
                           const struct tvseg_partition *partition,
                           struct tvseg_evidence *evidence);

#endif
