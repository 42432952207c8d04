#include "fit/table.h"

#include "base/size.h"
#include "fit/angles.h"
#include "fit/fitted.h"
#include "fit/place.h"
#include "fit/summary.h"
#include "search/partitions.h"
#include "table/ordered.h"
#include "table/segments.h"

/* Threads take parts of the table: so many lines, or segments that cover so many rows. */
enum { LINES_IN_PART = 1024, ROWS_IN_PART = 1 << 16, PARTS_HELD = 32 };

struct table {
    const struct tvseg_sample *sample;
    const struct tvseg_fit *fit;
    size_t lines, lines_in_part;
};

static bool is_timed(const struct tvseg_terms *terms)
{
    size_t time = terms->frame->columns->time;
    return time != TVSEG_NONE && terms->load[time] == TVSEG_LOAD_TIMES;
}

static struct tvseg_summary summary_of(const struct tvseg_terms *terms, const double **values)
{
    return (struct tvseg_summary){.names = terms->response_names,
                                  .circles = terms->response_circles,
                                  .values = values,
                                  .count = terms->has_classes ? 0 : terms->responses.count};
}

/* A numeric regressor has moments of its own, unless it lags a response and so has that one's. */
static bool has_moments(const struct tvseg_terms *terms, const struct tvseg_regressor *regressor)
{
    return regressor->column != TVSEG_NONE && regressor->part == TVSEG_NONE &&
           !tvseg_terms_is_response_lag(terms, &terms->frame->columns->at[regressor->column]);
}

/* A column's circle, unless it lags another and so has that one's. */
static struct tvseg_circle own_circle(const struct tvseg_terms *terms, size_t column)
{
    const struct tvseg_column *at = &terms->frame->columns->at[column];
    bool inherited = at->role == TVSEG_ROLE_LAG && at->source != TVSEG_NONE &&
                     tvseg_is_angle(terms->circles[at->source]);
    return inherited ? (struct tvseg_circle){0} : terms->circles[column];
}

static void write_segment_header(const struct tvseg_request *request,
                                 const struct tvseg_terms *terms, struct tvseg_writer *out)
{
    struct tvseg_summary summary = summary_of(terms, NULL);
    tvseg_place_segment_header(is_timed(terms), out);
    tvseg_summary_moments_header(&summary, out);
    tvseg_fitted_header(request, terms, out);
    tvseg_summary_rmssd_header(&summary, out);
    for (size_t i = 0; i < terms->regressor_count; i++) {
        if (has_moments(terms, &terms->regressors[i]))
            tvseg_summary_regressor_header(terms->regressors[i].name, out);
    }
    if (request->evidence)
        tvseg_fitted_evidence_header(terms, out);
    for (size_t column = 0; column < terms->frame->columns->count; column++)
        tvseg_angles_header(terms->frame->columns->at[column].name, own_circle(terms, column), out);
    if (terms->has_classes)
        tvseg_write_text(out, "response");
    if (request->exposure)
        tvseg_write_text(out, "exposure");
    tvseg_write_text(out, "n");
    tvseg_write_text(out, "model");
    if (terms->open_form)
        tvseg_summary_shape_header(&summary, out);
}

void tvseg_fit_table_header(const struct tvseg_request *request, const struct tvseg_terms *terms,
                            struct tvseg_writer *out)
{
    tvseg_place_series_header(terms->frame->columns, out);
    if (tvseg_request_has_path(request))
        tvseg_write_text(out, "lambda");
    if (request->rows) {
        tvseg_write_text(out, "row");
        tvseg_write_text(out, "segment");
        tvseg_fitted_header(request, terms, out);
        if (is_timed(terms))
            tvseg_place_time_header(terms->frame->columns, out);
    } else {
        write_segment_header(request, terms, out);
    }
    tvseg_write_end_row(out);
}

static void begin_line(const struct table *table, struct tvseg_writer *out)
{
    tvseg_place_series(table->sample->terms->frame->columns, table->sample->series, out);
    if (tvseg_request_has_path(table->sample->request))
        tvseg_write_number(out, table->fit->lambda);
}

