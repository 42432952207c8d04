#include "select/rhythm.h"

#include <stdlib.h>

#include "base/size.h"
#include "model/embed.h"
#include "select/lines.h"
#include "shape/rhythm.h"

/* If one straight line explains this share of the variance, the series is a trend with a season. */
static const double TREND_SHARE = 0.4;

/* If the segments' levels leave less than RIPPLE of the absolute deviations, the rhythm is
 * negligible.  If they leave more than NEARLY_ALL, the levels are. */
static const double RIPPLE = 0.15, NEARLY_ALL = 0.95;

/* In a smooth wave shorter than this, levels can explain some of the deviations just by following
 * its slow swells.  So they count as steps only if they leave less than LEFT_BY_SWELLS.  The search
 * by shape finds smaller steps there as well as they do. */
enum { SHORT_WAVE = 2000 };
static const double LEFT_BY_SWELLS = 0.75;

/* A square wave's abruptness is 1, give or take this factor.  That of a sine's halves is 0.3, and a
 * sawtooth's is large. */
static const double SQUARE_WITHIN = 1.33;

/* Three cycles. */
enum { FEWEST_STROKES = 6 };

/* Two cuts agree if each end of one lies within this part of its segment from the other's. */
enum { AGREEING_PART = 10 };

/* With angles in the plane, and no response that copies another. */
static struct tvseg_design distinct_design(const struct tvseg_design *given,
                                           struct tvseg_pool *pool)
{
    struct tvseg_design design = tvseg_design_embed(given, pool);
    size_t *kept = tvseg_pool_alloc(pool, design.responses, sizeof *kept);
    size_t count = tvseg_distinct_responses(&design, kept);
    if (count == design.responses)
        return design;
    double *y = tvseg_pool_doubles(pool, design.rows * count);
    for (size_t t = 0; t < design.rows; t++)
        for (size_t j = 0; j < count; j++)
            y[t * count + j] = tvseg_design_y(&design, t)[kept[j]];
    return (struct tvseg_design){.rows = design.rows, .responses = count, .y = y};
}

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
    struct tvseg_design distinct = distinct_design(design, &pool);
    struct tvseg_shape_change *changes = tvseg_shape_find(&distinct, request, partition);
    *form =
        (struct tvseg_form){.shape = true, .spread = true, .correlation = design->responses > 1};
    if (evidence)
        *evidence = evidence_of(changes, partition->count);
    free(changes);
    tvseg_pool_free(&pool);
}

/* What the changes of level amount to, in a series with a rhythm. */
enum levels {
    LEVELS_SUFFICE, /* no rhythm that matters is left beside them */
    LEVELS_STEP,    /* they are steps under the rhythm */
    LEVELS_STROKE,  /* they cut each cycle into its rise and its fall */
    LEVELS_IDLE,    /* there are none, or they hardly move the level */
};

static enum levels judge_levels(const struct tvseg_design *design, struct tvseg_rhythm rhythm,
                                const struct tvseg_partition *partition)
{
    struct tvseg_account account = tvseg_account_of(design, partition);
    bool square = account.abruptness > 1 / SQUARE_WITHIN && account.abruptness < SQUARE_WITHIN;
    bool trend = account.trend > TREND_SHARE;
    if ((trend && !rhythm.smooth) || account.left < RIPPLE || (square && !account.rhythm_left))
        return LEVELS_SUFFICE;
    if (rhythm.returns && partition->count >= FEWEST_STROKES &&
        tvseg_shape_is_finer_than_rhythm(design, design->rows / partition->count))
        return LEVELS_STROKE;
    if (trend || !account.rhythm_left)
        return LEVELS_SUFFICE;
    bool swells = rhythm.smooth && rhythm.returns && design->rows < SHORT_WAVE;
    return account.left < (swells ? LEFT_BY_SWELLS : NEARLY_ALL) ? LEVELS_STEP : LEVELS_IDLE;
}

static bool agree(const struct tvseg_partition *a, const struct tvseg_partition *b)
{
    bool agreed = a->count == b->count;
    for (size_t k = 0; agreed && k < a->count; k++)
        agreed = tvseg_more(a->ends[k], b->ends[k]) - tvseg_fewer(a->ends[k], b->ends[k]) <=
                 (a->ends[k] - tvseg_partition_start(a, k)) / AGREEING_PART;
    return agreed;
}

void tvseg_select_rhythm(const struct tvseg_design *design, size_t min_length,
                         struct tvseg_partition *partition, struct tvseg_form *form,
                         struct tvseg_evidence *evidence)
{
    struct tvseg_pool pool = {0};
    struct tvseg_design distinct = distinct_design(design, &pool);
    struct tvseg_rhythm rhythm = tvseg_rhythm_of(&distinct);
    enum levels levels =
        tvseg_is_rhythm(rhythm) ? judge_levels(&distinct, rhythm, partition) : LEVELS_SUFFICE;
    tvseg_pool_free(&pool);
    if (levels == LEVELS_SUFFICE || (levels == LEVELS_STEP && !rhythm.clear))
        return;
    struct tvseg_partition shapes;
    struct tvseg_form shape_form;
    struct tvseg_evidence shape_evidence;
    tvseg_select_shape(design, &(struct tvseg_shape_request){.min_length = min_length}, &shapes,
                       &shape_form, &shape_evidence);
    /* Both searches find steps among regular spikes.  If they agree, the changes of level are kept,
     * since they tell the user more. */
    bool shape_adds_changes =
        shapes.count > 1 && (levels != LEVELS_STEP || rhythm.smooth || !agree(partition, &shapes));
    bool by_shape =
        shape_adds_changes || levels == LEVELS_STROKE || (levels == LEVELS_IDLE && rhythm.clear);
    free(by_shape ? partition->ends : shapes.ends);
    tvseg_evidence_free(by_shape && evidence ? evidence : &shape_evidence);
    if (!by_shape)
        return;
    *partition = shapes;
    *form = shape_form;
    if (evidence)
        *evidence = shape_evidence;
}
