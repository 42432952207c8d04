#include "table/heading.h"

#include "base/size.h"
#include "table/body.h"
#include "table/levels.h"
#include "table/numbered.h"
#include "table/vocabulary.h"

/* How much a line looks like a header: a point for each name that differs from its neighbour and is
 * no unit, and one more if any is a name for time. */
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

/* A first line of quantities such as 12%, with more of them below, is a row and no header. */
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

/* Our tools write tabs.  They put a column of their own first or last, or leave NaN in the first
 * row. */
static bool is_our_header(const struct tvseg_excerpt *excerpt, size_t index)
{
    const struct tvseg_record *header = &excerpt->records[index], *row = header + 1;
    if (excerpt->delimiter != '\t' || index + 1 >= excerpt->count || header->count != row->count)
        return false;
    for (size_t i = 0; i < row->count; i++)
        if (tvseg_cell_equal(row->cells[i], tvseg_cell_of("NaN")))
            return true;
    return tvseg_cell_equal(header->cells[0], tvseg_cell_of("series")) ||
           tvseg_is_our_column(header->cells[header->count - 1]);
}

/* A line of words and numbers is a header if a word is telling, as in "time,400,500". */
static bool has_telling_name(const struct tvseg_body *body, size_t index)
{
    size_t next = tvseg_body_next(body, index + 1);
    for (size_t column = 0; column < body->width; column++) {
        struct tvseg_cell cell = body->records[index].cells[column];
        bool is_telling = tvseg_is_our_column(cell) ||
                          (body->typed[column] && tvseg_time_name_of(cell) != TVSEG_NAME_OTHER);
        if (is_telling && next < body->count &&
            !tvseg_cell_equal(cell, body->records[next].cells[column]))
            return true;
    }
    return false;
}

/* A line of words and numbers is a header if its numbers are whole and stand over fractions. */
static bool numbers_are_names(const struct tvseg_body *body, size_t index)
{
    for (size_t column = 0; column < body->width; column++)
        if (tvseg_body_kind(body, index, column) != TVSEG_KIND_WORD &&
            (tvseg_cell_holds(body->records[index].cells[column], ".,") ||
             !tvseg_body_has_fractions(body, index, column)))
            return false;
    return true;
}

/* A line of rising whole numbers, such as wavelengths, is a header if it stands over the row of NaN
 * that tvseg-diff writes first. */
static bool heads_differences(const struct tvseg_body *body, size_t index)
{
    bool heads = body->width > 1 && index + 1 < body->count && tvseg_body_fits(body, index + 1);
    for (size_t column = 0; column < body->width && heads; column++)
        heads = tvseg_cell_equal(body->records[index + 1].cells[column], tvseg_cell_of("NaN")) &&
                !tvseg_cell_holds(body->records[index].cells[column], ".,") &&
                (column == 0 ||
                 tvseg_body_value(body, index, column) > tvseg_body_value(body, index, column - 1));
    return heads;
}

/* Whether the first line is a header that our tools wrote, with a first name that starts with #,
 * rather than a comment or a row that was commented out. */
static bool only_looks_like_comment(const struct tvseg_excerpt *excerpt)
{
    const char *start = excerpt->records[0].start;
    return start[0] == '#' && start[1] != ' ' && !tvseg_is_digit(start[1]) &&
           excerpt->records[0].count > 1 && is_our_header(excerpt, 0);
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

/* Passes over rows of units below the header.  It stops at a repeat of the header, since the lines
 * between the two may be data. */
static void find_first_row(struct tvseg_heading *heading, const struct tvseg_body *body)
{
    size_t header = heading->header;
    if (header == TVSEG_NONE)
        return;
    size_t row = header + 1;
    for (size_t i = 0; (i = tvseg_body_next(body, row)) < body->start && is_units(body, i) &&
                       !tvseg_record_equal(&body->records[header], &body->records[i]);)
        row = i + 1;
    heading->first_row = row;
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
    if (!names.is_remark || heading->names[0].length == 0 || heading->names[0].text[0] != '#')
        return;
    /* The # of a comment is no part of the name, but in our own tables there are no comments. */
    struct tvseg_cell *other = tvseg_pool_alloc(pool, heading->width, sizeof *other);
    memcpy(other, heading->names, heading->width * sizeof *other);
    struct tvseg_cell *bare = heading->is_ours ? other : heading->names;
    bare[0] = tvseg_cell_trim((struct tvseg_cell){bare[0].text + 1, bare[0].length - 1});
    heading->former_names = other;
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
    } else if (top == 1 && only_looks_like_comment(excerpt)) {
        names = body->records[header = 0];
    } else if (top < body->count && tvseg_body_fits(body, top)) {
        bool is_sure = is_promised || has_telling_name(body, top) || heads_differences(body, top);
        bool is_mixed = tvseg_body_content(body, top).words > 0;
        heading->is_numbered = !is_sure && tvseg_is_numbered(body, top, excerpt->delimiter);
        heading->may_be_numbered =
            !is_sure && !heading->is_numbered && tvseg_may_be_numbered(body, top);
        heading->is_doubtful = is_mixed && !is_sure && !numbers_are_names(body, top);
        header = is_sure || is_mixed || heading->is_numbered ? top : TVSEG_NONE;
        names = body->records[top];
    }
    heading->top = heading->header = header;
    heading->is_ours = header != TVSEG_NONE && is_our_header(excerpt, header) &&
                       (!names.is_remark || names.start[1] != ' ');
    if (header != TVSEG_NONE)
        take_names(heading, body, names, &excerpt->pool);
}

struct tvseg_heading tvseg_heading_find(struct tvseg_excerpt *excerpt,
                                        const struct tvseg_dialect *dialect)
{
    struct tvseg_body body = tvseg_body_find(excerpt, dialect);
    struct tvseg_heading heading = {.width = body.width,
                                    .top = TVSEG_NONE,
                                    .header = TVSEG_NONE,
                                    .first_row = first_possible_row(&body)};
    if (!dialect->input->no_header) {
        find_header(&heading, &body, excerpt, dialect->input->header);
        find_first_row(&heading, &body);
        tvseg_levels_join(&heading, &body, &excerpt->pool);
        find_first_row(&heading, &body);
    }
    for (size_t i = 0; i < heading.first_row; i++)
        heading.passes_lines |=
            (i > heading.header || i < heading.top) && tvseg_record_is_full(&body.records[i]);
    heading.typed = tvseg_pool_alloc(&excerpt->pool, heading.width, sizeof(bool));
    memcpy(heading.typed, body.typed, tvseg_fewer(heading.width, body.width));
    return heading;
}
