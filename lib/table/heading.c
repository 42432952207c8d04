#include "table/heading.h"

#include <math.h>

#include "base/size.h"
#include "table/body.h"
#include "table/levels.h"
#include "table/vocabulary.h"

/* Names are many, differ from their neighbours, aren't units, and often include one of time. */
static int header_score(const struct tvseg_record *record, bool may_be_units)
{
    int score = 0;
    bool names_time = false;
    for (size_t i = 0; i < record->filled; i++) {
        struct tvseg_cell cell = record->cells[i];
        score += cell.length > 0 && (i == 0 || !tvseg_cell_equal(cell, record->cells[i - 1])) &&
                 !(may_be_units && tvseg_is_unit(cell));
        names_time |= tvseg_time_name_of(cell) == TVSEG_NAME_TIME;
    }
    return score + names_time;
}

/* Of two lines that would do equally well the lower is the header, unless it could be a row with
 * a stray word in its only typed column, or is the header again. */
static bool lower_wins(const struct tvseg_body *body, size_t upper, size_t lower)
{
    if (tvseg_record_equal(&body->records[upper], &body->records[lower]))
        return false;
    return body->typed_count > 1 || !tvseg_body_fits(body, upper + 1) ||
           (body->width == 1 && tvseg_cell_holds(body->records[upper].cells[0], " :") &&
            !tvseg_cell_holds(body->records[lower].cells[0], " :0123456789"));
}

static size_t best_line_of_words(const struct tvseg_body *body)
{
    size_t best = TVSEG_NONE;
    int best_score = 0;
    for (size_t i = 0; (i = tvseg_body_next(body, i)) < body->start; i++) {
        struct tvseg_content content = tvseg_body_content(body, i);
        if (content.values > 0 ||
            (body->typed_count > 0 ? content.words : tvseg_body_words(body, i)) == 0)
            continue;
        bool under_words = best != TVSEG_NONE && tvseg_body_fits(body, i - 1) &&
                           tvseg_body_content(body, i - 1).values == 0;
        int score = header_score(&body->records[i], under_words);
        if (best == TVSEG_NONE || score > best_score ||
            (score == best_score && lower_wins(body, best, i))) {
            best = i;
            best_score = score;
        }
    }
    return best;
}

/* How often a cell comes again further down its column. */
static size_t count_repeats(const struct tvseg_body *body, size_t index, size_t column)
{
    size_t repeats = 0;
    for (size_t i = index + 1; (i = tvseg_body_next(body, i)) < body->count; i++)
        repeats +=
            tvseg_cell_equal(body->records[i].cells[column], body->records[index].cells[column]);
    return repeats;
}

/* Among words alone, a first line whose cell is common further down is a row like the others. */
static bool recurs(const struct tvseg_body *body, size_t first)
{
    const size_t rows_per_repeat = 25; /* the header of joined files comes less often */
    size_t repeats = count_repeats(body, first, 0);
    return repeats > 1 && repeats * rows_per_repeat > body->count;
}

/* So is one of quantities such as 12%, over others. */
static bool is_quantities(const struct tvseg_body *body, size_t first)
{
    size_t next = tvseg_body_next(body, first + 1);
    for (size_t column = 0; column < body->width && next < body->count; column++) {
        struct tvseg_cell cell = body->records[first].cells[column];
        struct tvseg_cell unit = tvseg_number_unit(cell);
        struct tvseg_notation notation = *body->notation;
        memcpy(notation.unit, unit.text, unit.length);
        struct tvseg_cell below = body->records[next].cells[column];
        if (tvseg_number_unit(below).length == 0 ||
            tvseg_kind_of(cell, &notation) != TVSEG_KIND_NUMBER ||
            tvseg_kind_of(below, &notation) != TVSEG_KIND_NUMBER)
            return false;
    }
    return next < body->count;
}

/* R writes no name for its column of row names, which are quoted, or count up. */
static bool starts_with_row_names(const struct tvseg_body *body)
{
    size_t next = tvseg_body_next(body, body->start + 1);
    return body->start < body->count &&
           (body->records[body->start].start[0] == '"' || !body->typed[0] ||
            tvseg_body_kind(body, body->start, 0) == TVSEG_KIND_DATE ||
            (next < body->count &&
             tvseg_body_value(body, next, 0) == tvseg_body_value(body, body->start, 0) + 1));
}

