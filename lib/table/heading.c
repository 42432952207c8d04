#include "table/heading.h"

#include <math.h>

#include "table/vocabulary.h"

struct search {
    const struct tvseg_record *records;
    size_t count;
    const struct tvseg_notation *notation;
    size_t width;  /* of the usual rows, less any separators that trail them all */
    size_t widest; /* the same, with those */
    bool *typed;
    size_t typed_count;
    size_t body; /* the first record that is surely a row, or `count` */
};

/* What a record has in the typed columns. */
struct content {
    size_t values, words;
};

static enum tvseg_kind kind_at(const struct search *search, size_t record, size_t column)
{
    return tvseg_kind_of(search->records[record].cells[column], search->notation);
}

static double value_at(const struct search *search, size_t record, size_t column)
{
    double value = 0;
    tvseg_number_read(search->records[record].cells[column], search->notation, &value);
    return value;
}

static bool fits(const struct search *search, size_t index)
{
    const struct tvseg_record *record = &search->records[index];
    return tvseg_record_is_full(record) && record->count >= search->width &&
           record->filled <= search->widest;
}

static size_t next_fitting(const struct search *search, size_t from)
{
    while (from < search->count && !fits(search, from))
        from++;
    return from;
}

static struct content content_of(const struct search *search, size_t record)
{
    struct content content = {0};
    for (size_t column = 0; column < search->width; column++) {
        enum tvseg_kind kind =
            search->typed[column] ? kind_at(search, record, column) : TVSEG_KIND_MISSING;
        content.values += kind == TVSEG_KIND_NUMBER || kind == TVSEG_KIND_DATE;
        content.words += kind == TVSEG_KIND_WORD;
    }
    return content;
}

static size_t words_in(const struct search *search, size_t record)
{
    size_t words = 0;
    for (size_t column = 0; column < search->records[record].filled; column++)
        words += kind_at(search, record, column) == TVSEG_KIND_WORD;
    return words;
}

/* Words above the column's first value don't count against it. */
static bool is_typed(const struct search *search, size_t column)
{
    const size_t decisive = 16; /* a lead that stray words don't make up */
    size_t values = 0;
    size_t words = 0;
    for (size_t i = 0; i < search->count && values < words + decisive; i++) {
        enum tvseg_kind kind = fits(search, i) ? kind_at(search, i, column) : TVSEG_KIND_MISSING;
        values += kind == TVSEG_KIND_NUMBER || kind == TVSEG_KIND_DATE;
        words += kind == TVSEG_KIND_WORD && values > 0;
    }
    return values > 0 && values >= words;
}

/* In a table of words the header is the first full line; pandas leaves its first cell empty. */
static size_t find_body(const struct search *search)
{
    for (size_t i = 0; (i = next_fitting(search, i)) < search->count; i++) {
        if (search->typed_count == 0 && search->records[i].filled >= search->width)
            return i + 1;
        struct content content = content_of(search, i);
        if (content.values > 0 && content.words == 0)
            return i;
    }
    return search->count;
}

static struct search begin_search(struct tvseg_excerpt *excerpt,
                                  const struct tvseg_dialect *dialect)
{
    struct search search = {.records = excerpt->records,
                            .count = excerpt->count,
                            .notation = &dialect->notation,
                            .width = 1,
                            .widest = excerpt->usual_count};
    for (size_t i = 0; i < search.count; i++) {
        const struct tvseg_record *record = &search.records[i];
        if (!record->is_remark && record->count == search.widest && record->filled > search.width)
            search.width = record->filled;
    }
    search.typed = tvseg_pool_alloc(&excerpt->pool, search.width, sizeof(bool));
    for (size_t column = 0; column < search.width; column++)
        search.typed_count += search.typed[column] = is_typed(&search, column);
    search.body = find_body(&search);
    return search;
}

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
 * a stray word in its only typed column. */
static bool lower_wins(const struct search *search, size_t upper, size_t lower)
{
    return search->typed_count > 1 || !fits(search, upper + 1) ||
           (search->width == 1 && tvseg_cell_holds(search->records[upper].cells[0], " :") &&
            !tvseg_cell_holds(search->records[lower].cells[0], " :0123456789"));
}

