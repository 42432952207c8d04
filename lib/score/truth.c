#include "score/truth.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/case.h"
#include "base/memory.h"

/* A double holds every whole number up to 2^53. */
static const double MOST_ROWS = 0x1p53;

/* A true segment, or a change, which has only an end. */
struct entry {
    size_t series, annotator;
    size_t start, end, label;
    const char *file;
    size_t line;
};

struct reading {
    struct tvseg_truth *truth;
    struct tvseg_error *error;
    const struct tvseg_columns *columns;
    size_t label, start, end, annotator; /* columns, or TVSEG_NONE; `index` is an end */
    struct entry *entries;
    size_t count, capacity;
    size_t *last_entry; /* of each series */
    size_t series_capacity;
};

static bool choose_form(struct reading *reading, const char *label)
{
    const struct tvseg_columns *columns = reading->columns;
    struct tvseg_truth *truth = reading->truth;
    reading->label = tvseg_columns_find(columns, "label");
    reading->start = tvseg_columns_find(columns, "start");
    reading->end = tvseg_columns_find(columns, "end");
    reading->annotator = TVSEG_NONE;
    if (label &&
        !tvseg_columns_select_one(columns, label, "--label", &reading->label, reading->error))
        return false;

    if (reading->start != TVSEG_NONE && reading->end != TVSEG_NONE) {
        truth->form = TVSEG_TRUTH_SEGMENTS;
        if (reading->label == TVSEG_NONE)
            reading->label = tvseg_columns_find(columns, "state");
    } else if (reading->label != TVSEG_NONE) {
        truth->form = TVSEG_TRUTH_ROWS;
    } else {
        truth->form = TVSEG_TRUTH_CHANGES;
        reading->end = tvseg_columns_find(columns, "index");
        reading->annotator = tvseg_columns_find(columns, "annotator");
        if (reading->end == TVSEG_NONE)
            return TVSEG_FAIL(reading->error,
                              "%s: no truth here: it takes a column \"label\" (or --label COL), "
                              "\"start\" and \"end\", or \"index\"",
                              columns->file);
    }
    truth->has_labels = reading->label != TVSEG_NONE;
    truth->has_annotators = reading->annotator != TVSEG_NONE;
    return true;
}

/* Where 0 is allowed, a missing value is 0 too: a change before the first row is no change. */
static bool read_row_number(struct reading *reading, const struct tvseg_row *row, size_t column,
                            size_t least, size_t *number)
{
    double value;
    if (!tvseg_reader_number(reading->truth->reader, column, &value))
        return false;
    if (isnan(value))
        value = 0;
    if (value < (double)least || value > MOST_ROWS || value != floor(value))
        return TVSEG_FAIL(reading->error,
                          "%s:%zu: column \"%s\": \"%.*s\" is not a row number from %zu up",
                          row->file, row->line, reading->columns->at[column].name,
                          TVSEG_SHOWN(row->cells[column]), least);
    *number = (size_t)value;
    return true;
}

static size_t word_in(struct tvseg_names *words, const struct tvseg_row *row, size_t column)
{
    return tvseg_names_add(words, row->cells[column].text, row->cells[column].length);
}

static bool read_entry(struct reading *reading, const struct tvseg_row *row, struct entry *entry)
{
    struct tvseg_truth *truth = reading->truth;
    *entry = (struct entry){.series = row->series, .file = row->file, .line = row->line};
    if (truth->has_annotators)
        entry->annotator = word_in(&truth->annotators, row, reading->annotator);
    if (truth->has_labels)
        entry->label = tvseg_reader_is_missing(truth->reader, reading->label)
                           ? TVSEG_NONE
                           : word_in(&truth->labels, row, reading->label);
    if (truth->form == TVSEG_TRUTH_CHANGES)
        return read_row_number(reading, row, reading->end, 0, &entry->end);
    if (truth->form == TVSEG_TRUTH_ROWS) {
        size_t last = reading->last_entry[row->series];
        entry->start = last != TVSEG_NONE ? reading->entries[last].end : 0;
        entry->end = entry->start + 1;
        return true;
    }
    size_t first;
    if (!read_row_number(reading, row, reading->start, 1, &first))
        return false;
    entry->start = first - 1;
    return read_row_number(reading, row, reading->end, first, &entry->end);
}