/* A line of names whose width is wrong: R's header, or that of a table with ragged rows. */
static size_t misfit_header(const struct tvseg_body *body)
{
    for (size_t i = body->start; i-- > 0;) {
        const struct tvseg_record *record = &body->records[i];
        bool has_row = i + 1 < body->count && body->records[i + 1].filled > 0;
        bool named = record->filled > 1 || (body->width == 2 && starts_with_row_names(body));
        if (tvseg_record_is_full(record) && !tvseg_body_fits(body, i) && has_row && named &&
            record->start[0] != '%' && tvseg_body_words(body, i) == record->filled)
            return i;
    }
    return TVSEG_NONE;
}

static bool has_fractions(const struct tvseg_body *body, size_t after, size_t column)
{
    for (size_t i = after + 1; (i = tvseg_body_next(body, i)) < body->count; i++)
        if (fabs(fmod(tvseg_body_value(body, i, column), 1)) > 0)
            return true;
    return false;
}

/* A program that writes 963.0, and a point in every other row, would not write a value as 0. */
static bool is_lone_zero(const struct tvseg_body *body, size_t index)
{
    const size_t convincing_rows = 20;
    size_t rows = 0;
    bool pads = false;
    for (size_t i = index + 1; (i = tvseg_body_next(body, i)) < body->count; i++, rows++) {
        struct tvseg_cell cell = body->records[i].cells[0];
        if (!tvseg_cell_holds(cell, ".e"))
            return false;
        pads |= tvseg_cell_drop_suffix(&cell, ".0");
    }
    return pads && rows >= convincing_rows &&
           tvseg_cell_equal(body->records[index].cells[0], tvseg_cell_of("0"));
}

/* pandas calls columns without names 0, 1, 2.  A row "0 1" is too likely to be data, unless it
 * has pandas' commas. */
static bool is_numbered(const struct tvseg_body *body, size_t index, char delimiter)
{
    if (body->width == 1)
        return is_lone_zero(body, index);
    const struct tvseg_record *record = &body->records[index];
    size_t start = record->cells[0].length == 0;
    size_t next = tvseg_body_next(body, index + 1);
    if (next == body->count || body->width < (start || delimiter == ',' ? 2 : 3))
        return false;
    for (size_t column = start; column < body->width; column++)
        if (tvseg_body_value(body, index, column) != (double)(column - start) ||
            tvseg_cell_holds(record->cells[column], ".,e") ||
            !(start ? tvseg_body_value(body, next, 0) == 0 : has_fractions(body, index, column)))
            return false;
    return true;
}

/* A line of words and numbers is a header if a word is telling, as in "time,400,500". */
static bool has_telling_name(const struct tvseg_body *body, size_t index)
{
    size_t next = tvseg_body_next(body, index + 1);
    for (size_t column = 0; column < body->width; column++) {
        struct tvseg_cell cell = body->records[index].cells[column];
        bool is_telling = tvseg_cell_among(cell, "label,series") ||
                          memmem(cell.text, cell.length, "_lag", 4) ||
                          (body->typed[column] && tvseg_time_name_of(cell) != TVSEG_NAME_OTHER);
        if (is_telling && next < body->count &&
            !tvseg_cell_equal(cell, body->records[next].cells[column]))
            return true;
    }
    return false;
}

/* So it is if its numbers are whole, and stand over columns of fractions. */
static bool numbers_are_names(const struct tvseg_body *body, size_t index)
{
    for (size_t column = 0; column < body->width; column++)
        if (tvseg_body_kind(body, index, column) != TVSEG_KIND_WORD &&
            (tvseg_cell_holds(body->records[index].cells[column], ".,") ||
             !has_fractions(body, index, column)))
            return false;
    return true;
}

/* NumPy and gnuplot put the names in a comment just above the rows. */
static bool names_in_comment(const struct tvseg_body *body, size_t index, char delimiter,
                             struct tvseg_record *names)
{
    *names = body->records[index];
    struct tvseg_cell line = {names->start, strcspn(names->start, "\n")};
    if (!names->is_remark || names->filled == 0 || !tvseg_cell_holds(line, "#") ||
        tvseg_cell_holds(line, ":="))
        return false;
    bool apart = tvseg_cell_equal(names->cells[0], tvseg_cell_of("#")) &&
                 (delimiter == ' ' || names->filled > body->width);
    names->cells += apart;
    names->filled -= apart;
    struct tvseg_cell first = names->filled > 0 ? names->cells[0] : line;
    tvseg_cell_drop_prefix(&first, "#");
    return names->filled == body->width && tvseg_body_words(body, index) == names->filled + apart &&
           (body->width > 1 || !tvseg_cell_holds(tvseg_cell_trim(first), " "));
}

/* A row of units has no value.  It has a known unit, or different words for several typed columns.
 * Dashes are units only if they aren't the file's sign for a missing value. */
