/* Any bytes as a table.  Reading by rows and loading a frame must agree, and no cell may hold a
 * control character.  The options vary with the input's length. */
#include <math.h>

#include "base/memory.h"
#include "fuzz.h"
#include "table/frame.h"
#include "table/times.h"

struct totals {
    bool is_read;
    size_t rows;
    uint64_t numbers; /* the sum of their bits, which doesn't depend on their order */
};

static void add_number(struct totals *totals, double value)
{
    uint64_t bits = 0;
    REQUIRE(!isinf(value));
    memcpy(&bits, &value, sizeof bits);
    totals->numbers += isnan(value) ? 1 : bits;
}

static struct totals read_rows(struct tvseg_reader *reader, const struct tvseg_error *error)
{
    const struct tvseg_columns *columns = tvseg_reader_columns(reader);
    struct totals totals = {0};
    struct tvseg_writer out = {0};
    for (const struct tvseg_row *row;
         error->status == TVSEG_OK && (row = tvseg_reader_next(reader));) {
        totals.rows++;
        REQUIRE(tvseg_reader_series_name(reader, row->series)[0] != '\0');
        tvseg_reader_copy_row(reader, NULL, &out);
        for (size_t i = 0; i < columns->count; i++) {
            double value = 0;
            for (size_t k = 0; k < row->cells[i].length; k++)
                REQUIRE((unsigned char)row->cells[i].text[k] >= ' ');
            if (columns->at[i].role == TVSEG_ROLE_MEASURED &&
                tvseg_reader_number(reader, i, &value))
                add_number(&totals, value);
        }
    }
    tvseg_writer_free(&out);
    totals.is_read = error->status == TVSEG_OK;
    REQUIRE(!totals.is_read || totals.rows > 0);
    return totals;
}

static void read_times(const struct tvseg_series *series, const char *name)
{
    struct tvseg_stamps stamps = tvseg_times_stamps(series->times, name);
    double *seconds = tvseg_alloc(series->rows, sizeof *seconds);
    tvseg_times_seconds(series->times, &stamps, seconds);
    free(seconds);
}

static struct totals load_frame(struct tvseg_reader *reader, const struct tvseg_error *error)
{
    const struct tvseg_columns *columns = tvseg_reader_columns(reader);
    enum tvseg_load *load = tvseg_alloc(columns->count, sizeof *load);
    for (size_t i = 0; i < columns->count; i++)
        load[i] = columns->at[i].role == TVSEG_ROLE_MEASURED ? TVSEG_LOAD_NUMBERS
                  : i == columns->time                       ? TVSEG_LOAD_TIMES
                                                             : TVSEG_LOAD_CLASSES;
    struct tvseg_frame frame;
    struct totals totals = {.is_read = tvseg_frame_load(reader, load, &frame)};
    require_message(totals.is_read, error);
    for (const struct tvseg_series *series = frame.series;
         totals.is_read && series < frame.series + frame.series_count; series++) {
        totals.rows += series->rows;
        for (size_t i = 0; i < columns->count; i++)
            for (size_t row = 0; row < series->rows && load[i] == TVSEG_LOAD_NUMBERS; row++)
                add_number(&totals, series->values[i][row]);
        if (series->times)
            read_times(series, columns->at[columns->time].name);
    }
    tvseg_frame_free(&frame);
    free(load);
    return totals;
}

static struct totals read_with(struct totals (*read)(struct tvseg_reader *,
                                                     const struct tvseg_error *),
                               const struct tvseg_input *input)
{
    struct tvseg_notes notes = {0};
    struct tvseg_error error = {0};
    struct tvseg_reader *reader = tvseg_reader_open(input, &notes, &error);
    require_message(reader != NULL, &error);
    struct totals totals = reader ? read(reader, &error) : (struct totals){0};
    tvseg_reader_close(reader);
    tvseg_notes_free(&notes);
    return totals;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct tvseg_input OPTIONS[16] = {
        {.header = true},   {.no_header = true}, {.skip = 1},      {.by = "1,2"},
        {.delimiter = " "}, {.delimiter = ":"},  {.decimal = ","}, {.missing = "0,x"},
        {.time = "1"},      {.path_count = 2}};
    const char *path = memfile(data, size);
    struct tvseg_input input = OPTIONS[size % 16];
    input.paths = (const char *[]){path, path};
    input.path_count += input.path_count == 0;
    struct totals by_rows = read_with(read_rows, &input);
    struct totals loaded = read_with(load_frame, &input);
    REQUIRE(by_rows.is_read == loaded.is_read);
    REQUIRE(!loaded.is_read || (by_rows.rows == loaded.rows && by_rows.numbers == loaded.numbers));
    return 0;
}
