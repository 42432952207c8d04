#include "table/numbered.h"

#include <float.h>
#include <math.h>

/* Enough to show how a column is written, and where its first values lie. */
enum { CONVINCING_ROWS = 20 };

/* A first value this many standard deviations from the next ones is not one of them. */
static const double FAR_OFF = 5;

/* How the values below a record are written. */
struct style {
    size_t values;
    size_t whole;   /* with no point */
    size_t longest; /* with more digits than any but Python's shortest exact form needs */
    bool pads;      /* one ends in a needless 0 */
};

static struct style style_below(const struct tvseg_body *body, size_t record, size_t column)
{
    struct style style = {0};
    for (size_t i = record + 1; (i = tvseg_body_next(body, i)) < body->count; i++) {
        struct tvseg_cell cell = body->records[i].cells[column];
        if (isnan(tvseg_body_value(body, i, column)))
            continue;
        size_t digits = 0;
        for (size_t k = 0; k < cell.length && !tvseg_is_letter(cell.text[k]); k++)
            digits += tvseg_is_digit(cell.text[k]) && (digits > 0 || cell.text[k] != '0');
        style.values++;
        style.whole += !tvseg_cell_holds(cell, ".e");
        style.longest += digits > DBL_DIG;
        style.pads |= !tvseg_cell_holds(cell, "e") && tvseg_cell_drop_suffix(&cell, "0");
    }
    return style;
}

static bool is_all_fractions(const struct style *style)
{
    return style->values >= CONVINCING_ROWS && style->whole == 0;
}

/* Whether a cell lies far from the next values, and no value comes back to it. */
static bool stands_apart(const struct tvseg_body *body, size_t record, size_t column)
{
    double own = tvseg_body_value(body, record, column);
    double sum = 0, squares = 0, nearest = INFINITY;
    size_t count = 0;
    for (size_t i = record + 1; (i = tvseg_body_next(body, i)) < body->count; i++) {
        double distance = tvseg_body_value(body, i, column) - own;
        nearest = fmin(nearest, fabs(distance));
        if (count < CONVINCING_ROWS && !isnan(distance)) {
            count++;
            sum += distance;
            squares += distance * distance;
        }
    }
    double mean = sum / CONVINCING_ROWS;
    double deviation = sqrt(squares / CONVINCING_ROWS - mean * mean);
    return count == CONVINCING_ROWS && deviation > 0 && fabs(mean) > FAR_OFF * deviation &&
           nearest > deviation;
}

/* Whether a whole number is unlike the values below it.  A program that writes 963.0 or 2.50, with
 * a point in all the other rows, would not write a value as 0; nor would Python, whose fractions
 * run to 16 or 17 digits. */
static bool is_out_of_place(const struct tvseg_body *body, size_t record, size_t column)
{
    struct style style = style_below(body, record, column);
    return (is_all_fractions(&style) && (style.pads || 2 * style.longest > style.values)) ||
           stands_apart(body, record, column);
}

static bool counts_from_zero(const struct tvseg_body *body, size_t record, size_t start)
{
    for (size_t column = start; column < body->width; column++)
        if (tvseg_body_value(body, record, column) != (double)(column - start) ||
            tvseg_cell_holds(body->records[record].cells[column], ".,e"))
            return false;
    return start < body->width;
}

bool tvseg_is_numbered(const struct tvseg_body *body, size_t record, char delimiter)
{
    size_t start = body->records[record].cells[0].length == 0;
    size_t next = tvseg_body_next(body, record + 1);
    if (next == body->count || !counts_from_zero(body, record, start))
        return false;
    if (start > 0) /* over an index */
        return tvseg_body_value(body, next, 0) == 0 ||
               tvseg_body_kind(body, next, 0) > TVSEG_KIND_NUMBER;
    /* A row "0 1" is too likely to be data, unless it has pandas' commas. */
    bool all_fractions = body->width >= (delimiter == ',' ? 2 : 3);
    bool is_strange = false;
    for (size_t column = 0; column < body->width; column++) {
        all_fractions = all_fractions && tvseg_body_has_fractions(body, record, column);
        is_strange = is_strange || is_out_of_place(body, record, column);
    }
    bool counts_on = body->width > 1 && tvseg_body_value(body, next, 0) == 1;
    return all_fractions || (is_strange && !counts_on);
}

bool tvseg_may_be_numbered(const struct tvseg_body *body, size_t record)
{
    if (body->width > 1 || !counts_from_zero(body, record, 0))
        return false;
    struct style style = style_below(body, record, 0);
    return is_all_fractions(&style);
}
