#include "score/score.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/size.h"
#include "score/changes.h"
#include "score/matching.h"

const char *const tvseg_metric_names[] = {
    "accuracy", "ari", "ami", "rand", "covering", "f1", "precision", "recall", "hausdorff", NULL};

bool tvseg_scoring_has_truth(const struct tvseg_scoring *scoring, size_t track)
{
    if (!scoring->truths[track])
        return false;
    const struct tvseg_runs *runs = scoring->truths[track]->labellings;
    return runs->count > 1 || runs->at->label != TVSEG_NONE;
}

size_t tvseg_score_annotators(const struct tvseg_scoring *scoring, const struct tvseg_score *score)
{
    size_t most = 0;
    for (size_t i = 0; i < score->track_count; i++) {
        size_t count = scoring->truths[score->tracks[i]]->count;
        most = tvseg_more(count, most);
    }
    return most;
}

struct tvseg_contingency tvseg_score_contingency(const struct tvseg_scoring *scoring,
                                                 const struct tvseg_score *score, size_t annotator)
{
    struct tvseg_contingency table = {0};
    for (size_t i = 0; i < score->track_count; i++) {
        const struct tvseg_true_series *series = scoring->truths[score->tracks[i]];
        struct tvseg_runs found = tvseg_runs_of_track(scoring->segments, score->tracks[i]);
        tvseg_contingency_add(&table, &series->labellings[annotator % series->count], &found);
        free(found.at);
    }
    tvseg_contingency_close(&table);
    return table;
}

static void score_labels(const struct tvseg_scoring *scoring, struct tvseg_score *score)
{
    size_t annotators = tvseg_score_annotators(scoring, score);
    double *metrics = score->metrics;
    for (size_t i = 0; i < annotators; i++) {
        struct tvseg_contingency table = tvseg_score_contingency(scoring, score, i);
        metrics[TVSEG_ACCURACY] += (double)tvseg_best_matching(&table, NULL) / (double)table.rows;
        metrics[TVSEG_ARI] += tvseg_adjusted_rand_index(&table);
        metrics[TVSEG_AMI] += tvseg_adjusted_mutual_information(&table);
        metrics[TVSEG_RAND] += tvseg_rand_index(&table);
        tvseg_contingency_free(&table);
    }
    for (int metric = TVSEG_ACCURACY; metric <= TVSEG_RAND; metric++)
        metrics[metric] /= (double)annotators;
}

/* Sums over series, each a mean over its annotators. */
struct tally {
    double rows, covered;
    double found, confirmed; /* starts of segments, and those near any annotator's */
    double marked, recalled; /* true starts, and those near a found one */
    double hausdorff;        /* not the sum, but the largest */
};

static void tally_series(const struct tvseg_runs *truths, size_t annotators,
                         const struct tvseg_runs *found, size_t margin, struct tally *tally)
{
    double covering = 0, recall = 0, marked = 0, hausdorff = 0;
    for (const struct tvseg_runs *truth = truths; truth < truths + annotators; truth++) {
        covering += tvseg_covering(truth, found);
        recall += (double)tvseg_hits(truth, found, margin) / (double)truth->count;
        marked += (double)truth->count;
        hausdorff += (double)tvseg_hausdorff(truth, found);
    }
    struct tvseg_runs anyone = tvseg_all_changes(truths, annotators);
    double count = (double)annotators;
    tally->rows += (double)tvseg_runs_rows(found);
    tally->covered += (double)tvseg_runs_rows(found) * (covering / count);
    tally->found += (double)found->count;
    tally->confirmed += (double)tvseg_hits(&anyone, found, margin);
    tally->marked += marked / count;
    tally->recalled += marked / count * (recall / count);
    tally->hausdorff = fmax(tally->hausdorff, hausdorff / count);
    free(anyone.at);
}

