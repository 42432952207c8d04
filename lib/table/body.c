#include "table/body.h"

#include <math.h>

enum tvseg_kind tvseg_body_kind(const struct tvseg_body *body, size_t record, size_t column)
{
    return tvseg_kind_of(body->records[record].cells[column], body->notation);
}

double tvseg_body_value(const struct tvseg_body *body, size_t record, size_t column)
{
    double value = 0;
    tvseg_number_read(body->records[record].cells[column], body->notation, &value);
    return value;
}

bool tvseg_body_fits(const struct tvseg_body *body, size_t index)
{
    const struct tvseg_record *record = &body->records[index];
    return tvseg_record_is_full(record) && record->count >= body->width &&
           record->filled <= body->widest;
}

size_t tvseg_body_next(const struct tvseg_body *body, size_t from)
{
    while (from < body->count && !tvseg_body_fits(body, from))
        from++;
    return from;
}

struct tvseg_content tvseg_body_content(const struct tvseg_body *body, size_t record)
{
    struct tvseg_content content = {0};
    for (size_t column = 0; column < body->width; column++) {
        enum tvseg_kind kind =
            body->typed[column] ? tvseg_body_kind(body, record, column) : TVSEG_KIND_MISSING;
        content.values += kind == TVSEG_KIND_NUMBER || kind == TVSEG_KIND_DATE;
        content.words += kind == TVSEG_KIND_WORD;
    }
    return content;
}

size_t tvseg_body_words(const struct tvseg_body *body, size_t record)
{
    size_t words = 0;
    for (size_t column = 0; column < body->records[record].filled; column++)
        words += tvseg_body_kind(body, record, column) == TVSEG_KIND_WORD;
    return words;
}

bool tvseg_body_has_fractions(const struct tvseg_body *body, size_t record, size_t column)
{
    for (size_t i = record + 1; (i = tvseg_body_next(body, i)) < body->count; i++)
        if (fabs(fmod(tvseg_body_value(body, i, column), 1)) > 0)
            return true;
    return false;
}

/* Whether a column mostly holds numbers or dates.  A few words above its first value are taken for
 * its heading, and are not counted. */
static bool is_typed(const struct tvseg_body *body, size_t column)
{
    const size_t decisive = 16; /* a lead that stray words don't make up */
    const size_t heading = 8;
    size_t values = 0;
    size_t words = 0;
    size_t above = 0;
    for (size_t i = 0; i < body->count && values < words + decisive; i++) {
        enum tvseg_kind kind =
            tvseg_body_fits(body, i) ? tvseg_body_kind(body, i, column) : TVSEG_KIND_MISSING;
        values += kind == TVSEG_KIND_NUMBER || kind == TVSEG_KIND_DATE;
        words += kind == TVSEG_KIND_WORD && (values > 0 || ++above > heading);
    }
    return values > 0 && values >= words;
}

/* A number by itself with words under it and none above, as Vicon gives its rate of frames. */
static bool is_setting(const struct tvseg_body *body, size_t index)
{
    size_t next = tvseg_body_next(body, index + 1);
    for (size_t i = 0; i < index; i++)
        if (body->records[i].filled > 1)
            return false;
    return body->records[index].filled == 1 && body->width > 2 && next < body->count &&
           tvseg_body_content(body, next).values == 0 && tvseg_body_words(body, next) > 0;
}

/* In a table of words the header is the first full line; pandas leaves its first cell empty. */
static size_t find_start(const struct tvseg_body *body)
{
    for (size_t i = 0; (i = tvseg_body_next(body, i)) < body->count; i++) {
        if (body->typed_count == 0 && body->records[i].filled >= body->width)
            return i + 1;
        struct tvseg_content content = tvseg_body_content(body, i);
        if (content.values > 0 && content.words == 0 && !is_setting(body, i))
            return i;
    }
    return body->count;
}

/* Whether a header stands at `index`, with rows under it.  They must hold two values or more, since
 * a title's "Rate,100" has one. */
static bool starts_table(const struct tvseg_body *body, size_t index)
{
    const struct tvseg_record *header = &body->records[index];
    if (!tvseg_record_is_full(header) || tvseg_body_words(body, index) < header->filled)
        return false;
    size_t values = 0;
    size_t rows = header->count == 1 ? 2 : 1;
    for (size_t i = index + 1;
         i < body->count && i <= index + rows && body->records[i].count == header->count; i++)
        values += body->records[i].filled - tvseg_body_words(body, i);
    return values > 1;
}

/* The number of cells in a row.  If tables of different widths were joined, the first one sets it,
 * even if that is the shorter, so that the second is reported as an error.  A small table with a
 * blank line below it is only part of the heading. */
static size_t count_in_first_table(const struct tvseg_body *body, size_t usual)
{
    size_t count = usual;
    for (size_t i = 0; i < body->count && body->records[i].count != usual; i++) {
        if (body->records[i].filled == 0)
            count = usual;
        else if (count == usual && starts_table(body, i))
            count = body->records[i].count;
    }
    return count;
}

struct tvseg_body tvseg_body_find(struct tvseg_excerpt *excerpt,
                                  const struct tvseg_dialect *dialect)
{
    struct tvseg_body body = {.records = excerpt->records,
                              .count = excerpt->count,
                              .notation = &dialect->notation,
                              .width = 1};
    body.widest = count_in_first_table(&body, excerpt->usual_count);
    for (size_t i = 0; i < body.count; i++) {
        const struct tvseg_record *record = &body.records[i];
        if (!record->is_remark && record->count == body.widest && record->filled > body.width)
            body.width = record->filled;
    }
    body.typed = tvseg_pool_alloc(&excerpt->pool, body.width, sizeof(bool));
    for (size_t column = 0; column < body.width; column++)
        body.typed_count += body.typed[column] = is_typed(&body, column);
    body.start = find_start(&body);
    return body;
}
