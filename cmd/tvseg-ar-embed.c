/* Adds columns that hold the values of earlier rows. */
#include <stdlib.h>

#include "base/memory.h"
#include "cli/tool.h"
#include "table/filter.h"
#include "table/plain.h"

struct settings {
    const char *columns, *lags;
    size_t order;
    bool words;
};

struct embedder {
    struct tvseg_filter filter;
    size_t *lags; /* rising */
    size_t lag_count;
    size_t *starts; /* in the output buffer, of each cell of the row and of the next one */
    bool takes_words;
};

/* Reads N or N-M, and marks those lags; returns what follows, or NULL. */
static const char *mark_range(const char *at, bool *wanted)
{
    char *end = NULL;
    unsigned long first = tvseg_is_digit(*at) ? strtoul(at, &end, 10) : 0;
    unsigned long last = first;
    if (first > 0 && end[0] == '-' && tvseg_is_digit(end[1]))
        last = strtoul(end + 1, &end, 10);
    if (first == 0 || last < first || last > TVSEG_LONGEST_LAG)
        return NULL;
    memset(wanted + first, true, last - first + 1);
    return end;
}

static bool read_lags(const struct settings *settings, struct embedder *embedder,
                      struct tvseg_error *error)
{
    if (settings->lags && settings->order > 0)
        return TVSEG_MISUSE(error, "-p and --lags exclude each other; write --lags 1-%zu,%s",
                            settings->order, settings->lags);
    size_t longest = settings->lags ? TVSEG_LONGEST_LAG : settings->order > 0 ? settings->order : 1;
    bool *wanted = tvseg_alloc(longest + 1, sizeof *wanted);
    const char *at = settings->lags ? mark_range(settings->lags, wanted) : "";
    while (at && *at == ',')
        at = mark_range(at + 1, wanted);
    size_t capacity = 0;
    for (size_t lag = 1; lag <= longest; lag++) {
        if (settings->lags && !wanted[lag])
            continue;
        embedder->lags = tvseg_grow(embedder->lags, &capacity, embedder->lag_count + 1, sizeof lag);
        embedder->lags[embedder->lag_count++] = lag;
    }
    free(wanted);
    return (at && *at == '\0') ||
           TVSEG_MISUSE(error, "--lags takes numbers from 1 to %d, as in 1-3,24, not \"%s\"",
                        TVSEG_LONGEST_LAG, settings->lags);
}

static bool check_columns(const struct embedder *embedder, struct tvseg_error *error)
{
    const struct tvseg_filter *filter = &embedder->filter;
    const struct tvseg_columns *columns = filter->columns;
    size_t width = columns->count + filter->chosen.count * embedder->lag_count;
    if (width >= TVSEG_MOST_COLUMNS)
        return TVSEG_MISUSE(
            error, "%zu columns would pass the limit of %d; choose fewer with -c or --lags", width,
            TVSEG_MOST_COLUMNS);
    for (const struct tvseg_column *old = columns->at; old < columns->at + columns->count; old++) {
        bool lags_chosen = old->source != TVSEG_NONE && filter->is_chosen[old->source];
        for (size_t k = 0; lags_chosen && k < embedder->lag_count; k++)
            if (old->lag == embedder->lags[k])
                return TVSEG_FAIL(error, "%s already has a column \"%s\"", columns->file,
                                  old->name);
    }
    return true;
}

static void write_header(const struct embedder *embedder)
{
    const struct tvseg_filter *filter = &embedder->filter;
    tvseg_reader_copy_header(filter->reader, NULL, filter->out);
    for (size_t i = 0; i < filter->chosen.count; i++)
        for (size_t k = 0; k < embedder->lag_count; k++)
            tvseg_write_printf(filter->out, "%s_lag%zu",
                               filter->columns->at[filter->chosen.at[i]].name, embedder->lags[k]);
    tvseg_filter_end_header(filter);
}