static bool is_units(const struct tvseg_body *body, size_t index)
{
    const struct tvseg_record *record = &body->records[index];
    struct tvseg_content content = tvseg_body_content(body, index);
    if (content.values > 0)
        return false;
    for (size_t column = 0; column < body->width; column++)
        if (body->typed[column] && tvseg_is_unit(record->cells[column]))
            return content.words > 0 || count_repeats(body, index, column) == 0;
    return body->typed_count > 1 && content.words > 0 &&
           (size_t)header_score(record, false) >= content.words;
}

/* The header again is no row of units: what lies between the two may be rows. */
static size_t below_units(const struct tvseg_body *body, size_t header)
{
    size_t row = header + 1;
    for (size_t i = 0; (i = tvseg_body_next(body, row)) < body->start && is_units(body, i) &&
                       !tvseg_record_equal(&body->records[header], &body->records[i]);)
        row = i + 1;
    return row;
}

static void take_names(struct tvseg_heading *heading, const struct tvseg_body *body,
                       struct tvseg_record names, struct tvseg_pool *pool)
{
    bool misfit = !names.is_remark && !tvseg_body_fits(body, heading->header);
    size_t shift = misfit && names.filled + 1 == body->width && starts_with_row_names(body);
    if (names.filled > body->width || (misfit && !shift))
        heading->width = names.filled;
    heading->names = tvseg_pool_alloc(pool, heading->width, sizeof *heading->names);
    for (size_t i = 0; i < heading->width; i++) {
        bool named = i >= shift && i - shift < names.filled;
        heading->names[i] = named ? names.cells[i - shift] : tvseg_cell_of("");
    }
    if (names.is_remark && tvseg_cell_drop_prefix(&heading->names[0], "#"))
        heading->names[0] = tvseg_cell_trim(heading->names[0]);
}

/* Without a header, only lines of words that don't fit the table are passed over. */
static size_t first_possible_row(const struct tvseg_body *body)
{
    size_t i = 0;
    while (i < body->count && !tvseg_body_fits(body, i) &&
           (!tvseg_record_is_full(&body->records[i]) || tvseg_body_words(body, i) > 0))
        i++;
    return i;
}

static void find_header(struct tvseg_heading *heading, const struct tvseg_body *body,
                        struct tvseg_excerpt *excerpt, bool is_promised)
{
    size_t top = heading->first_row;
    size_t header = best_line_of_words(body);
    if (header != TVSEG_NONE && body->typed_count == 0 && !is_promised &&
        (recurs(body, header) || is_quantities(body, header)))
        return;
    if (header == TVSEG_NONE)
        header = misfit_header(body);
    struct tvseg_record names = {0};
    if (header != TVSEG_NONE) {
        names = body->records[header];
    } else if (top > 0 && names_in_comment(body, top - 1, excerpt->delimiter, &names)) {
        header = top - 1;
    } else if (top < body->count && tvseg_body_fits(body, top)) {
        bool is_sure = is_promised || has_telling_name(body, top);
        bool is_mixed = tvseg_body_content(body, top).words > 0;
        heading->is_numbered = !is_sure && is_numbered(body, top, excerpt->delimiter);
        heading->is_doubtful = is_mixed && !is_sure && !numbers_are_names(body, top);
        header = is_sure || is_mixed || heading->is_numbered ? top : TVSEG_NONE;
        names = body->records[top];
    }
    heading->header = header;
    if (header != TVSEG_NONE)
        take_names(heading, body, names, &excerpt->pool);
}

struct tvseg_heading tvseg_heading_find(struct tvseg_excerpt *excerpt,
                                        const struct tvseg_dialect *dialect)
{
    struct tvseg_body body = tvseg_body_find(excerpt, dialect);
    struct tvseg_heading heading = {
        .width = body.width, .header = TVSEG_NONE, .first_row = first_possible_row(&body)};
    if (!dialect->input->no_header)
        find_header(&heading, &body, excerpt, dialect->input->header);
    heading.top = heading.header;
    if (heading.header != TVSEG_NONE) {
        heading.first_row = below_units(&body, heading.header);
        tvseg_levels_join(&heading, &body, &excerpt->pool);
        heading.first_row = below_units(&body, heading.header);
    }
    for (size_t i = 0; i < heading.first_row; i++)
        heading.passes_lines |=
            (i > heading.header || i < heading.top) && tvseg_record_is_full(&body.records[i]);
    heading.typed = tvseg_pool_alloc(&excerpt->pool, heading.width, sizeof(bool));
    memcpy(heading.typed, body.typed, tvseg_fewer(heading.width, body.width));
    return heading;
}