/* Only a lone annotator can have left rows without a label. */
static void tally_track(const struct tvseg_scoring *scoring, size_t track, struct tally *tally)
{
    const struct tvseg_true_series *series = scoring->truths[track];
    struct tvseg_runs whole = tvseg_runs_of_track(scoring->segments, track);
    struct tvseg_runs found = tvseg_runs_where_labelled(&whole, series->labellings);
    struct tvseg_runs truth = tvseg_runs_where_labelled(series->labellings, series->labellings);
    double step = scoring->margin.seconds > 0
                      ? tvseg_segments_step(scoring->segments, track, scoring->rate)
                      : NAN;
    tally_series(series->count == 1 ? &truth : series->labellings, series->count, &found,
                 tvseg_timespan_rows(scoring->margin, step), tally);
    free(whole.at);
    free(found.at);
    free(truth.at);
}

static void score_changes(const struct tvseg_scoring *scoring, struct tvseg_score *score)
{
    struct tally tally = {0};
    for (size_t i = 0; i < score->track_count; i++)
        tally_track(scoring, score->tracks[i], &tally);
    double precision = tally.confirmed / tally.found;
    double recall = tally.recalled / tally.marked;
    score->metrics[TVSEG_COVERING] = tally.covered / tally.rows;
    score->metrics[TVSEG_F1] = 2 * precision * recall / (precision + recall);
    score->metrics[TVSEG_PRECISION] = precision;
    score->metrics[TVSEG_RECALL] = recall;
    score->metrics[TVSEG_HAUSDORFF] = tally.hausdorff;
}

static void score_task(void *context, size_t index, size_t worker)
{
    (void)worker;
    struct tvseg_scoring *scoring = context;
    score_labels(scoring, &scoring->scores[index]);
    score_changes(scoring, &scoring->scores[index]);
}

/* From the largest down, as on a path, and NaN last. */
static int compare_lambdas(double a, double b)
{
    return isnan(a) || isnan(b) ? !isnan(b) - !isnan(a) : (a < b) - (a > b);
}

static int compare_tracks(const void *left, const void *right, void *tracks)
{
    size_t a = *(const size_t *)left;
    size_t b = *(const size_t *)right;
    const struct tvseg_track *at = tracks;
    int order = compare_lambdas(at[a].lambda, at[b].lambda);
    return order ? order : (a > b) - (a < b);
}

/* Forms the scores: one for each track, or if they are pooled one for each λ.  If each series has
 * just one λ, they form a single pool whatever its value. */
static void group_tracks(struct tvseg_scoring *scoring)
{
    const struct tvseg_segments *segments = scoring->segments;
    size_t count = 0;
    for (size_t i = 0; i < segments->track_count; i++) {
        if (tvseg_scoring_has_truth(scoring, i))
            scoring->tracks[count++] = i;
    }
    bool by_lambda = segments->track_count > segments->series_count;
    if (scoring->pooled && by_lambda)
        qsort_r(scoring->tracks, count, sizeof(size_t), compare_tracks, segments->tracks);

    struct tvseg_score *score = NULL;
    for (size_t i = 0; i < count; i++) {
        const struct tvseg_track *track = &segments->tracks[scoring->tracks[i]];
        bool differs = score && compare_lambdas(score->lambda, track->lambda) != 0;
        if (!score || !scoring->pooled || (by_lambda && differs)) {
            score = &scoring->scores[scoring->count++];
            score->tracks = &scoring->tracks[i];
            score->series = scoring->pooled ? "all" : track->series;
            score->lambda = track->lambda;
        } else if (differs) {
            score->lambda = NAN;
        }
        score->track_count++;
    }
}

/* A truth of labels may leave out whole series, if it has some of the table's. */
static bool is_partial(const struct tvseg_scoring *scoring)
{
    const struct tvseg_truth *truth = scoring->truth;
    for (size_t i = 0; truth->has_labels && i < truth->series_count; i++)
        if (tvseg_segments_find(scoring->segments, truth->names[i]) != TVSEG_NONE)
            return true;
    return false;
}

