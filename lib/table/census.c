#include "table/census.h"

#include <math.h>

#include "base/size.h"
#include "table/date.h"
#include "table/marks.h"
#include "table/units.h"
#include "table/vocabulary.h"

/* How many of a column's cells have its first unit, a multiple of that, or something else. */
struct units {
    struct tvseg_cell first;
    size_t same, scaled, others;
    size_t bare; /* numbers without one, but for 0, which needs none */
    struct tvseg_cell first_scaled, first_bare, last_same;
};

static struct units count_units(const struct tvseg_rows *rows, size_t column,
                                const struct tvseg_notation *notation)
{
    struct units units = {0};
    for (size_t row = 0; row < rows->count && 10 * units.others <= rows->count; row++) {
        struct tvseg_cell cell = rows->at[row].cells[column];
        struct tvseg_cell own = tvseg_number_unit(cell);
        if (units.first.length == 0)
            units.first = own;
        if (own.length == 0) {
            enum tvseg_kind kind = tvseg_kind_of(cell, notation);
            bool is_bare = kind == TVSEG_KIND_NUMBER && !tvseg_is_letter(cell.text[0]);
            if (is_bare && !tvseg_cell_equal(cell, tvseg_cell_of("0")) && units.bare++ == 0)
                units.first_bare = cell;
            units.others += kind == TVSEG_KIND_WORD || kind == TVSEG_KIND_DATE;
        } else if (tvseg_cell_equal(own, units.first)) {
            units.same++;
            units.last_same = cell;
        } else if (tvseg_unit_ratio(own, units.first) == 0) {
            units.others++;
        } else if (units.scaled++ == 0) {
            units.first_scaled = cell;
        }
    }
    return units;
}

/* Beside 300K, 301 is a temperature that lacks its unit. */
static bool lacks_unit(const struct units *units, const struct tvseg_notation *notation)
{
    double bare = 0, dressed = 0;
    tvseg_number_read(units->first_bare, notation, &bare);
    tvseg_number_read(units->last_same, notation, &dressed);
    return units->scaled == 0 && bare > dressed / 2 && bare < 2 * dressed;
}

/* A quick test for a cell that has no unit, before its digits or after them. */
static bool is_undressed(struct tvseg_cell cell)
{
    return tvseg_looks_numeric(cell) && (cell.text[0] != '-' || tvseg_is_digit(cell.text[1]));
}

static bool is_familiar(struct tvseg_cell unit)
{
    return tvseg_is_unit(unit) || tvseg_unit_ratio(unit, tvseg_cell_of("B")) > 0;
}

/* A column has a unit only if nine cells in ten have it or a multiple, so that one "2.7x" stays an
 * error.  Values are converted to the first unit seen, since later rows can't change that choice.
 * A column such as 900, 1.2K is read as plain numbers. */
static void find_unit(const struct tvseg_rows *rows, size_t column, struct tvseg_census *census)
{
    struct tvseg_notation *notation = &census->notation;
    size_t plain = 0;
    while (plain < rows->count && is_undressed(rows->at[plain].cells[column]))
        plain++;
    if (plain == rows->count)
        return;
    struct units units = count_units(rows, column, notation);
    if (units.same == 0)
        return;
    struct tvseg_notation found = *notation;
    memcpy(found.unit, units.first.text, units.first.length);
    found.has_multiples = tvseg_unit_ratio(units.first, tvseg_cell_of("")) > 0 &&
                          !(units.bare > 0 && lacks_unit(&units, &found));
    size_t with = units.same + units.scaled + (found.has_multiples ? units.bare : 0);
    size_t without = units.others + (found.has_multiples ? 0 : units.bare);
    /* A live stream may have sent just one row. */
    bool is_early = !rows->are_all && with == rows->count && is_familiar(units.first);
    if ((with < TVSEG_LEAST_PATTERN && !is_early) || with < 9 * without)
        return;
    census->converted = units.first_scaled;
    if (found.has_multiples && units.scaled + units.bare > 0) {
        found.unit[0] = '\0';
        census->converted = units.last_same;
    }
    *notation = found;
}

static void count_kinds(const struct tvseg_rows *rows, size_t column, struct tvseg_census *census)
{
    double last = NAN;
    double step = NAN;
    census->is_whole = census->has_even_steps = true;
    for (size_t row = 0; row < rows->count; row++) {
        struct tvseg_cell cell = rows->at[row].cells[column];
        double value = 0;
        enum tvseg_reading reading = tvseg_number_read(cell, &census->notation, &value);
        if (reading == TVSEG_READ_MISSING) {
            *(cell.length > 0 ? &census->spelled_missing : &census->empty) += 1;
            census->has_nan = census->has_nan || tvseg_cell_among(cell, "NaN");
        } else if (reading == TVSEG_READ_WORD) {
            *(tvseg_is_date(cell) ? &census->dates : &census->words) += 1;
        } else {
            if (census->numbers++ == 0)
                census->first = value;
            census->is_whole &= value == floor(value);
            census->has_even_steps &= isnan(step) || value - last == step;
            census->sum += value;
            census->largest = fabs(value) > census->largest ? fabs(value) : census->largest;
            census->rises += value > last;
            census->falls += value < last;
            step = value - last;
            last = value;
        }
    }
}

void tvseg_census_take(const struct tvseg_rows *rows, const struct tvseg_notation *stated,
                       struct tvseg_census *censuses)
{
    for (size_t i = 0; i < rows->width; i++) {
        censuses[i] = (struct tvseg_census){.notation = *stated};
        find_unit(rows, i, &censuses[i]);
    }
    if (!stated->mark)
        tvseg_marks_choose(rows, censuses);
    for (size_t i = 0; i < rows->width; i++)
        count_kinds(rows, i, &censuses[i]);
}

bool tvseg_census_is_numeric(const struct tvseg_census *census)
{
    return census->numbers >= census->words + census->dates;
}

bool tvseg_census_is_dates(const struct tvseg_census *census)
{
    return census->dates > census->numbers && census->dates >= census->words;
}

bool tvseg_census_is_ordered(const struct tvseg_census *census)
{
    size_t most = tvseg_more(census->rises, census->falls);
    size_t least = census->rises + census->falls - most;
    return census->numbers == 1 || (most > 0 && 10 * least <= most);
}

bool tvseg_census_is_void(const struct tvseg_census *census)
{
    return census->numbers + census->dates + census->words == 0;
}
