#include "table/levels.h"

#include <stdlib.h>

#include "table/vocabulary.h"

enum { MOST_LEVELS = 8 };

/* The last level of a tracker's names. */
static const char AXES[] = "x,y,z,w,likelihood";

/* The lines of a header.  The first columns are the index, such as frame and time; above their
 * names stand the labels of the levels. */
struct block {
    const struct tvseg_body *body;
    size_t top, end; /* records */
    size_t lowest;   /* the last line that names the other columns */
    size_t index_width;
    bool is_pandas; /* then every line is a level, and no cell spans several columns */
};

static struct tvseg_cell cell_at(const struct tvseg_body *body, size_t line, size_t column)
{
    const struct tvseg_record *record = &body->records[line];
    return column < record->filled ? record->cells[column] : tvseg_cell_of("");
}

static bool is_value(const struct tvseg_body *body, size_t line, size_t column)
{
    enum tvseg_kind kind = tvseg_kind_of(cell_at(body, line, column), body->notation);
    return kind == TVSEG_KIND_NUMBER || kind == TVSEG_KIND_DATE;
}

static bool is_clock(struct tvseg_cell name)
{
    return tvseg_time_name_of(name) != TVSEG_NAME_OTHER ||
           tvseg_clock_words_in(name) >= TVSEG_ALL_CLOCK_WORDS;
}

/* TRC files number the axes by marker: X1, Y1, Z1, X2. */
static struct tvseg_cell without_number(struct tvseg_cell cell)
{
    struct tvseg_cell axis = {cell.text, cell.length > 0};
    size_t end = axis.length;
    while (end < cell.length && tvseg_is_digit(cell.text[end]))
        end++;
    return end == cell.length && tvseg_cell_among(axis, "x,y,z") ? axis : cell;
}

static bool is_axis(struct tvseg_cell cell)
{
    return tvseg_cell_among(without_number(cell), AXES);
}

/* Whether a line has cells from that column on, and all pass the test. */
static bool all_are(const struct tvseg_body *body, size_t line, size_t from,
                    bool (*test)(struct tvseg_cell))
{
    for (size_t column = from; column < body->records[line].filled; column++)
        if (cell_at(body, line, column).length > 0 && !test(cell_at(body, line, column)))
            return false;
    return body->records[line].filled > from;
}

/* How many cells from that column on are filled, and equal to their left neighbour. */
static size_t count_repeats(const struct tvseg_body *body, size_t line, size_t from)
{
    size_t repeats = 0;
    for (size_t column = from + 1; column < body->records[line].filled; column++)
        repeats += cell_at(body, line, column).length > 0 &&
                   tvseg_cell_equal(cell_at(body, line, column), cell_at(body, line, column - 1));
    return repeats;
}

static size_t count_distinct(const struct tvseg_cell *names, size_t width)
{
    struct tvseg_names set = {0};
    for (size_t column = 0; column < width; column++)
        if (names[column].length > 0 || column == 0)
            tvseg_names_add(&set, names[column].text, names[column].length);
    size_t count = set.count;
    tvseg_names_free(&set);
    return count;
}

/* Names of the index, and nothing else.  The levels' labels stand above the last of them. */
static bool names_index(const struct tvseg_body *body, size_t top, size_t line)
{
    size_t named = body->records[line].filled;
    return (line < body->start || tvseg_body_content(body, line).words > 0) &&
           named < body->width && tvseg_body_words(body, line) == named &&
           !tvseg_is_unit(cell_at(body, line, 0)) &&
           (named == 1 || cell_at(body, top, named - 2).length == 0);
}

/* pandas gives each level a line, whose first cell is its label or is empty.  Returns their end. */
static size_t end_of_levels(const struct tvseg_body *body, size_t top)
{
    size_t end = top;
    while (end < body->count && end - top < MOST_LEVELS && tvseg_body_fits(body, end) &&
           (end == top ? body->records[end].filled == body->width
                       : body->records[end].filled > 1 && !names_index(body, top, end)) &&
           !is_value(body, end, 0) &&
           (body->typed[0] || end < body->start || cell_at(body, end, 0).length == 0))
        end++;
    return end;
}

/* Whether these lines are pandas' levels although no line names the index.  They might instead be a
 * header with its title or units, or rows. */
