#include "score/report.h"

#include <stdlib.h>

#include "base/memory.h"
#include "score/matching.h"

static void write_key_header(const struct tvseg_scoring *scoring, struct tvseg_writer *out)
{
    tvseg_write_text(out, "series");
    if (scoring->segments->has_lambda)
        tvseg_write_text(out, "lambda");
}

static void write_key(const struct tvseg_scoring *scoring, const struct tvseg_score *score,
                      struct tvseg_writer *out)
{
    tvseg_write_text(out, score->series);
    if (scoring->segments->has_lambda)
        tvseg_write_exact(out, score->lambda);
}

void tvseg_write_scores(const struct tvseg_scoring *scoring, struct tvseg_writer *out)
{
    write_key_header(scoring, out);
    for (int metric = 0; metric < TVSEG_METRICS; metric++)
        tvseg_write_text(out, tvseg_metric_names[metric]);
    tvseg_write_end_row(out);
    for (size_t i = 0; i < scoring->count; i++) {
        write_key(scoring, &scoring->scores[i], out);
        for (int metric = 0; metric < TVSEG_METRICS; metric++)
            tvseg_write_number(out, scoring->scores[i].metrics[metric]);
        tvseg_write_end_row(out);
    }
}

/* A side that has no names for its classes has them numbered from 1. */
static void write_cells(const struct tvseg_scoring *scoring, const struct tvseg_score *score,
                        size_t annotator, struct tvseg_writer *out)
{
    const struct tvseg_truth *truth = scoring->truth;
    const struct tvseg_segments *segments = scoring->segments;
    const struct tvseg_true_series *series = scoring->truths[*score->tracks];
    struct tvseg_contingency table = tvseg_score_contingency(scoring, score, annotator);
    bool *matched = tvseg_alloc(table.count, sizeof *matched);
    tvseg_best_matching(&table, matched);
    for (size_t i = 0; i < table.count; i++) {
        const struct tvseg_shared_rows *cell = &table.cells[i];
        write_key(scoring, score, out);
        if (truth->has_annotators && scoring->pooled)
            tvseg_write_count(out, annotator + 1);
        else if (truth->has_annotators)
            tvseg_write_text(out, series->annotators[annotator]);
        if (truth->has_labels)
            tvseg_write_text(out, truth->labels.names[cell->label[TVSEG_TRUE]]);
        else
            tvseg_write_count(out, cell->index[TVSEG_TRUE] + 1);
        size_t state = cell->label[TVSEG_FOUND] != TVSEG_NONE ? cell->label[TVSEG_FOUND] : 0;
        bool named = segments->name_column != TVSEG_NONE;
        if (named && state > 0)
            tvseg_write_count(out, state);
        else if (segments->has_state)
            tvseg_write_text(out, segments->state_names[state]);
        else
            tvseg_write_count(out, cell->index[TVSEG_FOUND] + 1);
        tvseg_write_count(out, cell->rows);
        tvseg_write_count(out, matched[i]);
        if (named)
            tvseg_write_text(out, segments->state_names[state]);
        tvseg_write_end_row(out);
    }
    free(matched);
    tvseg_contingency_free(&table);
}

void tvseg_write_confusion(const struct tvseg_scoring *scoring, struct tvseg_writer *out)
{
    write_key_header(scoring, out);
    if (scoring->truth->has_annotators)
        tvseg_write_text(out, "annotator");
    tvseg_write_text(out, "label");
    tvseg_write_text(out, "state");
    tvseg_write_text(out, "rows");
    tvseg_write_text(out, "matched");
    if (scoring->segments->name_column != TVSEG_NONE)
        tvseg_write_text(out, "name");
    tvseg_write_end_row(out);
    for (size_t i = 0; i < scoring->count; i++) {
        size_t annotators = tvseg_score_annotators(scoring, &scoring->scores[i]);
        for (size_t annotator = 0; annotator < annotators; annotator++)
            write_cells(scoring, &scoring->scores[i], annotator, out);
    }
}

static void write_track(const struct tvseg_segments *segments, const struct tvseg_track *track,
                        struct tvseg_writer *out)
{
    for (size_t i = track->first; i < track->first + track->count; i++) {
        for (size_t column = 0; column < segments->columns->count; column++)
            tvseg_write_text(out, tvseg_segments_text(segments, i, column));
        tvseg_write_end_row(out);
    }
}

void tvseg_write_scored_segments(const struct tvseg_scoring *scoring, struct tvseg_writer *out)
{
    const struct tvseg_segments *segments = scoring->segments;
    for (size_t column = 0; column < segments->columns->count; column++)
        tvseg_write_text(out, segments->columns->at[column].name);
    tvseg_write_end_row(out);
    for (size_t i = 0; i < scoring->count; i++) {
        for (size_t j = 0; j < scoring->scores[i].track_count; j++)
            write_track(segments, &segments->tracks[scoring->scores[i].tracks[j]], out);
    }
}