/* Values are kept as they were written, so they lose no digit, and words need no other path. */
static void write_lags(const struct embedder *embedder, size_t item)
{
    static const char MISSING[TVSEG_TEXT_PADDING] = "NaN";
    const struct tvseg_filter *filter = &embedder->filter;
    for (size_t k = 0; k < embedder->lag_count; k++) {
        size_t lag = embedder->lags[k];
        const struct tvseg_text *past =
            tvseg_filter_has_past(filter, lag) ? tvseg_filter_slot(filter, lag) : NULL;
        tvseg_write_padded(filter->out,
                           past && past[item].length > 0
                               ? (struct tvseg_cell){past[item].bytes, past[item].length}
                               : tvseg_cell_of(MISSING));
    }
}

static bool write_row(struct embedder *embedder)
{
    const struct tvseg_filter *filter = &embedder->filter;
    struct tvseg_text *now = tvseg_filter_slot(filter, 0);
    struct tvseg_text *written = &filter->out->buffer;
    for (size_t column = 0; column < filter->columns->count; column++) {
        embedder->starts[column] = written->length + (column > 0);
        tvseg_reader_copy_cell(filter->reader, column, filter->out);
    }
    embedder->starts[filter->columns->count] = written->length + 1;
    for (size_t i = 0; i < filter->chosen.count; i++) {
        size_t column = filter->chosen.at[i];
        if (filter->columns->at[column].numeric && !embedder->takes_words &&
            !tvseg_reader_check_number(filter->reader, column))
            return false;
        write_lags(embedder, i);
        size_t start = embedder->starts[column];
        struct tvseg_cell cell = {written->bytes + start, embedder->starts[column + 1] - 1 - start};
        now[i].length = 0;
        tvseg_copy_padded(tvseg_reserve_padded(&now[i], cell.length), cell);
        now[i].length = cell.length;
    }
    tvseg_filter_end_row(filter);
    return true;
}

static void release_text(void *text)
{
    tvseg_text_free(text);
}

static bool run(struct tvseg_job *job, void *context)
{
    const struct settings *settings = context;
    tvseg_job_unused(job, "digits", "on values that are copied");
    struct embedder embedder = {.takes_words = settings->words};
    struct tvseg_filter *filter = &embedder.filter;
    if (read_lags(settings, &embedder, &job->error) &&
        tvseg_filter_open(filter, job->input, settings->columns, job->out, &job->notes,
                          &job->error) &&
        check_columns(&embedder, &job->error)) {
        write_header(&embedder);
        tvseg_filter_remember(filter, embedder.lags[embedder.lag_count - 1],
                              sizeof(struct tvseg_text));
        filter->release = release_text;
        embedder.starts = tvseg_alloc(filter->columns->count + 1, sizeof *embedder.starts);
        while (tvseg_filter_next(filter) && write_row(&embedder))
            continue;
    }
    tvseg_filter_close(filter);
    free(embedder.lags);
    free(embedder.starts);
    return job->error.status == TVSEG_OK;
}

int main(int argc, char **argv)
{
    struct settings settings = {0};
    const struct tvseg_option options[] = {
        {'c', "columns", "COLS", "columns to lag (default: the measured ones)",
         .text = &settings.columns},
        {'p', "order", "P", "add lags 1 to P (default: 1)", .count = &settings.order, .least = 1,
         .most = TVSEG_LONGEST_LAG},
        {0, "lags", "LIST", "add just these lags, such as 1-3,24", .text = &settings.lags},
        {0, "words", NULL, "allow words in a column of numeric codes", .flag = &settings.words},
        {0},
    };
    const struct tvseg_tool tool = {
        .name = "tvseg-ar-embed",
        .operands = "[file ...]",
        .summary = "Add columns that hold the values of earlier rows.",
        .example = "tvseg-ar-embed -p 2 motion1.tsv | tvseg-fit",
        .options = options,
        .reads_rows = true,
        .run = run,
    };
    return tvseg_main(&tool, &settings, argc, argv);
}
