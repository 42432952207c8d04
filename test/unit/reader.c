/* The reader on random tables: against libcsv with strtod, and against what the writer wrote. */
#include <csv.h>
#include <math.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "support/check.h"
#include "support/memfile.h"
#include "support/random.h"
#include "table/format.h"
#include "table/frame.h"

enum { KEY, TIME, VALUE, WORD, WIDTH };

/* Enough for several passages on each thread. */
enum { MANY_ROWS = 40000 };

struct table {
    const char *path;
    struct tvseg_error error;
    struct tvseg_reader *reader;
    struct tvseg_frame frame;
};

static bool open_table(struct table *table, const struct tvseg_text *text)
{
    *table = (struct table){.path = memfile(text->bytes, text->length)};
    struct tvseg_input input = {.paths = &table->path, .path_count = 1};
    table->reader = tvseg_reader_open(&input, NULL, &table->error);
    return CHECK(table->reader) && CHECK(tvseg_reader_columns(table->reader)->count == WIDTH);
}

static bool load_table(struct table *table)
{
    const enum tvseg_load load[WIDTH] = {
        [TIME] = TVSEG_LOAD_TIMES, [VALUE] = TVSEG_LOAD_NUMBERS, [WORD] = TVSEG_LOAD_CLASSES};
    return tvseg_frame_load(table->reader, load, &table->frame);
}

static void close_table(struct table *table)
{
    tvseg_frame_free(&table->frame);
    tvseg_reader_close(table->reader);
}

/* Mostly letters, now and then with what needs quotes or escapes, but not at its ends. */
static void draw_word(struct tvseg_text *word)
{
    static const char *const PIECES[] = {"a",  "b",  " ",  ",", ";",    "|",
                                         "\"", "\n", "\t", "é", "\033", "\\"};
    word->length = 0;
    tvseg_text_printf(word, "w");
    for (size_t count = random_below(4); count > 0; count--)
        tvseg_text_printf(word, "%s", PIECES[random_below(random_below(8) ? 4 : 12)]);
    tvseg_text_printf(word, "z");
}

static void append_cell(struct tvseg_text *text, const struct tvseg_text *cell, char delimiter)
{
    bool needs_quotes = strpbrk(cell->bytes, "\"\n") || strchr(cell->bytes, delimiter);
    tvseg_text_append(text, " ", random_below(20) == 0);
    if (needs_quotes || random_below(10) == 0) {
        size_t room = 2 * cell->length + 2;
        text->length += csv_write(tvseg_text_reserve(text, room), room, cell->bytes, cell->length);
    } else {
        tvseg_text_append(text, cell->bytes, cell->length);
    }
    tvseg_text_append(text, " ", random_below(20) == 0);
}

/* The series come in runs at first, and then take turns. */
static struct tvseg_text draw_table(size_t rows, char delimiter, const char *line_end)
{
    struct tvseg_text text = {0};
    struct tvseg_text cell = {0};
    tvseg_text_printf(&text, "series%ctime%cy%cword%s", delimiter, delimiter, delimiter, line_end);
    for (size_t row = 0; row < rows; row++) {
        tvseg_text_printf(&text, "s%zu%c%zu%c", row < rows / 2 ? row / 500 : random_below(60),
                          delimiter, row, delimiter);
        cell.length = 0;
        tvseg_text_printf(&cell, "%.*g", 4 + (int)random_below(14), 0.01 * random_normal());
        append_cell(&text, &cell, delimiter);
        tvseg_text_append(&text, &delimiter, 1);
        draw_word(&cell);
        append_cell(&text, &cell, delimiter);
        tvseg_text_printf(&text, "%s", line_end);
    }
    tvseg_text_free(&cell);
    return text;
}

/* Walks through a frame as libcsv walks through its text. */
struct comparison {
    const struct tvseg_frame *frame;
    size_t cells, differences;
    size_t series;
    size_t rows_seen[100];
};

static bool matches_frame(struct comparison *seen, size_t column, const char *text)
{
    const struct tvseg_frame *frame = seen->frame;
    if (column == KEY) {
        for (seen->series = 0; seen->series + 1 < frame->series_count; seen->series++)
            if (strcmp(frame->series[seen->series].name, text) == 0)
                break;
        seen->rows_seen[seen->series]++;
    }
    const struct tvseg_series *series = &frame->series[seen->series];
    size_t row = seen->rows_seen[seen->series] - 1;
    if (row >= series->rows || column == KEY)
        return row < series->rows && strcmp(series->keys[KEY], text) == 0;
    if (column == TIME)
        return tvseg_cell_equal(tvseg_series_time(series, row), tvseg_cell_of(text));
    double value = series->values[column][row];
    if (column == VALUE)
        return value == strtod(text, NULL);
    return strcmp(frame->classes[WORD].names[(size_t)value], text) == 0;
}