static bool add_row(struct reading *reading, const struct tvseg_row *row)
{
    struct tvseg_truth *truth = reading->truth;
    reading->last_entry =
        tvseg_grow(reading->last_entry, &reading->series_capacity, row->series + 1, sizeof(size_t));
    if (row->series == truth->series_count)
        reading->last_entry[truth->series_count++] = TVSEG_NONE;
    struct entry entry;
    if (!read_entry(reading, row, &entry))
        return false;
    size_t *last = &reading->last_entry[row->series];
    if (truth->form != TVSEG_TRUTH_ROWS || *last == TVSEG_NONE ||
        reading->entries[*last].label != entry.label) {
        *last = reading->count++;
        reading->entries =
            tvseg_grow(reading->entries, &reading->capacity, reading->count, sizeof entry);
    } else {
        entry.start = reading->entries[*last].start;
    }
    reading->entries[*last] = entry;
    return true;
}

static int compare_entries(const void *left, const void *right)
{
    const struct entry *a = left;
    const struct entry *b = right;
    if (a->series != b->series)
        return a->series < b->series ? -1 : 1;
    if (a->annotator != b->annotator)
        return a->annotator < b->annotator ? -1 : 1;
    if (a->end != b->end)
        return a->end < b->end ? -1 : 1;
    return (a->line > b->line) - (a->line < b->line);
}

static void add_annotator(struct tvseg_true_series *series, const char *name)
{
    series->count++;
    series->labellings = tvseg_resize(series->labellings, series->count, sizeof(struct tvseg_runs));
    series->annotators = tvseg_resize(series->annotators, series->count, sizeof(char *));
    series->labellings[series->count - 1] = (struct tvseg_runs){0};
    series->annotators[series->count - 1] = name;
}

/* Turns the entries into runs. */
static bool gather(struct reading *reading)
{
    struct tvseg_truth *truth = reading->truth;
    if (reading->count > 1)
        qsort(reading->entries, reading->count, sizeof *reading->entries, compare_entries);
    for (size_t i = 0; i < reading->count; i++) {
        const struct entry *entry = &reading->entries[i];
        struct tvseg_true_series *series = &truth->series[entry->series];
        if (series->count == 0 || entry->annotator != entry[-1].annotator)
            add_annotator(series,
                          truth->has_annotators ? truth->annotators.names[entry->annotator] : "");
        struct tvseg_runs *runs = &series->labellings[series->count - 1];
        if (truth->form != TVSEG_TRUTH_CHANGES && entry->start < tvseg_runs_rows(runs))
            return TVSEG_FAIL(reading->error, "%s:%zu: the segment overlaps that on line %zu",
                              entry->file, entry->line, entry[-1].line);
        tvseg_runs_extend(runs, entry->start, TVSEG_NONE);
        tvseg_runs_extend(runs, entry->end, truth->has_labels ? entry->label : truth->next_label++);
        if (entry->end >= series->reach) {
            series->reach = entry->end;
            series->file = entry->file;
            series->line = entry->line;
        }
    }
    return true;
}

static bool read_rows(struct reading *reading)
{
    struct tvseg_truth *truth = reading->truth;
    bool good = true;
    for (const struct tvseg_row *row; good && (row = tvseg_reader_next(truth->reader));)
        good = add_row(reading, row);
    truth->series = tvseg_alloc(truth->series_count, sizeof *truth->series);
    truth->names = tvseg_alloc(truth->series_count, sizeof *truth->names);
    for (size_t i = 0; i < truth->series_count; i++)
        truth->names[i] = tvseg_reader_series_name(truth->reader, i);
    return reading->error->status == TVSEG_OK;
}

