#include "table/tally.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

const char *const tvseg_take_names[] = {"mean",  "median", "sum",   "min", "max",
                                        "first", "last",   "count", NULL};

static bool add_cell(struct tvseg_tally *tally, enum tvseg_take take, struct tvseg_reader *reader,
                     size_t column)
{
    if (tvseg_reader_is_missing(reader, column))
        return true;
    if (take == TVSEG_TAKE_LAST || (take == TVSEG_TAKE_FIRST && tally->count == 0)) {
        tvseg_writer_clear(&tally->cell);
        tvseg_reader_copy_cell(reader, column, &tally->cell);
    }
    tally->count++;
    return tvseg_reader_columns(reader)->at[column].role != TVSEG_ROLE_MEASURED ||
           tvseg_reader_check_number(reader, column);
}

bool tvseg_tally_add(struct tvseg_tally *tally, enum tvseg_take take, struct tvseg_reader *reader,
                     size_t column)
{
    if (take >= TVSEG_TAKE_FIRST)
        return add_cell(tally, take, reader, column);
    double value = 0;
    if (!tvseg_reader_number(reader, column, &value))
        return false;
    if (isnan(value))
        return true;
    if (tally->count == 0)
        tally->first = tally->low = tally->high = value;
    tally->sum += value - tally->first;
    tally->low = value < tally->low ? value : tally->low;
    tally->high = value > tally->high ? value : tally->high;
    if (take == TVSEG_TAKE_MEDIAN) {
        tally->values = tvseg_grow(tally->values, &tally->capacity, tally->count + 1, sizeof value);
        tally->values[tally->count] = value;
    }
    tally->count++;
    return take > TVSEG_TAKE_SUM || isfinite(tally->sum + tally->first * (double)tally->count) ||
           tvseg_reader_refuse(reader, column, "makes the sum of its step infinite");
}

static double result(struct tvseg_tally *tally, enum tvseg_take take)
{
    switch (take) {
    case TVSEG_TAKE_MEAN:
        return tally->first + tally->sum / (double)tally->count;
    case TVSEG_TAKE_MEDIAN:
        return gsl_stats_median(tally->values, 1, tally->count);
    case TVSEG_TAKE_SUM:
        return tally->first * (double)tally->count + tally->sum;
    default:
        return take == TVSEG_TAKE_MIN ? tally->low : tally->high;
    }
}

/* Only a mean has digits that the data had not, and it keeps those that its spread calls for. */
void tvseg_tally_write(struct tvseg_tally *tally, enum tvseg_take take, struct tvseg_writer *out)
{
    if (take == TVSEG_TAKE_COUNT)
        tvseg_write_count(out, tally->count);
    else if (tally->count == 0)
        tvseg_write_text(out, "NaN");
    else if (take >= TVSEG_TAKE_FIRST)
        tvseg_write_cells(out, &tally->cell);
    else
        tvseg_write_level(out, result(tally, take),
                          take == TVSEG_TAKE_MEAN ? tally->high - tally->low : 0);
    tally->count = 0;
    tally->sum = 0;
}

void tvseg_tally_free(struct tvseg_tally *tally)
{
    free(tally->values);
    tvseg_writer_free(&tally->cell);
}
