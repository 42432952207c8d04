#include "fit/place.h"

#include <strings.h>

/* Names that the next tool would take for the table's own, were a --by column to bear them. */
static const char OWN_NAMES[] = "lambda,row,segment,start,end,length,start_time,end_time,p_value,"
                                "start_low,start_high,response,exposure,n,model,state";

static bool is_carried(const struct tvseg_column *column)
{
    return column->role == TVSEG_ROLE_KEY && strcasecmp(column->name, "series") != 0;
}

void tvseg_place_series_header(const struct tvseg_columns *columns, struct tvseg_writer *out)
{
    tvseg_write_text(out, "series");
    for (size_t column = 0; column < columns->count; column++) {
        const char *name = columns->at[column].name;
        if (is_carried(&columns->at[column]))
            tvseg_write_printf(out, "%s%s",
                               tvseg_cell_among(tvseg_cell_of(name), OWN_NAMES) ? "by_" : "", name);
    }
}

void tvseg_place_series(const struct tvseg_columns *columns, const struct tvseg_series *series,
                        struct tvseg_writer *out)
{
    tvseg_write_text(out, series->name);
    for (size_t column = 0; column < columns->count; column++) {
        if (is_carried(&columns->at[column]))
            tvseg_write_text(out, series->keys[column]);
    }
}

void tvseg_place_segment_header(bool timed, struct tvseg_writer *out)
{
    static const char *const names[] = {"segment", "start",      "end",
                                        "length",  "start_time", "end_time"};
    for (size_t i = 0; i < (timed ? 6 : 4); i++)
        tvseg_write_text(out, names[i]);
}

void tvseg_place_time_header(const struct tvseg_columns *columns, struct tvseg_writer *out)
{
    const char *name = columns->at[columns->time].name;
    tvseg_write_text(out, tvseg_cell_among(tvseg_cell_of(name), OWN_NAMES) ? "time" : name);
}

void tvseg_place_time(const struct tvseg_series *series, size_t row, struct tvseg_writer *out)
{
    struct tvseg_cell time = tvseg_series_time(series, row);
    tvseg_write_cell(out, time.text, time.length);
}

void tvseg_place_segment(const struct tvseg_series *series, bool timed,
                         const struct tvseg_partition *partition, size_t segment,
                         struct tvseg_writer *out)
{
    size_t start = tvseg_partition_start(partition, segment), end = partition->ends[segment];
    tvseg_write_count(out, segment + 1);
    tvseg_write_count(out, start + 1);
    tvseg_write_count(out, end);
    tvseg_write_count(out, end - start);
    if (timed) {
        tvseg_place_time(series, start, out);
        tvseg_place_time(series, end - 1, out);
    }
}