static bool are_levels(const struct tvseg_body *body, size_t top, size_t end, size_t first_row)
{
    bool is_labelled = cell_at(body, top, 0).length > 0;
    size_t repeats = 0, words = 0;
    for (size_t line = top; line < end; line++) {
        struct tvseg_cell label = cell_at(body, line, 0);
        if (is_labelled ? tvseg_body_kind(body, line, 0) != TVSEG_KIND_WORD || is_clock(label) ||
                              tvseg_cell_equal(label, cell_at(body, line, 1))
                        : label.length > 0)
            return false;
        repeats += count_repeats(body, line, 1);
        words += tvseg_body_words(body, line) - is_labelled;
    }
    if (words == 0 || tvseg_body_content(body, end).values == 0)
        return false;
    if (tvseg_body_content(body, end - 1).values > 0)
        return count_repeats(body, top, 1) > 0;
    if (is_labelled)
        return repeats > 0 && (first_row < end || tvseg_body_value(body, end, 0) == 0);
    return repeats > 0 || !all_are(body, end - 1, 1, tvseg_is_unit);
}

static bool find_pandas(struct block *block, size_t top, size_t first_row)
{
    const struct tvseg_body *body = block->body;
    size_t end = end_of_levels(body, top);
    if (end < top + 2 || end == body->count || !tvseg_body_fits(body, end))
        return false;
    if (names_index(body, top, end)) {
        *block = (struct block){body, top, end + 1, end - 1, body->records[end].filled, true};
        return true;
    }
    *block = (struct block){body, top, end, end - 1, 1, true};
    return tvseg_cell_among(cell_at(body, top, 0), "scorer") ||
           are_levels(body, top, end, first_row);
}

/* A line of markers' names may stop at the last name. */
static bool is_level(const struct tvseg_body *body, size_t line)
{
    const struct tvseg_record *record = &body->records[line];
    return tvseg_record_is_full(record) && record->filled > 1 && record->filled <= body->width &&
           (tvseg_body_fits(body, line) || record->cells[0].length == 0 ||
            (is_clock(record->cells[0]) && is_clock(record->cells[1])));
}

static struct tvseg_cell lowest_name(const struct block *block, size_t column)
{
    size_t line = block->is_pandas ? block->end - 1 : block->lowest;
    while (line > block->top && cell_at(block->body, line, column).length == 0)
        line--;
    return cell_at(block->body, line, column);
}

/* Any other block is the lines around the header, down to the rows or the units. */
static bool find_block(struct block *block, const struct tvseg_heading *heading)
{
    const struct tvseg_body *body = block->body;
    *block = (struct block){body, heading->header, heading->first_row, heading->header, 0, false};
    while (block->top > 0 && block->lowest - block->top < MOST_LEVELS / 2 + 1 &&
           is_level(body, block->top - 1))
        block->top--;
    while (block->lowest + 1 < block->end && block->lowest - block->top + 1 < MOST_LEVELS &&
           is_level(body, block->lowest + 1) && !all_are(body, block->lowest + 1, 1, tvseg_is_unit))
        block->lowest++;
    while (block->index_width < body->width && is_clock(lowest_name(block, block->index_width)))
        block->index_width++;
    struct tvseg_cell first = lowest_name(block, 0);
    bool stands_alone = !is_axis(first);
    for (size_t column = 1; column < body->width; column++)
        stands_alone &= !tvseg_cell_equal(first, lowest_name(block, column));
    block->index_width += block->index_width == 0 && stands_alone;
    return block->lowest > block->top && block->index_width < body->width;
}

/* Sets `parts` to a level's part in each name.  Above the last level, a cell spans the empty ones
 * to its right, but for a column that has a role by its name. */
static void spread_level(const struct block *block, size_t line, struct tvseg_cell *parts)
{
    const struct tvseg_body *body = block->body;
    bool is_numbered = !block->is_pandas && line == block->lowest &&
                       all_are(body, line, block->index_width, is_axis);
    struct tvseg_cell span = tvseg_cell_of("");
    for (size_t column = block->index_width; column < body->width; column++) {
        struct tvseg_cell own = cell_at(body, line, column);
        struct tvseg_cell below = cell_at(body, block->lowest, column);
        bool is_spanned = !block->is_pandas && line < block->lowest && below.length > 0 &&
                          !tvseg_cell_among(below, "label,series,state,time,date,timestamp");
        span = own.length > 0 ? own : span;
        parts[column] = is_numbered ? without_number(own) : is_spanned ? span : own;
    }
}

