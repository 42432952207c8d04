#include "select/rhythm.h"

#include <stdlib.h>

#include "model/embed.h"
#include "shape/rhythm.h"

/* A faint rhythm gives way to steps, unless they leave this share of the deviations. */
static const double NEARLY_ALL = 0.97;

static struct tvseg_evidence evidence_of(const struct tvseg_shape_change *changes, size_t segments)
{
    struct tvseg_evidence evidence = {.p_value = tvseg_alloc(segments, sizeof(double)),
                                      .start_low = tvseg_alloc(segments, sizeof(size_t)),
                                      .start_high = tvseg_alloc(segments, sizeof(size_t))};
    evidence.p_value[0] = NAN;
    for (size_t k = 1; k < segments; k++) {
        evidence.p_value[k] = fmin(changes[k].p_value, 1);
        evidence.start_low[k] = changes[k].low;
        evidence.start_high[k] = changes[k].high;
    }
    return evidence;
}

void tvseg_select_shape(const struct tvseg_design *design,
                        const struct tvseg_shape_request *request,
                        struct tvseg_partition *partition, struct tvseg_form *form,
                        struct tvseg_evidence *evidence)
{
    struct tvseg_pool pool = {0};
    struct tvseg_design embedded = tvseg_design_embed(design, &pool);
    struct tvseg_shape_change *changes = tvseg_shape_find(&embedded, request, partition);
    *form =
        (struct tvseg_form){.shape = true, .spread = true, .correlation = design->responses > 1};
    if (evidence)
        *evidence = evidence_of(changes, partition->count);
    free(changes);
    tvseg_pool_free(&pool);
}

/* Under a rhythm that never changes, a few changes of level are steps; many are its strokes. */
static bool has_steps(const struct tvseg_design *design, const struct tvseg_partition *levels)
{
    return levels->count > 1 &&
           !tvseg_shape_is_finer_than_rhythm(design, design->rows / levels->count);
}

void tvseg_select_rhythm(const struct tvseg_design *design, size_t min_length,
                         struct tvseg_partition *partition, struct tvseg_form *form,
                         struct tvseg_evidence *evidence)
{
    enum tvseg_rhythm rhythm = tvseg_rhythm_of(design);
    double left = 1;
    if (rhythm == TVSEG_RHYTHM_NONE ||
        tvseg_rhythm_beside(design, partition, &left) == TVSEG_RHYTHM_NONE)
        return;
    bool steps = has_steps(design, partition);
    if (rhythm == TVSEG_RHYTHM_FAINT && steps && left < NEARLY_ALL)
        return;
    struct tvseg_partition shapes;
    struct tvseg_form shape_form;
    struct tvseg_evidence shape_evidence;
    tvseg_select_shape(design, &(struct tvseg_shape_request){.min_length = min_length}, &shapes,
                       &shape_form, &shape_evidence);
    bool by_shape =
        shapes.count > 1 || (!steps && (rhythm == TVSEG_RHYTHM_CLEAR || partition->count > 1));
    free(by_shape ? partition->ends : shapes.ends);
    tvseg_evidence_free(by_shape && evidence ? evidence : &shape_evidence);
    if (!by_shape)
        return;
    *partition = shapes;
    *form = shape_form;
    if (evidence)
        *evidence = shape_evidence;
}