/* For each track, the truth's series of its name, or TVSEG_NONE. */
static void match_names(const struct tvseg_scoring *scoring, size_t *series)
{
    const struct tvseg_segments *segments = scoring->segments;
    size_t *place = tvseg_alloc(segments->series_count, sizeof *place); /* in the truth, plus 1 */
    for (size_t i = 0; i < scoring->truth->series_count; i++) {
        size_t found = tvseg_segments_find(segments, scoring->truth->names[i]);
        if (found != TVSEG_NONE)
            place[found] = i + 1;
    }
    for (size_t i = 0; i < segments->track_count; i++)
        series[i] = place[segments->tracks[i].series_index] - 1;
    free(place);
}

static bool find_truths(struct tvseg_scoring *scoring, struct tvseg_error *error)
{
    const struct tvseg_segments *segments = scoring->segments;
    struct tvseg_truth *truth = scoring->truth;
    size_t *series = tvseg_alloc(segments->track_count, sizeof *series);
    bool found = is_partial(scoring);
    if (found)
        match_names(scoring, series);
    else
        found =
            tvseg_segments_match(segments, truth->names, NULL, truth->series_count, series, error);
    for (size_t i = 0; found && i < segments->track_count; i++) {
        if (series[i] == TVSEG_NONE)
            continue;
        found = tvseg_truth_fit(truth, series[i], segments->tracks[i].rows, error);
        scoring->truths[i] = &truth->series[series[i]];
    }
    free(series);
    return found;
}

bool tvseg_score(struct tvseg_scoring *scoring, struct tvseg_error *error)
{
    size_t count = scoring->segments->track_count;
    scoring->truths = tvseg_alloc(count, sizeof(struct tvseg_true_series *));
    scoring->tracks = tvseg_alloc(count, sizeof *scoring->tracks);
    scoring->scores = tvseg_alloc(count, sizeof *scoring->scores);
    if (!find_truths(scoring, error))
        return false;
    group_tracks(scoring);
    tvseg_parallel_for(scoring->count, score_task, scoring);
    return true;
}

void tvseg_score_track(const struct tvseg_segments *segments, size_t track,
                       const struct tvseg_true_series *truth, double metrics[TVSEG_METRICS])
{
    struct tvseg_segments alone = *segments;
    alone.tracks += track;
    const size_t first = 0;
    struct tvseg_score score = {.tracks = &first, .track_count = 1};
    struct tvseg_scoring scoring = {.segments = &alone,
                                    .margin.rows = TVSEG_DEFAULT_MARGIN,
                                    .scores = &score,
                                    .truths = &truth};
    bool labelled = tvseg_scoring_has_truth(&scoring, first);
    if (labelled)
        score_task(&scoring, first, 0);
    for (int metric = 0; metric < TVSEG_METRICS; metric++)
        metrics[metric] = labelled ? score.metrics[metric] : NAN;
}

void tvseg_scoring_free(struct tvseg_scoring *scoring)
{
    free(scoring->scores);
    free(scoring->truths);
    free(scoring->tracks);
}

static bool is_better(const struct tvseg_score *score, const struct tvseg_score *rival,
                      enum tvseg_metric metric)
{
    double gain = score->metrics[metric] - rival->metrics[metric];
    if (gain == 0)
        return score->lambda > rival->lambda;
    return metric == TVSEG_HAUSDORFF ? gain < 0 : gain > 0;
}

void tvseg_scoring_keep_best(struct tvseg_scoring *scoring, enum tvseg_metric metric)
{
    const struct tvseg_segments *segments = scoring->segments;
    size_t *place = tvseg_alloc(segments->series_count, sizeof *place); /* among the kept, plus 1 */
    size_t kept = 0;
    for (size_t i = 0; i < scoring->count; i++) {
        struct tvseg_score score = scoring->scores[i];
        size_t series = scoring->pooled ? 0 : segments->tracks[*score.tracks].series_index;
        bool first = place[series] == 0;
        if (first)
            place[series] = ++kept;
        if (first || is_better(&score, &scoring->scores[place[series] - 1], metric))
            scoring->scores[place[series] - 1] = score;
    }
    scoring->count = kept;
    free(place);
}