/* The levels that are `used`, with '_' between them. */
static struct tvseg_cell *join(const struct block *block, const bool *used, struct tvseg_pool *pool)
{
    size_t width = block->body->width;
    struct tvseg_text *joined = tvseg_alloc(width, sizeof *joined);
    struct tvseg_cell *names = tvseg_pool_alloc(pool, width, sizeof *names);
    for (size_t line = block->top; line <= block->lowest; line++) {
        if (!used[line - block->top])
            continue;
        spread_level(block, line, names);
        for (size_t column = block->index_width; column < width; column++) {
            tvseg_text_append(&joined[column], "_",
                              joined[column].length > 0 && names[column].length > 0);
            tvseg_text_append(&joined[column], names[column].text, names[column].length);
        }
    }
    for (size_t column = 0; column < width; column++)
        names[column] = column < block->index_width
                            ? lowest_name(block, column)
                            : (struct tvseg_cell){tvseg_pool_adopt(pool, joined[column].bytes),
                                                  joined[column].length};
    free(joined);
    return names;
}

static struct tvseg_cell label_of(const struct block *block, size_t line)
{
    for (size_t column = 0; column < block->index_width; column++)
        if (cell_at(block->body, line, column).length > 0)
            return cell_at(block->body, line, column);
    return tvseg_cell_of("");
}

/* DeepLabCut's network and OptiTrack's bookkeeping are no part of a name.  Nor is a line that says
 * the same of every column, or a setting such as "Site,Berlin". */
static bool is_needless(const struct block *block, size_t line)
{
    const struct tvseg_body *body = block->body;
    struct tvseg_cell label = label_of(block, line);
    if (block->is_pandas || line == block->lowest)
        return tvseg_cell_among(label, "scorer");
    if (tvseg_cell_among(label, "name") || is_clock(label))
        return tvseg_cell_among(label, "id") ||
               (block->index_width == 1 && body->records[line].filled == 2);
    size_t others = body->width - block->index_width;
    return tvseg_cell_among(label, "type,parent") ||
           count_repeats(body, line, block->index_width) + 1 == others ||
           (label.length > 0 && body->records[line].filled <= block->index_width + 1);
}

/* Joins the levels into names.  A needless level is added, from the top down, only if it tells more
 * columns apart.  NULL if only one level is used. */
static struct tvseg_cell *choose_names(const struct block *block, struct tvseg_pool *pool)
{
    size_t width = block->body->width;
    size_t levels = block->lowest + 1 - block->top, used_count = 0;
    bool used[MOST_LEVELS] = {false};
    for (size_t level = 0; level < levels; level++)
        used_count += used[level] = !is_needless(block, block->top + level);
    struct tvseg_cell *names = join(block, used, pool);
    for (size_t level = 0; level < levels && count_distinct(names, width) < width; level++) {
        if (used[level])
            continue;
        used[level] = true;
        struct tvseg_cell *longer = join(block, used, pool);
        used_count += used[level] = count_distinct(longer, width) > count_distinct(names, width);
        names = used[level] ? longer : names;
    }
    return used_count > 1 ? names : NULL;
}

void tvseg_levels_join(struct tvseg_heading *heading, const struct tvseg_body *body,
                       struct tvseg_pool *pool)
{
    struct block block = {.body = body};
    size_t top = tvseg_body_next(body, 0);
    if (body->width < 2 || body->typed_count == 0 || heading->width != body->width)
        return;
    bool has_line = heading->names && !body->records[heading->header].is_remark;
    if (!find_pandas(&block, top, heading->first_row) && !(has_line && find_block(&block, heading)))
        return;
    struct tvseg_cell *names = choose_names(&block, pool);
    /* One line is enough if it tells the columns apart, unless it is only x, y and z. */
    if (!names ||
        !(block.is_pandas || all_are(body, block.lowest, block.index_width, is_axis) ||
          count_distinct(names, body->width) > count_distinct(heading->names, body->width)))
        return;
    bool has_index_line = block.end > block.lowest + 1;
    if (block.is_pandas && !has_index_line) /* the first column holds only the levels' labels */
        names[0] = tvseg_cell_of(tvseg_cell_among(cell_at(body, top, 0), "scorer") ? "frame" : "");
    heading->former_names =
        block.is_pandas && has_index_line && block.index_width == 1 ? NULL : heading->names;
    heading->names = names;
    heading->top = block.top;
    heading->header = block.is_pandas ? block.end - 1 : block.lowest;
    heading->is_doubtful = heading->is_numbered = false;
}
