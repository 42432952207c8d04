/* Changes of rhythm and wave shape: on request, or when the default finds a rhythm. */
#ifndef TVSEG_SELECT_RHYTHM_H
#define TVSEG_SELECT_RHYTHM_H

#include "select/auto.h"
#include "shape/shape.h"

/* The design has real responses, and no regressor but the intercept.  `evidence` may be NULL. */
void tvseg_select_shape(const struct tvseg_design *design,
                        const struct tvseg_shape_request *request,
                        struct tvseg_partition *partition, struct tvseg_form *form,
                        struct tvseg_evidence *evidence);

/* Given the changes of level, with their form and evidence, puts those of shape in their place if
 * the series has a rhythm that they don't account for. */
void tvseg_select_rhythm(const struct tvseg_design *design, size_t min_length,
                         struct tvseg_partition *partition, struct tvseg_form *form,
                         struct tvseg_evidence *evidence);

#endif
