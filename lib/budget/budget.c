/* Reads the segments, and the data if there is any. */
#include "budget/budget.h"

#include <stdlib.h>

#include "fit/angles.h"

static bool holds_segments(struct tvseg_reader *reader)
{
    const struct tvseg_columns *columns = tvseg_reader_columns(reader);
    return tvseg_columns_find(columns, "start") != TVSEG_NONE &&
           tvseg_columns_find(columns, "end") != TVSEG_NONE;
}

/* Either input may be the one that has the times, so neither is asked for them yet. */
static struct tvseg_reader *open_untimed(const struct tvseg_budget *budget,
                                         struct tvseg_input input)
{
    input.timed = NULL;
    return tvseg_reader_open(&input, budget->notes, budget->error);
}

/* Opens the data, and reads the table, which is the operands themselves if they are segments. */
static bool open_inputs(struct tvseg_budget *budget)
{
    const struct tvseg_budget_request *request = budget->request;
    if (request->data->path_count > 0) {
        struct tvseg_reader *reader = open_untimed(budget, *request->data);
        if (!reader || (request->table->path_count == 0 && holds_segments(reader)))
            return tvseg_bouts_take(reader, &budget->segments, budget->error);
        budget->reader = reader;
        if (!tvseg_segments_apart(request->data, request->table, budget->error))
            return false;
    }
    return tvseg_bouts_take(open_untimed(budget, *request->table), &budget->segments,
                            budget->error);
}

/* On a path, each λ was clustered apart, so its states are its own.  If each series has just one λ,
 * all share their states. */
static void number_clusterings(struct tvseg_budget *budget)
{
    const struct tvseg_segments *segments = &budget->segments;
    budget->clusterings = tvseg_pool_alloc(&budget->pool, segments->track_count, sizeof(size_t));
    struct tvseg_names lambdas = {0};
    for (size_t i = 0; segments->track_count > segments->series_count && i < segments->track_count;
         i++) {
        char *lambda = tvseg_string("%a", segments->tracks[i].lambda);
        budget->clusterings[i] = tvseg_names_add(&lambdas, lambda, strlen(lambda));
        free(lambda);
    }
    tvseg_names_free(&lambdas);
}

static bool choose_columns(struct tvseg_budget *budget)
{
    const struct tvseg_columns *columns = tvseg_reader_columns(budget->reader);
    if (budget->request->transitions)
        return true;
    if (budget->request->columns)
        return tvseg_columns_select(columns, budget->request->columns, "-y", &budget->columns,
                                    budget->error);
    return tvseg_columns_count_measured(columns) == 0 ||
           tvseg_columns_measured(columns, &budget->columns, budget->notes, budget->error);
}

static bool load_data(struct tvseg_budget *budget)
{
    const struct tvseg_columns *columns = tvseg_reader_columns(budget->reader);
    if (!choose_columns(budget))
        return false;
    enum tvseg_load *load = tvseg_pool_alloc(&budget->pool, columns->count, sizeof *load);
    budget->observed = tvseg_segments_responses(&budget->segments, columns);
    tvseg_pool_adopt(&budget->pool, budget->observed.at);
    for (size_t i = 0; i < budget->observed.count; i++) {
        size_t column = budget->observed.at[i];
        load[column] = columns->at[column].numeric ? TVSEG_LOAD_NUMBERS : TVSEG_LOAD_CLASSES;
    }
    for (size_t i = 0; i < budget->columns.count; i++)
        load[budget->columns.at[i]] = TVSEG_LOAD_NUMBERS;
    if (columns->time != TVSEG_NONE && load[columns->time] != TVSEG_LOAD_NOTHING)
        return TVSEG_MISUSE(budget->error,
                            "column \"%s\" is the time; name another with -t, or -t none",
                            columns->at[columns->time].name);
    if (columns->time != TVSEG_NONE && budget->request->data->rate == 0)
        load[columns->time] = TVSEG_LOAD_TIMES;
    budget->series = tvseg_pool_alloc(&budget->pool, budget->segments.track_count, sizeof(size_t));
    return tvseg_frame_load(budget->reader, load, &budget->frame) &&
           tvseg_segments_match_frame(&budget->segments, &budget->frame, budget->series,
                                      budget->error);
}

static bool read_circles(struct tvseg_budget *budget)
{
    budget->circles =
        tvseg_pool_alloc(&budget->pool, budget->columns.count, sizeof *budget->circles);
    for (size_t i = 0; i < budget->columns.count; i++) {
        if (!tvseg_angles_read(&budget->segments,
                               budget->frame.columns->at[budget->columns.at[i]].name,
                               &budget->circles[i], budget->error))
            return false;
    }
    return true;
}

/* Settles how missing rows are known: by the data's fitted columns if it has them, else by the
 * table's count `n`, else by the columns that are summed. */
static bool read_complete(struct tvseg_budget *budget)
{
    const struct tvseg_segments *segments = &budget->segments;
    size_t column = tvseg_segments_column(segments, "n", "");
    if (budget->observed.count > 0)
        return true;
    if (column == TVSEG_NONE) {
        budget->observed = budget->columns;
        return true;
    }
    double *complete = budget->complete = tvseg_pool_doubles(&budget->pool, segments->count);
    if (!tvseg_segments_numbers(segments, column, complete, budget->error))
        return false;
    for (size_t i = 0; i < segments->count; i++) {
        size_t rows = segments->at[i].end - segments->at[i].start;
        if (!(complete[i] >= 0 && complete[i] <= (double)rows))
            return tvseg_segments_fail(
                segments, i, budget->error,
                "column \"n\": \"%.40s\" is not a count from 0 to the segment's %zu rows",
                tvseg_segments_text(segments, i, column), rows);
    }
    return true;
}

static bool has_time(const struct tvseg_budget *budget)
{
    const struct tvseg_input *data = budget->request->data;
    if (data->rate > 0 || (budget->reader && budget->frame.columns->time != TVSEG_NONE))
        return true;
    return !(data->time && strcmp(data->time, "none") == 0) &&
           tvseg_segments_column(&budget->segments, "start_time", "") != TVSEG_NONE &&
           tvseg_segments_column(&budget->segments, "end_time", "") != TVSEG_NONE;
}

bool tvseg_budget_read(struct tvseg_budget *budget)
{
    if (!open_inputs(budget))
        return false;
    if (!budget->segments.has_state)
        return TVSEG_FAIL(budget->error,
                          "%s: no column \"state\": pass the segments through tvseg-cluster",
                          budget->segments.file);
    number_clusterings(budget);
    if ((budget->reader && !(load_data(budget) && read_circles(budget))) || !read_complete(budget))
        return false;
    budget->timed = has_time(budget);
    const char *timed = budget->request->data->timed;
    return budget->timed || !timed ||
           TVSEG_MISUSE(budget->error, "--%s: a duration needs a time column, or --rate HZ", timed);
}

void tvseg_budget_free(struct tvseg_budget *budget)
{
    free(budget->visits);
    free(budget->sums);
    free(budget->columns.at);
    tvseg_pool_free(&budget->pool);
    tvseg_frame_free(&budget->frame);
    if (budget->reader)
        tvseg_reader_close(budget->reader);
    tvseg_segments_free(&budget->segments);
}