static void write_segment(const struct table *table, struct tvseg_parameters *parameters,
                          size_t segment, struct tvseg_writer *out)
{
    const struct tvseg_sample *sample = table->sample;
    const struct tvseg_request *request = sample->request;
    const struct tvseg_terms *terms = sample->terms;
    const struct tvseg_column *columns = terms->frame->columns->at;
    const struct tvseg_partition *partition = &table->fit->solution.partition;
    size_t start = tvseg_partition_start(partition, segment), end = partition->ends[segment];
    struct tvseg_summary summary = summary_of(terms, sample->responses);
    tvseg_parameters_of_segment(parameters, segment);

    begin_line(table, out);
    tvseg_place_segment(sample->series, is_timed(terms), partition, segment, out);
    tvseg_summary_moments(&summary, start, end, out);
    tvseg_fitted_write(parameters, out);
    tvseg_summary_rmssd(&summary, start, end, out);
    for (size_t i = 0; i < terms->regressor_count; i++) {
        const struct tvseg_regressor *regressor = &terms->regressors[i];
        if (has_moments(terms, regressor))
            tvseg_summary_regressor(sample->series->values[regressor->column], start, end, out);
    }
    if (request->evidence)
        tvseg_fitted_evidence(parameters, segment, out);
    for (size_t column = 0; column < terms->frame->columns->count; column++)
        tvseg_angles_write(own_circle(terms, column), out);
    if (terms->has_classes)
        tvseg_write_text(out, columns[terms->responses.at[0]].name);
    if (request->exposure)
        tvseg_write_text(out, columns[terms->exposure].name);
    tvseg_write_count(out, tvseg_sample_present(sample, start, end));
    bool by_shape = table->fit->form.shape;
    tvseg_write_text(out, by_shape ? TVSEG_SHAPE_MODEL : request->problem.family->name);
    if (terms->open_form)
        tvseg_summary_shape(&summary, start, by_shape ? end : start, out);
    tvseg_write_end_row(out);
}

static void write_rows(const struct table *table, struct tvseg_parameters *parameters, size_t start,
                       size_t end, struct tvseg_writer *out)
{
    const struct tvseg_partition *partition = &table->fit->solution.partition;
    for (size_t row = start, segment = tvseg_partition_find(partition, start); row < end;
         segment++) {
        tvseg_parameters_of_segment(parameters, segment);
        for (; row < end && row < partition->ends[segment]; row++) {
            tvseg_parameters_of_row(parameters, row);
            begin_line(table, out);
            tvseg_write_count(out, row + 1);
            tvseg_write_count(out, segment + 1);
            tvseg_fitted_write(parameters, out);
            if (is_timed(table->sample->terms))
                tvseg_place_time(table->sample->series, row, out);
            tvseg_write_end_row(out);
        }
    }
}

static void write_part(void *context, size_t part, struct tvseg_writer *out)
{
    const struct table *table = context;
    size_t first = part * table->lines_in_part, last = first + table->lines_in_part;
    last = tvseg_fewer(last, table->lines);
    struct tvseg_parameters parameters;
    tvseg_parameters_open(&parameters, table->sample, table->fit);
    if (table->sample->request->rows) {
        write_rows(table, &parameters, first, last, out);
    } else {
        for (size_t segment = first; segment < last; segment++)
            write_segment(table, &parameters, segment, out);
    }
    tvseg_parameters_close(&parameters);
}

void tvseg_fit_table_write(const struct tvseg_sample *sample, const struct tvseg_fit *fit,
                           struct tvseg_writer *out)
{
    size_t rows = sample->design.rows, segments = fit->solution.partition.count;
    struct table table = {sample, fit, segments, 1 + ROWS_IN_PART * segments / rows};
    if (table.lines_in_part > LINES_IN_PART)
        table.lines_in_part = LINES_IN_PART;
    /* Each part of the rows refits the segment that it starts in, so there are few. */
    if (sample->request->rows)
        table = (struct table){sample, fit, rows, LINES_IN_PART + rows / (8 * (size_t)PARTS_HELD)};
    size_t parts = tvseg_parts(table.lines, table.lines_in_part);
    tvseg_write_ordered(out, parts, PARTS_HELD, write_part, &table);
}
