#include "score/score.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "score/changes.h"
#include "score/matching.h"

const char *const tvseg_metric_names[] = {
    "accuracy", "ari", "ami", "rand", "covering", "f1", "precision", "recall", "hausdorff", NULL};

static const struct tvseg_true_series *truth_of(const struct tvseg_scoring *scoring, size_t track)
{
    return &scoring->truth->series[scoring->truth_of_track[track]];
}

bool tvseg_scoring_has_truth(const struct tvseg_scoring *scoring, size_t track)
{
    const struct tvseg_runs *runs = truth_of(scoring, track)->labellings;
    return runs->count > 1 || runs->at->label != TVSEG_NONE;
}

/* A track and one annotator's truth, on the rows that have a label. */
struct comparison {
    struct tvseg_runs truth, found;
};

static struct comparison compare(const struct tvseg_scoring *scoring, size_t track,
                                 size_t annotator)
{
    const struct tvseg_true_series *series = truth_of(scoring, track);
    const struct tvseg_runs *truth = &series->labellings[annotator % series->count];
    struct tvseg_runs found = tvseg_runs_of_track(scoring->segments, track);
    struct comparison comparison = {tvseg_runs_where_labelled(truth, truth),
                                    tvseg_runs_where_labelled(&found, truth)};
    free(found.at);
    return comparison;
}

static void free_comparison(struct comparison *comparison)
{
    free(comparison->truth.at);
    free(comparison->found.at);
}

size_t tvseg_score_annotators(const struct tvseg_scoring *scoring, const struct tvseg_score *score)
{
    size_t most = 0;
    for (size_t i = 0; i < score->track_count; i++) {
        size_t count = truth_of(scoring, score->tracks[i])->count;
        most = count > most ? count : most;
    }
    return most;
}

struct tvseg_contingency tvseg_score_contingency(const struct tvseg_scoring *scoring,
                                                 const struct tvseg_score *score, size_t annotator)
{
    struct tvseg_contingency table = {0};
    for (size_t i = 0; i < score->track_count; i++) {
        struct comparison comparison = compare(scoring, score->tracks[i], annotator);
        tvseg_contingency_add(&table, &comparison.truth, &comparison.found);
        free_comparison(&comparison);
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

static void tally_track(const struct tvseg_scoring *scoring, size_t track, struct tally *tally)
{
    size_t annotators = truth_of(scoring, track)->count;
    struct tvseg_runs *truths = tvseg_alloc(annotators, sizeof *truths);
    struct comparison first = compare(scoring, track, 0);
    const struct tvseg_runs *found = &first.found;
    double covering = 0, recall = 0, marked = 0, hausdorff = 0;
    for (size_t i = 0; i < annotators; i++) {
        truths[i] = i == 0 ? first.truth : truth_of(scoring, track)->labellings[i];
        covering += tvseg_covering(&truths[i], found);
        recall += (double)tvseg_hits(&truths[i], found, scoring->margin) / (double)truths[i].count;
        marked += (double)truths[i].count;
        hausdorff += (double)tvseg_hausdorff(&truths[i], found);
    }
    struct tvseg_runs anyone = tvseg_all_changes(truths, annotators);
    double count = (double)annotators;
    tally->rows += (double)tvseg_runs_rows(found);
    tally->covered += (double)tvseg_runs_rows(found) * (covering / count);
    tally->found += (double)found->count;
    tally->confirmed += (double)tvseg_hits(&anyone, found, scoring->margin);
    tally->marked += marked / count;
    tally->recalled += marked / count * (recall / count);
    tally->hausdorff = fmax(tally->hausdorff, hausdorff / count);
    free(anyone.at);
    free(truths);
    free_comparison(&first);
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

/* Pools have one λ each, unless each series has a single λ of its own. */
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

bool tvseg_score(struct tvseg_scoring *scoring, struct tvseg_error *error)
{
    const struct tvseg_segments *segments = scoring->segments;
    struct tvseg_truth *truth = scoring->truth;
    scoring->truth_of_track = tvseg_alloc(segments->track_count, sizeof(size_t));
    scoring->tracks = tvseg_alloc(segments->track_count, sizeof(size_t));
    scoring->scores = tvseg_alloc(segments->track_count, sizeof *scoring->scores);
    if (!tvseg_segments_match(segments, truth->names, NULL, truth->series_count,
                              scoring->truth_of_track, error))
        return false;
    for (size_t i = 0; i < segments->track_count; i++) {
        if (!tvseg_truth_fit(truth, scoring->truth_of_track[i], segments->tracks[i].rows, error))
            return false;
    }
    group_tracks(scoring);
    tvseg_parallel_for(scoring->count, score_task, scoring);
    return true;
}

void tvseg_scoring_free(struct tvseg_scoring *scoring)
{
    free(scoring->scores);
    free(scoring->truth_of_track);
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
