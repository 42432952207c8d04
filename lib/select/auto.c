#include "select/auto.h"

#include <stdlib.h>

#include "base/size.h"
#include "model/embed.h"
#include "model/kernel.h"
#include "noise/drift.h"
#include "noise/significance.h"
#include "search/partitions.h"
#include "select/detect.h"
#include "select/lines.h"
#include "select/regression.h"
#include "select/rhythm.h"

/* A heavy-tailed model takes up to four wild rows in a row for spikes. */
enum { SHORTEST_ROBUST_SEGMENT = 5 };

/* A segment needs a few more rows than the model can be fitted on.  A variance is fitted to one
 * response at a time, and testing it takes half as many rows again.  With too many responses,
 * correlations are not tested, and so add no rows. */
static size_t least_length(const struct tvseg_design *design,
                           const struct tvseg_auto_request *request)
{
    const struct tvseg_family *family = request->family;
    if (!family)
        return request->min_length ? request->min_length : TVSEG_SHORTEST_SEGMENT;
    bool fixed = family->spread == TVSEG_SPREAD_FIXED;
    size_t one = design->regressors + 1;
    size_t least =
        design->responses > TVSEG_MOST_CORRELATED && !fixed ? one : family->min_length(design);
    if (request->min_length)
        return tvseg_more(request->min_length, least);
    if (!fixed)
        return tvseg_more(one + one / 2 + 2, least + 2);
    return least - 1 + (family->heavy_tailed ? SHORTEST_ROBUST_SEGMENT : TVSEG_SHORTEST_SEGMENT);
}

/* What a search works on. */
struct detector {
    struct tvseg_design design; /* with angles and a kernel spelled out as real responses */
    struct tvseg_signal signal;
    struct tvseg_hypothesis hypothesis;
    struct tvseg_correlation correlation; /* zeroed if the model has none */
    struct tvseg_pool pool;
};

static void open_detector(struct detector *detector, const struct tvseg_design *given,
                          const struct tvseg_auto_request *request)
{
    const struct tvseg_family *family = request->family;
    struct tvseg_design *design = &detector->design;
    *detector = (struct detector){0};
    *design = tvseg_design_embed(given, &detector->pool);
    size_t min_length = least_length(design, request);
    struct tvseg_lines_request lines = {
        TVSEG_IF_IT_PAYS, TVSEG_IF_IT_PAYS, min_length,
        .keeps_spikes = family && min_length < TVSEG_SHORTEST_SEGMENT, .features = request->kernel};
    if (request->kernel)
        *design = tvseg_design_features(design, &detector->pool);
    if (family || request->kernel)
        lines.slopes = request->trend ? TVSEG_ALWAYS : TVSEG_NEVER;
    if (family ? family->spread == TVSEG_SPREAD_FIXED : request->kernel)
        lines.spreads = TVSEG_NEVER;
    if (!family || (family->distribution->additive && design->intercept &&
                    design->regressors == (request->trend ? 2U : 1U)))
        tvseg_lines_open(&detector->signal, design, &lines);
    else
        tvseg_regression_open(&detector->signal, family, design, min_length, lines.keeps_spikes);
}

static bool open_correlation(struct detector *detector, const struct tvseg_auto_request *request)
{
    return (request->family ? request->family->spread == TVSEG_SPREAD_FULL : !request->kernel) &&
           tvseg_correlation_open(&detector->correlation, &detector->hypothesis);
}

static void close_detector(struct detector *detector)
{
    tvseg_correlation_close(&detector->correlation);
    tvseg_hypothesis_free(&detector->hypothesis);
    tvseg_signal_close(&detector->signal);
    tvseg_pool_free(&detector->pool);
}

/* A new change shortens its neighbours' segments, so all are tried again. */
static void add_correlation_changes(struct tvseg_correlation *correlation,
                                    struct tvseg_hypothesis *hypothesis)
{
    size_t known = hypothesis->partition.count;
    tvseg_correlation_add_changes(correlation, &hypothesis->partition);
    for (bool unsettled = hypothesis->partition.count > known; unsettled;) {
        struct tvseg_rate *rates = tvseg_evidence_rates(hypothesis, correlation, false);
        unsettled = tvseg_keep_significant(rates, &hypothesis->partition) > 0;
        free(rates);
    }
}

static struct tvseg_form form_of(const struct tvseg_hypothesis *hypothesis)
{
    struct tvseg_form form = {.outline = tvseg_drift_dominates(hypothesis)};
    struct tvseg_segment_fit fit = tvseg_segment_fit_create(hypothesis->signal);
    for (size_t k = 0; k < hypothesis->partition.count; k++) {
        tvseg_segment_fit(hypothesis, tvseg_partition_start(&hypothesis->partition, k),
                          hypothesis->partition.ends[k], &fit);
        for (size_t j = 0; j < hypothesis->signal->columns; j++) {
            form.trend |= fit.lines[j].sloped;
            form.spread |= fit.lines[j].own_variance && !form.outline;
            form.serial |= hypothesis->columns[j].measured.serial > 0;
        }
    }
    tvseg_segment_fit_free(&fit);
    return form;
}

void tvseg_select_auto(const struct tvseg_design *design, const struct tvseg_auto_request *request,
                       struct tvseg_partition *partition, struct tvseg_form *form,
                       struct tvseg_evidence *evidence)
{
    struct detector detector;
    open_detector(&detector, design, request);
    detector.hypothesis = tvseg_detect(&detector.signal);
    *form = request->family ? (struct tvseg_form){0} : form_of(&detector.hypothesis);
    if (open_correlation(&detector, request))
        add_correlation_changes(&detector.correlation, &detector.hypothesis);
    /* A copied column was left out of the search, but is correlated with its original.  A kernel
     * responds to changes of correlation and of spread alike. */
    form->correlation = !request->family && design->responses > 1 &&
                        (detector.correlation.found || request->kernel ||
                         detector.signal.columns < detector.design.responses);
    form->spread |= request->kernel;
    if (evidence)
        *evidence = tvseg_evidence_of(design, &detector.hypothesis, &detector.correlation);
    *partition = tvseg_partition_copy(&detector.hypothesis.partition);
    close_detector(&detector);
    if (request->rhythm)
        tvseg_select_rhythm(design, request->min_length, partition, form, evidence);
}

void tvseg_select_evidence(const struct tvseg_design *design,
                           const struct tvseg_auto_request *request,
                           const struct tvseg_partition *partition, struct tvseg_evidence *evidence)
{
    struct detector detector;
    open_detector(&detector, design, request);
    detector.hypothesis = tvseg_detect_given(&detector.signal, partition);
    open_correlation(&detector, request);
    *evidence = tvseg_evidence_of(design, &detector.hypothesis, &detector.correlation);
    close_detector(&detector);
}
