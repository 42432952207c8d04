/* Time columns as seconds, against what strftime and printf wrote: by rows, and as a series. */
#include <math.h>
#include <time.h>

#include "support/check.h"
#include "support/memfile.h"
#include "table/frame.h"
#include "table/times.h"

enum { ROWS = 100, TEXT_BYTES = 64 };

/* 28 December 2023, 22:00, and the same day of 1985. */
static const double RECENT = 1703800800, EARLY = 504655200;

struct column {
    const char *name, *format; /* for strftime; or NULL for a number */
    double first, step;
    double per_second; /* of a number */
};

static void write_table(const struct column *column, struct tvseg_text *text)
{
    size_t (*print)(char *, size_t, const char *, const struct tm *) = strftime;
    tvseg_text_printf(text, "y\t%s\n", column->name);
    for (int row = 0; row < ROWS; row++) {
        double seconds = column->first + row * column->step;
        char cell[TEXT_BYTES];
        if (column->format)
            print(cell, sizeof cell, column->format, gmtime(&(time_t){(time_t)seconds}));
        else
            snprintf(cell, sizeof cell, "%.0f", seconds * column->per_second);
        tvseg_text_printf(text, "%d\t%s\n", row % 7, cell);
    }
}

static void check_seconds(const struct column *column, const double *seconds)
{
    for (int row = 0; row < ROWS; row++) {
        if (!CHECK(fabs(seconds[row] - (column->first + row * column->step)) < 1e-6)) {
            printf("# %s as %s, row %d\n", column->name,
                   column->format ? column->format : "a number", row);
            return;
        }
    }
}

static void read_by_rows(struct tvseg_reader *reader, double *seconds)
{
    struct tvseg_stamps stamps = tvseg_reader_stamps(reader);
    const struct tvseg_row *row = NULL;
    for (int i = 0; i < ROWS && (row = tvseg_reader_next(reader)); i++)
        seconds[i] = tvseg_stamp_seconds(&stamps, row->cells[1], i > 0 ? seconds[i - 1] : NAN);
}

static void read_as_series(struct tvseg_reader *reader, double *seconds)
{
    struct tvseg_frame frame;
    if (CHECK(tvseg_frame_load(reader, (enum tvseg_load[]){TVSEG_LOAD_NUMBERS, TVSEG_LOAD_TIMES},
                               &frame))) {
        const struct tvseg_times *times = frame.series->times;
        struct tvseg_stamps stamps = tvseg_times_stamps(times, frame.columns->at[1].name);
        tvseg_times_seconds(times, &stamps, seconds);
    }
    tvseg_frame_free(&frame);
}

static void each_form_is_found_and_read(void)
{
    const double hour = 3600, day = 24 * hour;
    const struct column columns[] = {
        {"when", "%Y%m%d%H%M%S", RECENT, 61, 0},
        {"when", "%Y%m%d%H%M", EARLY, 600, 0},
        {"when", "%Y%m%d%H", RECENT, hour, 0},
        {"when", "%Y%m%d", RECENT + 2 * hour, day, 0},
        {"when", "%y%m%d%H%M%S", RECENT, hour, 0},
        {"date", "%Y%j", RECENT + 2 * hour, day, 0},
        {"when", "%y/%m/%d %T", RECENT, hour, 0},
        {"when", "%y-%m-%d", RECENT + 2 * hour, day, 0},
        {"when", "%d/%m/%y %R", RECENT, hour, 0},
        {"when", "%m/%d/%y %R", RECENT, hour, 0},
        {"when", "%G-W%V", RECENT + 2 * hour + 3 * day, 7 * day, 0},
        {"when", "%T", 22 * hour, hour, 0},
        {"when", "%I:%M:%S %p", 22 * hour, hour, 0},
        {"when", NULL, EARLY, 60, 1},
        {"when", NULL, EARLY, 0.5, 1e3},
        {"when", NULL, -EARLY, day, 1},
        {"time", NULL, RECENT, 0.25, 1e9},
        {"time_ms", NULL, 5e5, 0.25, 1e3},
        {"Time (min)", NULL, 0, 120, 1 / 60.0},
    };
    for (size_t i = 0; i < 2 * sizeof columns / sizeof *columns; i++) {
        struct tvseg_text text = {0};
        write_table(&columns[i / 2], &text);
        const char *path = memfile(text.bytes, text.length);
        struct tvseg_input input = {.paths = &path, .path_count = 1, .time = "2"};
        struct tvseg_error error = {0};
        struct tvseg_reader *reader = tvseg_reader_open(&input, NULL, &error);
        double seconds[ROWS] = {0};
        if (CHECK(reader))
            (i % 2 ? read_as_series : read_by_rows)(reader, seconds);
        check_seconds(&columns[i / 2], seconds);
        tvseg_reader_close(reader);
        tvseg_text_free(&text);
    }
}

static void yearly_dates_are_not_days(void)
{
    const struct tvseg_cell cells[] = {tvseg_cell_of("01/01/21"), tvseg_cell_of("01/01/22")};
    struct tvseg_stamps stamps =
        tvseg_stamps_find(cells, 2, tvseg_cell_of("date"), &(struct tvseg_notation){0});
    CHECK(tvseg_stamp_seconds(&stamps, cells[1], NAN) -
              tvseg_stamp_seconds(&stamps, cells[0], NAN) ==
          365.0 * TVSEG_DAY);
}

int main(void)
{
    RUN(each_form_is_found_and_read);
    RUN(yearly_dates_are_not_days);
    return check_done();
}
