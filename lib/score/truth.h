/* What is known to be true of some series, read from a table in any of three forms. */
#ifndef TVSEG_SCORE_TRUTH_H
#define TVSEG_SCORE_TRUTH_H

#include "score/runs.h"
#include "table/frame.h"

enum tvseg_truth_form {
    TVSEG_TRUTH_ROWS,     /* a label for each row */
    TVSEG_TRUTH_SEGMENTS, /* start, end and perhaps a label */
    TVSEG_TRUTH_CHANGES,  /* index, perhaps by annotator */
};

/* Only a list of changes can have several annotators, and only the other forms unlabelled rows. */
struct tvseg_true_series {
    struct tvseg_runs *labellings; /* one for each annotator */
    const char **annotators;
    size_t count;
    size_t reach; /* the last row that it speaks of */
    const char *file;
    size_t line; /* where it does so */
    bool fitted;
};

struct tvseg_truth {
    enum tvseg_truth_form form;
    bool has_annotators;
    bool has_labels;           /* if not, each true segment has a label of its own */
    struct tvseg_names labels; /* the names of the runs' labels, if it has them */
    struct tvseg_true_series *series;
    const char **names; /* of the series */
    size_t series_count;

    struct tvseg_reader *reader;
    struct tvseg_names annotators;
    size_t next_label; /* one that no true segment has */
};

/* `label` is the column that the user named, or NULL.  Free the truth either way. */
bool tvseg_truth_read(const struct tvseg_input *input, const char *label, struct tvseg_truth *truth,
                      struct tvseg_notes *notes, struct tvseg_error *error);

/* The truth in a column that was loaded as classes.  The frame must outlive it. */
struct tvseg_truth tvseg_truth_of_frame(const struct tvseg_frame *frame, size_t column);
void tvseg_truth_free(struct tvseg_truth *truth);

/* Fails unless that series has so many rows, or can be given them: a list of changes can, and so
 * can labelled bouts, which leave the rest without a label. */
bool tvseg_truth_fit(struct tvseg_truth *truth, size_t series, size_t rows,
                     struct tvseg_error *error);

#endif