static size_t best_line_of_words(const struct search *search)
{
    size_t best = TVSEG_NONE;
    int best_score = 0;
    for (size_t i = 0; (i = next_fitting(search, i)) < search->body; i++) {
        struct content content = content_of(search, i);
        if (content.values > 0 ||
            (search->typed_count > 0 ? content.words : words_in(search, i)) == 0)
            continue;
        bool under_words =
            best != TVSEG_NONE && fits(search, i - 1) && content_of(search, i - 1).values == 0;
        int score = header_score(&search->records[i], under_words);
        if (best == TVSEG_NONE || score > best_score ||
            (score == best_score && lower_wins(search, best, i))) {
            best = i;
            best_score = score;
        }
    }
    return best;
}

/* How often a cell comes again further down its column. */
static size_t count_repeats(const struct search *search, size_t index, size_t column)
{
    size_t repeats = 0;
    for (size_t i = index + 1; (i = next_fitting(search, i)) < search->count; i++)
        repeats += tvseg_cell_equal(search->records[i].cells[column],
                                    search->records[index].cells[column]);
    return repeats;
}

/* Among words alone, a first line whose cell is common further down is a row like the others. */
static bool recurs(const struct search *search, size_t first)
{
    const size_t rows_per_repeat = 25; /* the header of joined files comes less often */
    size_t repeats = count_repeats(search, first, 0);
    return repeats > 1 && repeats * rows_per_repeat > search->count;
}

/* R writes no name for its column of row names, which are quoted, or count up. */
static bool starts_with_row_names(const struct search *search)
{
    size_t next = next_fitting(search, search->body + 1);
    return search->body < search->count &&
           (search->records[search->body].start[0] == '"' || !search->typed[0] ||
            kind_at(search, search->body, 0) == TVSEG_KIND_DATE ||
            (next < search->count &&
             value_at(search, next, 0) == value_at(search, search->body, 0) + 1));
}

/* A line of names whose width is wrong: R's header, or that of a table with ragged rows. */
static size_t misfit_header(const struct search *search)
{
    for (size_t i = search->body; i-- > 0;) {
        const struct tvseg_record *record = &search->records[i];
        bool has_row = i + 1 < search->count && search->records[i + 1].filled > 0;
        bool named = record->filled > 1 || (search->width == 2 && starts_with_row_names(search));
        if (tvseg_record_is_full(record) && !fits(search, i) && has_row && named &&
            record->start[0] != '%' && words_in(search, i) == record->filled)
            return i;
    }
    return TVSEG_NONE;
}

static bool has_fractions(const struct search *search, size_t after, size_t column)
{
    for (size_t i = after + 1; (i = next_fitting(search, i)) < search->count; i++)
        if (fabs(fmod(value_at(search, i, column), 1)) > 0)
            return true;
    return false;
}

/* pandas calls columns without names 0, 1, 2.  A row "0 1" is too likely to be data, unless it
 * has pandas' commas. */
static bool is_numbered(const struct search *search, size_t index, char delimiter)
{
    const struct tvseg_record *record = &search->records[index];
    size_t start = record->cells[0].length == 0;
    size_t next = next_fitting(search, index + 1);
    if (next == search->count || search->width < (start || delimiter == ',' ? 2 : 3))
        return false;
    for (size_t column = start; column < search->width; column++)
        if (value_at(search, index, column) != (double)(column - start) ||
            tvseg_cell_holds(record->cells[column], ".,e") ||
            !(start ? value_at(search, next, 0) == 0 : has_fractions(search, index, column)))
            return false;
    return true;
}

/* A line of words and numbers is a header if a word is telling, as in "time,400,500". */
static bool has_telling_name(const struct search *search, size_t index)
{
    size_t next = next_fitting(search, index + 1);
    for (size_t column = 0; column < search->width; column++) {
        struct tvseg_cell cell = search->records[index].cells[column];
        bool is_telling = tvseg_cell_among(cell, "label,series") ||
                          memmem(cell.text, cell.length, "_lag", 4) ||
                          (search->typed[column] && tvseg_time_name_of(cell) != TVSEG_NAME_OTHER);
        if (is_telling && next < search->count &&
            !tvseg_cell_equal(cell, search->records[next].cells[column]))
            return true;
    }
    return false;
}

/* So it is if its numbers are whole, and stand over columns of fractions. */
static bool numbers_are_names(const struct search *search, size_t index)
{
    for (size_t column = 0; column < search->width; column++)
        if (kind_at(search, index, column) != TVSEG_KIND_WORD &&
            (tvseg_cell_holds(search->records[index].cells[column], ".,") ||
             !has_fractions(search, index, column)))
            return false;
    return true;
}