bool tvseg_truth_read(const struct tvseg_input *input, const char *label, struct tvseg_truth *truth,
                      struct tvseg_notes *notes, struct tvseg_error *error)
{
    *truth = (struct tvseg_truth){.reader = tvseg_reader_open(input, notes, error)};
    if (!truth->reader)
        return false;
    struct reading reading = {
        .truth = truth, .error = error, .columns = tvseg_reader_columns(truth->reader)};
    bool good = choose_form(&reading, label) && read_rows(&reading) && gather(&reading);
    if (good && truth->has_labels)
        tvseg_note_case_twins(&truth->labels, reading.columns->file,
                              reading.columns->at[reading.label].name, notes);
    free(reading.entries);
    free(reading.last_entry);
    return good;
}

struct tvseg_truth tvseg_truth_of_frame(const struct tvseg_frame *frame, size_t column)
{
    struct tvseg_truth truth = {.form = TVSEG_TRUTH_ROWS,
                                .has_labels = true,
                                .series = tvseg_alloc(frame->series_count, sizeof *truth.series),
                                .names = tvseg_alloc(frame->series_count, sizeof *truth.names),
                                .series_count = frame->series_count};
    const struct tvseg_names *classes = &frame->classes[column];
    for (size_t i = 0; i < classes->count; i++)
        tvseg_names_add(&truth.labels, classes->names[i], strlen(classes->names[i]));
    for (size_t i = 0; i < frame->series_count; i++) {
        const struct tvseg_series *data = &frame->series[i];
        truth.names[i] = data->name;
        truth.series[i] = (struct tvseg_true_series){.reach = data->rows, .file = data->file};
        add_annotator(&truth.series[i], "");
        for (size_t row = 0; row < data->rows; row++) {
            double label = data->values[column][row];
            tvseg_runs_extend(truth.series[i].labellings, row + 1,
                              isnan(label) ? TVSEG_NONE : (size_t)label);
        }
    }
    return truth;
}

void tvseg_truth_free(struct tvseg_truth *truth)
{
    for (size_t i = 0; i < truth->series_count; i++) {
        for (size_t j = 0; j < truth->series[i].count; j++)
            free(truth->series[i].labellings[j].at);
        free(truth->series[i].labellings);
        free(truth->series[i].annotators);
    }
    free(truth->series);
    free(truth->names);
    tvseg_names_free(&truth->labels);
    tvseg_names_free(&truth->annotators);
    if (truth->reader)
        tvseg_reader_close(truth->reader);
    *truth = (struct tvseg_truth){0};
}

bool tvseg_truth_fit(struct tvseg_truth *truth, size_t series, size_t rows,
                     struct tvseg_error *error)
{
    struct tvseg_true_series *at = &truth->series[series];
    /* Labelled bouts need not reach the end. */
    if (truth->form == TVSEG_TRUTH_SEGMENTS && truth->has_labels && !at->fitted &&
        at->reach < rows) {
        tvseg_runs_extend(at->labellings, rows, TVSEG_NONE);
        at->reach = rows;
    }
    if ((truth->form != TVSEG_TRUTH_CHANGES || at->fitted) && at->reach != rows)
        return TVSEG_FAIL(error, "%s:%zu: series \"%s\" has %zu rows here, but %zu in the segments",
                          at->file, at->line, truth->names[series], at->reach, rows);
    if (at->reach > rows)
        return TVSEG_FAIL(error, "%s:%zu: index %zu is beyond series \"%s\", which has %zu rows",
                          at->file, at->line, at->reach, truth->names[series], rows);
    if (at->fitted)
        return true;
    /* An index that names every row is the row number of a data table. */
    if (!truth->has_annotators && truth->form == TVSEG_TRUTH_CHANGES && rows > 2 &&
        at->labellings->count + 1 >= rows)
        return TVSEG_FAIL(error,
                          "%s: \"index\" lists every row, so it is no list of changes; "
                          "name the column of labels with --label",
                          at->file);
    for (size_t i = 0; i < at->count; i++)
        tvseg_runs_extend(&at->labellings[i], rows, truth->next_label++);
    at->reach = rows;
    at->fitted = true;
    return true;
}