static void compare_field(void *field, size_t length, void *context)
{
    struct comparison *seen = context;
    struct tvseg_text visible = {0};
    tvseg_format_visible(&visible, field, length);
    if (seen->cells >= WIDTH)
        seen->differences += !matches_frame(seen, seen->cells % WIDTH, visible.bytes);
    seen->cells++;
    tvseg_text_free(&visible);
}

static void compare_with_libcsv(const struct tvseg_text *text, char delimiter,
                                const struct tvseg_frame *frame)
{
    struct comparison seen = {.frame = frame};
    struct csv_parser parser;
    csv_init(&parser, CSV_STRICT);
    csv_set_delim(&parser, (unsigned char)delimiter);
    CHECK(csv_parse(&parser, text->bytes, text->length, compare_field, NULL, &seen) ==
          text->length);
    csv_free(&parser);
    CHECK(seen.differences == 0);
    for (size_t i = 0; i < frame->series_count; i++)
        CHECK(frame->series[i].rows == seen.rows_seen[i]);
}

static void a_frame_equals_libcsv_with_strtod_on_any_threads(void)
{
    for (size_t round = 0; round < 40; round++) {
        char delimiter = "\t,;|"[round % 4];
        struct tvseg_text text = draw_table(round < 4 ? MANY_ROWS : 1 + random_below(300),
                                            delimiter, round % 3 ? "\n" : "\r\n");
        tvseg_threads_set(1 + round % 4);
        struct table table;
        if (open_table(&table, &text) && CHECK(load_table(&table)))
            compare_with_libcsv(&text, delimiter, &table.frame);
        close_table(&table);
        tvseg_text_free(&text);
    }
}

static void the_first_fault_is_reported_on_any_threads(void)
{
    struct tvseg_text text = draw_table(MANY_ROWS, ',', "\n");
    size_t line = 1;
    for (size_t i = 0; i < text.length; i++)
        line += text.bytes[i] == '\n';
    tvseg_text_printf(&text, "s,1,2.7x,w\n");
    for (size_t row = 0; row < MANY_ROWS; row++)
        tvseg_text_printf(&text, "a row that is ragged\n");
    char *expected = tvseg_string(":%zu: column \"y\": \"2.7x\" is not a number", line);
    for (size_t threads = 1; threads <= 4; threads++) {
        tvseg_threads_set(threads);
        struct table table;
        if (open_table(&table, &text) && CHECK(!load_table(&table)))
            CHECK(strstr(table.error.message, expected));
        close_table(&table);
    }
    free(expected);
    tvseg_text_free(&text);
}

static void write_table(struct tvseg_writer *out, const double *values,
                        const struct tvseg_text *words, size_t rows)
{
    tvseg_write_bytes(out, "series\ttime\ty\tword\n", strlen("series\ttime\ty\tword\n"));
    for (size_t row = 0; row < rows; row++) {
        tvseg_write_text(out, words[row].bytes);
        tvseg_write_count(out, row);
        tvseg_write_exact(out, values[row]);
        tvseg_write_text(out, words[row].bytes);
        tvseg_write_end_row(out);
    }
}

static void what_is_written_reads_back_and_is_copied_unchanged(void)
{
    enum { ROWS = 5000 };
    double *values = tvseg_alloc(ROWS, sizeof *values);
    struct tvseg_text *words = tvseg_alloc(ROWS, sizeof *words);
    for (size_t row = 0; row < ROWS; row++) {
        values[row] =
            random_below(9) ? ldexp(random_normal(), (int)random_below(2000) - 1000) : NAN;
        draw_word(&words[row]);
    }
    struct tvseg_writer out = {0};
    struct tvseg_writer copy = {0};
    write_table(&out, values, words, ROWS);
    struct table table;
    if (open_table(&table, &out.buffer)) {
        tvseg_reader_copy_header(table.reader, NULL, &copy);
        tvseg_write_end_row(&copy);
        for (size_t row = 0; row < ROWS && tvseg_reader_next(table.reader); row++) {
            double value = 0;
            CHECK(tvseg_reader_number(table.reader, VALUE, &value));
            CHECK(value == values[row] || (isnan(value) && isnan(values[row])));
            tvseg_reader_copy_row(table.reader, NULL, &copy);
            tvseg_write_end_row(&copy);
        }
        CHECK(strcmp(copy.buffer.bytes, out.buffer.bytes) == 0);
    }
    close_table(&table);
    tvseg_writer_free(&out);
    tvseg_writer_free(&copy);
    for (size_t row = 0; row < ROWS; row++)
        tvseg_text_free(&words[row]);
    free(words);
    free(values);
}

int main(void)
{
    RUN(a_frame_equals_libcsv_with_strtod_on_any_threads);
    RUN(the_first_fault_is_reported_on_any_threads);
    RUN(what_is_written_reads_back_and_is_copied_unchanged);
    return check_done();
}