/* NumPy and gnuplot put the names in a comment just above the rows. */
static bool names_in_comment(const struct search *search, size_t index, char delimiter,
                             struct tvseg_record *names)
{
    *names = search->records[index];
    struct tvseg_cell line = {names->start, strcspn(names->start, "\n")};
    if (!names->is_remark || names->filled == 0 || !tvseg_cell_holds(line, "#") ||
        tvseg_cell_holds(line, ":="))
        return false;
    bool apart = tvseg_cell_equal(names->cells[0], tvseg_cell_of("#")) &&
                 (delimiter == ' ' || names->filled > search->width);
    names->cells += apart;
    names->filled -= apart;
    struct tvseg_cell first = names->filled > 0 ? names->cells[0] : line;
    tvseg_cell_drop_prefix(&first, "#");
    return names->filled == search->width && words_in(search, index) == names->filled + apart &&
           (search->width > 1 || !tvseg_cell_holds(tvseg_cell_trim(first), " "));
}

/* A row of units has no value.  It has a known unit, or different words for several typed columns.
 * Dashes are units only if they aren't the file's sign for a missing value. */
static bool is_units(const struct search *search, size_t index)
{
    const struct tvseg_record *record = &search->records[index];
    struct content content = content_of(search, index);
    if (content.values > 0)
        return false;
    for (size_t column = 0; column < search->width; column++)
        if (search->typed[column] && tvseg_is_unit(record->cells[column]))
            return content.words > 0 || count_repeats(search, index, column) == 0;
    return search->typed_count > 1 && content.words > 0 &&
           (size_t)header_score(record, false) >= content.words;
}

static void take_names(struct tvseg_heading *heading, const struct search *search,
                       struct tvseg_record names, struct tvseg_pool *pool)
{
    bool misfit = !names.is_remark && !fits(search, heading->header);
    size_t shift = misfit && names.filled + 1 == search->width && starts_with_row_names(search);
    if (names.filled > search->width || (misfit && !shift))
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
static size_t first_possible_row(const struct search *search)
{
    size_t i = 0;
    while (i < search->count && !fits(search, i) &&
           (!tvseg_record_is_full(&search->records[i]) || words_in(search, i) > 0))
        i++;
    return i;
}

static void find_header(struct tvseg_heading *heading, const struct search *search,
                        struct tvseg_excerpt *excerpt, bool is_promised)
{
    size_t top = heading->first_row;
    size_t header = best_line_of_words(search);
    if (header != TVSEG_NONE && search->typed_count == 0 && !is_promised && recurs(search, header))
        return;
    if (header == TVSEG_NONE)
        header = misfit_header(search);
    struct tvseg_record names = {0};
    if (header != TVSEG_NONE) {
        names = search->records[header];
    } else if (top > 0 && names_in_comment(search, top - 1, excerpt->delimiter, &names)) {
        header = top - 1;
    } else if (top < search->count && fits(search, top)) {
        bool is_sure = is_promised || has_telling_name(search, top);
        bool is_mixed = content_of(search, top).words > 0;
        heading->is_numbered = !is_sure && is_numbered(search, top, excerpt->delimiter);
        heading->is_doubtful = is_mixed && !is_sure && !numbers_are_names(search, top);
        header = is_sure || is_mixed || heading->is_numbered ? top : TVSEG_NONE;
        names = search->records[top];
    }
    heading->header = header;
    if (header != TVSEG_NONE)
        take_names(heading, search, names, &excerpt->pool);
}

struct tvseg_heading tvseg_heading_find(struct tvseg_excerpt *excerpt,
                                        const struct tvseg_dialect *dialect)
{
    struct search search = begin_search(excerpt, dialect);
    struct tvseg_heading heading = {
        .width = search.width, .header = TVSEG_NONE, .first_row = first_possible_row(&search)};
    if (!dialect->input->no_header)
        find_header(&heading, &search, excerpt, dialect->input->header);
    if (heading.header != TVSEG_NONE) {
        heading.first_row = heading.header + 1;
        for (size_t i = 0;
             (i = next_fitting(&search, heading.first_row)) < search.body && is_units(&search, i);)
            heading.first_row = i + 1;
    }
    for (size_t i = 0; i < heading.first_row; i++)
        heading.passes_lines |= i != heading.header && tvseg_record_is_full(&search.records[i]);
    heading.typed = tvseg_pool_alloc(&excerpt->pool, heading.width, sizeof(bool));
    memcpy(heading.typed, search.typed,
           heading.width < search.width ? heading.width : search.width);
    return heading;
}
