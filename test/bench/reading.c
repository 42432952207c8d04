/* How fast tables of several shapes are read into memory, on one thread and on all.  Each time is
 * the best of five, from opening a file in memory to having its columns. */
#include <math.h>
#include <time.h>

#include "../unit/support/memfile.h"
#include "../unit/support/random.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "table/frame.h"

enum { RUNS = 5, SERIES = 10000 };

struct shape {
    const char *name, *header;
    size_t rows, numbers_per_row;
    void (*print_row)(struct tvseg_text *text, size_t row);
};

static void one_number(struct tvseg_text *text, size_t row)
{
    (void)row;
    tvseg_text_printf(text, "%.6f\n", random_normal());
}

static void long_number(struct tvseg_text *text, size_t row)
{
    (void)row;
    tvseg_text_printf(text, "%.17g\n", random_normal());
}

static void ten_numbers(struct tvseg_text *text, size_t row)
{
    (void)row;
    for (int i = 0; i < 10; i++)
        tvseg_text_printf(text, "%.6f%c", random_normal(), i < 9 ? '\t' : '\n');
}

static void series_in_runs(struct tvseg_text *text, size_t row)
{
    tvseg_text_printf(text, "s%zu\t%.6f\n", row / 200, random_normal());
}

static void series_in_turns(struct tvseg_text *text, size_t row)
{
    tvseg_text_printf(text, "s%zu\t%.6f\n", row % SERIES, random_normal());
}

static void with_time(struct tvseg_text *text, size_t row)
{
    time_t seconds = (time_t)(1700000000 + row);
    char stamp[32];
    strftime(stamp, sizeof stamp, "%FT%T", gmtime(&seconds));
    tvseg_text_printf(text, "%s\t%.6f\n", stamp, random_normal());
}

static void as_r_on_windows(struct tvseg_text *text, size_t row)
{
    tvseg_text_printf(text, "\"%zu\",%.6f\r\n", row + 1, random_normal());
}

static const struct shape SHAPES[] = {
    {"one column", "y", 2000000, 1, one_number},
    {"17 digits", "y", 1000000, 1, long_number},
    {"ten columns", "a\tb\tc\td\te\tf\tg\th\ti\tj", 100000, 10, ten_numbers},
    {"10,000 series in runs", "series\ty", 2000000, 1, series_in_runs},
    {"10,000 series in turns", "series\ty", 2000000, 1, series_in_turns},
    {"ISO time", "time\ty", 1000000, 1, with_time},
    {"quoted, CRLF", "\"\",\"y\"", 1000000, 1, as_r_on_windows},
    {"100 rows", "y", 100, 1, one_number},
};

static double seconds_to_load(const char *path)
{
    double start = tvseg_seconds();
    struct tvseg_error error = {0};
    struct tvseg_input input = {.paths = &path, .path_count = 1};
    struct tvseg_reader *reader = tvseg_reader_open(&input, NULL, &error);
    if (!reader)
        abort();
    const struct tvseg_columns *columns = tvseg_reader_columns(reader);
    enum tvseg_load *load = tvseg_alloc(columns->count, sizeof *load);
    for (size_t i = 0; i < columns->count; i++)
        if (columns->at[i].role == TVSEG_ROLE_MEASURED || i == columns->time)
            load[i] = i == columns->time ? TVSEG_LOAD_TIMES : TVSEG_LOAD_NUMBERS;
    struct tvseg_frame frame;
    if (!tvseg_frame_load(reader, load, &frame))
        abort();
    double seconds = tvseg_seconds() - start;
    tvseg_frame_free(&frame);
    tvseg_reader_close(reader);
    free(load);
    return seconds;
}

static double nanoseconds_per_number(const struct shape *shape, const char *path, size_t threads)
{
    tvseg_threads_set(threads);
    double best = INFINITY;
    for (int run = 0; run < RUNS; run++)
        best = fmin(best, seconds_to_load(path));
    return 1e9 * best / (double)(shape->rows * shape->numbers_per_row);
}

int main(void)
{
    random_seed(1);
    puts("table\trows\tns_per_number\twith_all_threads");
    for (const struct shape *shape = SHAPES; shape < SHAPES + sizeof SHAPES / sizeof *shape;
         shape++) {
        struct tvseg_text text = {0};
        tvseg_text_printf(&text, "%s\n", shape->header);
        for (size_t row = 0; row < shape->rows; row++)
            shape->print_row(&text, row);
        const char *path = memfile(text.bytes, text.length);
        tvseg_text_free(&text);
        double alone = nanoseconds_per_number(shape, path, 1);
        printf("%s\t%zu\t%.1f\t%.1f\n", shape->name, shape->rows, alone,
               nanoseconds_per_number(shape, path, 0));
    }
    return 0;
}
