#include "select/auto.h"

#include <stdlib.h>

#include "detect/detect.h"
#include "detect/outline.h"
#include "detect/shocks.h"
#include "detect/sweep.h"
#include "model/embed.h"
#include "select/correlation.h"
#include "select/stated.h"

/* Adds what the hypothesis uses to `form`. */
static void note_form(const struct tvseg_hypothesis *hypothesis, struct tvseg_form *form)
{
    struct tvseg_run *runs = tvseg_readings_room(hypothesis->readings, 1);
    for (size_t k = 0; k < hypothesis->partition.count; k++) {
        tvseg_hypothesis_segment(hypothesis, k, runs);
        for (size_t i = 0; i < hypothesis->readings->count; i++) {
            struct tvseg_line line = tvseg_line_fit(&runs[i], &hypothesis->noise[i]);
            form->trend |= line.sloped;
            form->spread |= line.own_variance;
            form->serial |= hypothesis->noise[i].serial > 0;
        }
    }
    free(runs);
}

static struct tvseg_partition select_with_form(const struct tvseg_readings *readings,
                                               size_t min_length, struct tvseg_form *form)
{
    struct tvseg_hypothesis best = tvseg_detect(readings, min_length);
    tvseg_shocks_drop(&best);
    form->outline = form->serial = tvseg_outline_if_needed(&best);
    tvseg_sweep(&best, tvseg_stretch_centre);
    note_form(&best, form);
    /* An outline's variance is too large to tell a knot from a jump. */
    if (form->trend && !form->outline)
        tvseg_sweep(&best, tvseg_stretch_knot);
    form->correlation = !form->outline && tvseg_correlation_changes(&best);
    free(best.noise);
    return best.partition;
}

void tvseg_select_auto(const struct tvseg_design *design, const struct tvseg_auto_request *request,
                       struct tvseg_partition *partition, struct tvseg_form *form)
{
    if (design->circular) {
        struct tvseg_pool pool = {0};
        struct tvseg_design embedded = tvseg_design_embed(design, &pool);
        tvseg_select_auto(&embedded, request, partition, form);
        tvseg_pool_free(&pool);
        return;
    }
    *form = (struct tvseg_form){0};
    if (request->family) {
        tvseg_select_stated(request->family, design, request->min_length, partition);
        return;
    }
    struct tvseg_readings readings;
    tvseg_readings_create(&readings, design);
    size_t min_length = request->min_length ? request->min_length : TVSEG_SHORTEST_SEGMENT;
    *partition = select_with_form(&readings, min_length, form);
    tvseg_readings_free(&readings);
}
