#include "table/layout.h"

#include <math.h>
#include <stdlib.h>

#include "table/date.h"
#include "table/vocabulary.h"

/* Whether a record repeats a line of the heading, as in files joined with cat.  Only the lines just
 * above the first row are tried, to bound the cost. */
static bool repeats_heading(const struct tvseg_layout *layout, const struct tvseg_record *record)
{
    const size_t reach = 32;
    size_t end = layout->heading.first_row;
    for (size_t i = end > reach ? end - reach : 0; i < end; i++) {
        const struct tvseg_record *line = &layout->excerpt.records[i];
        bool could_be_row = line->filled == 1 && layout->heading.width == 1 &&
                            tvseg_cell_equal(line->cells[0], tvseg_cell_of("-"));
        if (tvseg_record_equal(record, line) && !could_be_row)
            return true;
    }
    return false;
}

/* Words in one typed column are a stray word; in each of several, they are names. */
static bool is_other_header(const struct tvseg_layout *layout, const struct tvseg_record *record)
{
    size_t words = 0;
    for (size_t i = 0; i < layout->heading.width; i++) {
        if (!layout->heading.typed[i])
            continue;
        if (tvseg_kind_of(record->cells[i], layout->notation) != TVSEG_KIND_WORD)
            return false;
        words++;
    }
    return words > 1;
}

/* A first column of words may hold "#general". */
static bool is_comment(const struct tvseg_layout *layout, const struct tvseg_record *record)
{
    struct tvseg_cell first = record->cells[0];
    bool is_name = !layout->heading.typed[0] && record->count == layout->heading.width &&
                   first.length > 1 && first.text[0] == '#' && !strchr(" #", first.text[1]);
    return record->is_remark && !is_name;
}

enum tvseg_line_kind tvseg_layout_classify(const struct tvseg_layout *layout,
                                           const struct tvseg_record *record)
{
    size_t width = layout->heading.width;
    if (record->filled == 0) {
        bool kept =
            width == 1 ? layout->keeps_blank : layout->keeps_separators && record->count >= width;
        return kept ? TVSEG_LINE_EMPTY_ROW : TVSEG_LINE_PASSED;
    }
    bool is_summary = width > 1 && layout->heading.typed[0] && tvseg_is_statistic(record->cells[0]);
    if (is_summary || is_comment(layout, record) || repeats_heading(layout, record))
        return TVSEG_LINE_PASSED;
    if (record->count < width || record->filled > width)
        return TVSEG_LINE_RAGGED;
    return is_other_header(layout, record) ? TVSEG_LINE_OTHER_HEADER : TVSEG_LINE_ROW;
}

/* psql ends a table with "(100 rows)". */
static bool is_row_count(const struct tvseg_record *record)
{
    const char *at = record->start;
    size_t digits = at[0] == '(' ? strspn(at + 1, "0123456789") : 0;
    return digits > 0 && strncmp(at + 1 + digits, " row", 4) == 0;
}

/* "Source: Eurostat", where a number or a date belongs. */
static bool is_footnote(const struct tvseg_layout *layout, const struct tvseg_record *record)
{
    struct tvseg_cell first = record->cells[0];
    return layout->heading.width > 1 && layout->heading.typed[0] && record->filled == 1 &&
           tvseg_is_letter(first.text[0]) && tvseg_cell_holds(first, " ") && !tvseg_is_date(first);
}

/* A sum is given to three digits at least.  Of a long file only the first rows are known, whose sum
 * and largest value the total then exceeds. */
static bool is_sum(double value, const struct tvseg_census *census, bool has_all_rows)
{
    const double rounding = 1e-3;
    if (!has_all_rows)
        return fabs(value) >= fabs(census->sum) && fabs(value) > 2 * census->largest &&
               census->largest > 0;
    return census->numbers > 1 && fabs(value - census->sum) <= rounding * fabs(census->sum) &&
           (fabs(value) > census->largest || value != floor(value));
}

/* A row of totals with an empty first cell, in a table where no other row has one.  It is known by
 * a word such as "total" in a later cell, or by a value that is its column's sum. */
static bool is_total_without_label(const struct tvseg_layout *layout,
                                   const struct tvseg_record *record)
{
    if (record->filled == 0 || record->cells[0].length > 0 || !layout->censuses ||
        layout->censuses[0].empty > 0 || layout->heading.is_ours)
        return false;
    for (size_t i = 1; i < record->filled && i < layout->heading.width; i++) {
        const struct tvseg_census *census = &layout->censuses[i];
        double value = 0;
        tvseg_number_read(record->cells[i], &census->notation, &value);
        if (tvseg_is_total(record->cells[i]) || is_sum(value, census, layout->has_all_rows))
            return true;
    }
    return false;
}

bool tvseg_layout_is_footer(const struct tvseg_layout *layout, const struct tvseg_record *record)
{
    return is_row_count(record) || is_footnote(layout, record) ||
           (layout->may_end_in_total && record->filled > 1 && tvseg_is_total(record->cells[0])) ||
           is_total_without_label(layout, record);
}

/* Whether a last row "total" would be a footer.  It is data if the first column names the series,
 * or has that word in an earlier row. */
static bool may_end_in_total(const struct tvseg_layout *layout, size_t last,
                             const struct tvseg_input *input)
{
    const struct tvseg_heading *heading = &layout->heading;
    if (heading->typed[0])
        return true;
    if (last == heading->first_row || input->by ||
        (heading->names && tvseg_cell_among(heading->names[0], "series")))
        return false;
    for (size_t i = heading->first_row; i < last; i++)
        if (tvseg_is_total(layout->excerpt.records[i].cells[0]))
            return false;
    return true;
}

