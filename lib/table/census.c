#include "table/census.h"

#include <math.h>

#include "table/date.h"
#include "table/marks.h"

/* A unit counts only if nine cells in ten have it, so that one "2.7x" stays an error. */
static void find_unit(const struct tvseg_rows *rows, size_t column, struct tvseg_notation *notation)
{
    struct tvseg_cell unit = {0};
    size_t with = 0;
    size_t without = 0;
    for (size_t row = 0; row < rows->count && 10 * without <= rows->count; row++) {
        struct tvseg_cell cell = rows->at[row].cells[column];
        struct tvseg_cell own = tvseg_number_unit(cell);
        if (unit.length == 0)
            unit = own;
        if (own.length > 0 && tvseg_cell_equal(own, unit))
            with++;
        else
            without += tvseg_kind_of(cell, notation) != TVSEG_KIND_MISSING;
    }
    if (with >= TVSEG_LEAST_PATTERN && with >= 9 * without)
        memcpy(notation->unit, unit.text, unit.length);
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

void tvseg_census_take(const struct tvseg_rows *rows, const struct tvseg_notation *stated,
                       struct tvseg_census *censuses)
{
    for (size_t i = 0; i < rows->width; i++) {
        censuses[i] = (struct tvseg_census){.notation = *stated};
        find_unit(rows, i, &censuses[i].notation);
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

bool tvseg_census_is_void(const struct tvseg_census *census)
{
    return census->numbers + census->dates + census->words == 0;
}
