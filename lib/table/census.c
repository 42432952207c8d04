#include "table/census.h"

#include <math.h>
#include <stdlib.h>

#include "table/date.h"

/* Fewer cells than this are no pattern. */
enum { LEAST_PATTERN = 3 };

struct column {
    const struct tvseg_record *rows;
    size_t count, index;
};

/* What a column's cells say about its decimal mark. */
struct marks {
    size_t points, commas;      /* cells that can be read with only that mark: 0.5, 1.234,5 */
    size_t doubts;              /* cells that can be read with either: 1,234 */
    struct tvseg_cell doubtful; /* the first of those */
    size_t hundreds;            /* whole numbers of three digits, each unlike the last */
};

static struct tvseg_cell cell_at(struct column column, size_t row)
{
    return column.rows[row].cells[column.index];
}

static bool reads_with(struct tvseg_cell cell, struct tvseg_notation notation, char mark)
{
    double value = 0;
    notation.mark = mark;
    return tvseg_number_read(cell, &notation, &value) == TVSEG_READ_NUMBER;
}

/* A unit counts only if nine cells in ten have it, so that one "2.7x" stays an error. */
static void find_unit(struct column column, struct tvseg_notation *notation)
{
    struct tvseg_cell unit = {0};
    size_t with = 0;
    size_t without = 0;
    for (size_t row = 0; row < column.count && 10 * without <= column.count; row++) {
        struct tvseg_cell cell = cell_at(column, row);
        struct tvseg_cell own = tvseg_number_unit(cell);
        if (unit.length == 0)
            unit = own;
        if (own.length > 0 && tvseg_cell_equal(own, unit))
            with++;
        else
            without += tvseg_kind_of(cell, notation) != TVSEG_KIND_MISSING;
    }
    if (with >= LEAST_PATTERN && with >= 9 * without)
        memcpy(notation->unit, unit.text, unit.length);
}

/* A quick test that spares most cells a second reading. */
static bool may_group_with_point(struct tvseg_cell cell)
{
    const char *point = memchr(cell.text, '.', cell.length);
    size_t digits = 0;
    while (point + digits + 1 < cell.text + cell.length && tvseg_is_digit(point[digits + 1]))
        digits++;
    return digits == 3;
}

static struct marks find_marks(struct column column, const struct tvseg_notation *notation)
{
    struct marks marks = {0};
    struct tvseg_cell last = {0};
    for (size_t row = 0; row < column.count; row++) {
        struct tvseg_cell cell = cell_at(column, row);
        if (!tvseg_cell_holds(cell, ".,")) {
            if (cell.length == 3 && !tvseg_cell_equal(cell, last) && cell.text[0] != '-' &&
                reads_with(cell, *notation, '.')) {
                marks.hundreds++;
                last = cell;
            }
            continue;
        }
        bool point = reads_with(cell, *notation, '.');
        bool comma = (tvseg_cell_holds(cell, ",") || may_group_with_point(cell)) &&
                     reads_with(cell, *notation, ',');
        marks.points += point && !comma;
        marks.commas += comma && !point;
        if (point && comma && marks.doubts++ == 0)
            marks.doubtful = cell;
    }
    return marks;
}

static char commoner_mark(size_t points, size_t commas)
{
    return commas > points ? ',' : points > 0 ? '.' : '\0';
}

/* A column's own cells decide; then the other columns; then the custom of the delimiter. */
static void choose_mark(struct tvseg_census *census, const struct marks *marks, char of_file,
                        char delimiter)
{
    char *mark = &census->notation.mark;
    *mark = commoner_mark(marks->points, marks->commas);
    if (*mark)
        return;
    bool has_comma = tvseg_cell_holds(marks->doubtful, ",");
    if (marks->doubts >= LEAST_PATTERN && marks->hundreds >= LEAST_PATTERN) {
        /* 963 next to 1,120 is not next to 1.12. */
        *mark = has_comma ? '.' : ',';
        census->grouped = marks->doubtful;
    } else if (of_file) {
        *mark = of_file;
        if (of_file == ',' && !has_comma)
            census->grouped = marks->doubtful;
    } else if (delimiter == ',') {
        *mark = '.';
    } else if (has_comma && delimiter == ';') {
        *mark = ',';
    } else if (has_comma) {
        census->doubtful = marks->doubtful;
    }
}

static void count_kinds(struct column column, struct tvseg_census *census)
{
    double last = NAN;
    double step = NAN;
    census->is_whole = census->has_even_steps = true;
    for (size_t row = 0; row < column.count; row++) {
        struct tvseg_cell cell = cell_at(column, row);
        double value = 0;
        enum tvseg_reading reading = tvseg_number_read(cell, &census->notation, &value);
        if (reading == TVSEG_READ_MISSING) {
            census->spelled_missing += cell.length > 0;
            census->has_nan = census->has_nan || tvseg_cell_among(cell, "NaN");
        } else if (reading == TVSEG_READ_WORD) {
            *(tvseg_is_date(cell) ? &census->dates : &census->words) += 1;
        } else {
            if (census->numbers++ == 0)
                census->first = value;
            census->is_whole &= value == floor(value);
            census->has_even_steps &= isnan(step) || value - last == step;
            census->rises += value > last;
            census->falls += value < last;
            step = value - last;
            last = value;
        }
    }
}

void tvseg_census_take(const struct tvseg_record *rows, size_t count, size_t width, char delimiter,
                       const struct tvseg_dialect *dialect, struct tvseg_census *censuses)
{
    struct marks *marks = tvseg_alloc(width, sizeof *marks);
    size_t points = 0;
    size_t commas = 0;
    for (size_t i = 0; i < width; i++) {
        struct column column = {rows, count, i};
        censuses[i] = (struct tvseg_census){.notation = dialect->notation};
        find_unit(column, &censuses[i].notation);
        marks[i] = find_marks(column, &censuses[i].notation);
        points += marks[i].points;
        commas += marks[i].commas;
    }
    for (size_t i = 0; i < width; i++) {
        if (!dialect->notation.mark)
            choose_mark(&censuses[i], &marks[i], commoner_mark(points, commas), delimiter);
        count_kinds((struct column){rows, count, i}, &censuses[i]);
    }
    free(marks);
}

bool tvseg_census_is_numeric(const struct tvseg_census *census)
{
    return census->numbers >= census->words + census->dates;
}

bool tvseg_census_is_dates(const struct tvseg_census *census)
{
    return census->dates > census->numbers && census->dates >= census->words;
}

bool tvseg_census_is_void(const struct tvseg_census *census)
{
    return census->numbers + census->dates + census->words == 0;
}