/* Python's csv module on Windows ends each line twice. */
static bool is_double_spaced(const struct tvseg_excerpt *excerpt)
{
    for (size_t i = 0; i < excerpt->count; i++)
        if ((excerpt->records[i].filled == 0) != (i % 2 == 1))
            return false;
    return excerpt->count > 6;
}

static size_t find_probe(const struct tvseg_heading *heading)
{
    for (size_t i = 0; i < heading->width; i++)
        if (heading->typed[i] && !(heading->names && tvseg_looks_numeric(heading->names[i])))
            return i;
    return TVSEG_NONE;
}

/* A ragged line counts as a row, so that it is reported as what it is. */
static void take_census(struct tvseg_layout *layout, size_t end)
{
    struct tvseg_excerpt *excerpt = &layout->excerpt;
    struct tvseg_rows rows = {.at = tvseg_pool_alloc(&excerpt->pool, end, sizeof *rows.at),
                              .width = layout->heading.width,
                              .are_all = layout->has_all_rows,
                              .is_ours = layout->heading.is_ours,
                              .delimiter = excerpt->delimiter};
    layout->rows = 0;
    for (size_t i = layout->heading.first_row; i < end; i++) {
        enum tvseg_line_kind kind = tvseg_layout_classify(layout, &excerpt->records[i]);
        if (kind == TVSEG_LINE_ROW)
            rows.at[rows.count++] = excerpt->records[i];
        layout->rows += kind != TVSEG_LINE_PASSED;
    }
    layout->censuses = tvseg_pool_alloc(&excerpt->pool, rows.width, sizeof *layout->censuses);
    tvseg_census_take(&rows, layout->notation, layout->censuses);
    layout->sample = rows;
}

/* pandas writes "" for a lone missing value. */
static bool is_blank(const struct tvseg_excerpt *excerpt, size_t record)
{
    return excerpt->records[record].filled == 0 &&
           !(excerpt->usual_count == 1 && excerpt->records[record].start[0] == '"');
}

/* After the last record that is not blank. */
static size_t end_of_records(const struct tvseg_excerpt *excerpt)
{
    size_t end = excerpt->count;
    while (end > 0 && is_blank(excerpt, end - 1))
        end--;
    return end;
}

/* Blank lines are missing values only if a row follows them. */
static size_t end_of_rows(const struct tvseg_layout *layout, size_t end)
{
    const struct tvseg_excerpt *excerpt = &layout->excerpt;
    while (end > layout->heading.first_row &&
           (is_blank(excerpt, end - 1) ||
            tvseg_layout_classify(layout, &excerpt->records[end - 1]) == TVSEG_LINE_PASSED))
        end--;
    return end;
}

/* Takes the census of a whole file.  A total without a label shows only against the census of the
 * rows above it. */
static void take_census_above_footer(struct tvseg_layout *layout, size_t end)
{
    const struct tvseg_record *records = layout->excerpt.records;
    size_t first = layout->heading.first_row;
    for (bool more = true;
         more && end > first && tvseg_layout_is_footer(layout, &records[end - 1]);) {
        end = end_of_rows(layout, end - 1);
        more = layout->heading.typed[0];
    }
    end = end_of_rows(layout, end);
    if (end > first + 1 && records[end - 1].filled > 0 && records[end - 1].cells[0].length == 0) {
        take_census(layout, end_of_rows(layout, end - 1));
        if (is_total_without_label(layout, &records[end - 1]))
            return;
    }
    take_census(layout, end);
}

struct tvseg_layout tvseg_layout_find(struct tvseg_cell text, bool is_all,
                                      const struct tvseg_dialect *dialect)
{
    struct tvseg_layout layout = {.excerpt = tvseg_dialect_split(dialect, text),
                                  .notation = &dialect->notation};
    const struct tvseg_record *records = layout.excerpt.records;
    layout.heading = tvseg_heading_find(&layout.excerpt, dialect);
    layout.probe = find_probe(&layout.heading);
    layout.keeps_blank = !is_double_spaced(&layout.excerpt);

    size_t first = layout.heading.first_row;
    size_t end = end_of_records(&layout.excerpt);
    layout.may_end_in_total = may_end_in_total(&layout, end - (end > 0), dialect->input);
    layout.has_all_rows = is_all;
    if (is_all)
        take_census_above_footer(&layout, end);
    else
        take_census(&layout, end_of_rows(&layout, end));
    if (layout.rows > 0) {
        layout.heading_bytes = (size_t)(records[first].start - text.text);
        layout.heading_lines = records[first].line;
    }
    return layout;
}

void tvseg_layout_free(struct tvseg_layout *layout)
{
    tvseg_excerpt_free(&layout->excerpt);
    *layout = (struct tvseg_layout){0};
}

bool tvseg_layout_is_settled(const struct tvseg_layout *layout)
{
    for (size_t i = 0; i < layout->heading.width; i++) {
        const struct tvseg_census *census = &layout->censuses[i];
        bool lacks_proof = census->doubtful.length > 0 ||
                           (census->guessed.length > 0 && census->notation.mark == '.');
        if ((tvseg_census_is_void(census) && !census->has_nan) || lacks_proof)
            return false;
    }
    return layout->rows > 0;
}

struct tvseg_stamps tvseg_layout_stamps(const struct tvseg_layout *layout, size_t column,
                                        const char *name)
{
    const struct tvseg_rows *rows = &layout->sample;
    struct tvseg_cell *cells = tvseg_alloc(rows->count, sizeof *cells);
    for (size_t row = 0; row < rows->count; row++)
        cells[row] = rows->at[row].cells[column];
    struct tvseg_stamps stamps = tvseg_stamps_find(cells, rows->count, tvseg_cell_of(name),
                                                   &layout->censuses[column].notation);
    free(cells);
    return stamps;
}
