#include "table/dialect.h"

#include "table/date.h"
#include "table/encoding.h"
#include "table/units.h"

/* In order of precedence: each is less likely than the next to stand inside a cell. */
static const char DELIMITERS[] = "\t;|, ";

/* A character by its name or as itself; 0 if it is neither. */
static char character_named(const char *word)
{
    static const struct {
        const char *names;
        char character;
    } NAMED[] = {{"tab,\\t", '\t'},     {"comma", ','}, {"semicolon", ';'},
                 {"space,spaces", ' '}, {"pipe", '|'},  {"point,dot", '.'}};
    for (size_t i = 0; i < sizeof NAMED / sizeof *NAMED; i++)
        if (tvseg_cell_among(tvseg_cell_of(word), NAMED[i].names))
            return NAMED[i].character;
    return strlen(word) == 1 ? word[0] : '\0';
}

bool tvseg_dialect_read(const struct tvseg_input *input, struct tvseg_dialect *dialect,
                        struct tvseg_error *error)
{
    *dialect = (struct tvseg_dialect){.input = input, .notation.missing = input->missing};

    if (input->delimiter) {
        char delimiter = dialect->delimiter = character_named(input->delimiter);
        if ((unsigned char)delimiter > '~' || strchr("\"\r\n", delimiter))
            return TVSEG_MISUSE(error,
                                "--delimiter takes tab, comma, semicolon, pipe, space or one "
                                "ASCII character, not \"%s\"",
                                input->delimiter);
    }
    if (input->decimal) {
        char mark = dialect->notation.mark = character_named(input->decimal);
        if (mark != '.' && mark != ',')
            return TVSEG_MISUSE(error, "--decimal takes point or comma, not \"%s\"",
                                input->decimal);
    }
    return true;
}

/* Excel's first line "sep=;". */
static char declared_delimiter(struct tvseg_cell text)
{
    tvseg_cell_drop_prefix(&text, TVSEG_BYTE_ORDER_MARK);
    bool declared = tvseg_cell_drop_prefix(&text, "sep=") && text.length >= 2 &&
                    text.text[1] == '\n' && text.text[0] != '\0' &&
                    strchr(DELIMITERS, text.text[0]);
    return declared ? text.text[0] : '\0';
}

static bool holds_number(const struct tvseg_record *record, const struct tvseg_notation *notation)
{
    for (size_t i = 0; i < record->count; i++)
        if (tvseg_kind_of(record->cells[i], notation) == TVSEG_KIND_NUMBER)
            return true;
    return false;
}

static const struct tvseg_record *first_full(const struct tvseg_excerpt *excerpt)
{
    const struct tvseg_record *record = excerpt->records;
    while (!tvseg_record_is_full(record))
        record++;
    return record;
}

/* Blanks also stand between words, so they must mostly separate numbers, and as many each time. */
static bool blanks_separate(const struct tvseg_excerpt *excerpt,
                            const struct tvseg_notation *notation)
{
    size_t numeric = 0;
    for (size_t i = 0; i < excerpt->count; i++) {
        const struct tvseg_record *record = &excerpt->records[i];
        numeric +=
            tvseg_record_is_full(record) && record->count > 1 && holds_number(record, notation);
    }
    return 2 * numeric >= excerpt->full_records &&
           2 * excerpt->usual_records >= excerpt->full_records;
}

/* Another delimiter must stand in most lines, or in the first: that is a table with ragged rows,
 * to be reported as such.  But "flow, m3/s" is one name. */
static bool is_plausible(const struct tvseg_excerpt *excerpt, const struct tvseg_notation *notation)
{
    if (excerpt->delimiter == ' ')
        return blanks_separate(excerpt, notation);
    size_t split = 0;
    for (size_t i = 0; i < excerpt->count; i++)
        split += tvseg_record_is_full(&excerpt->records[i]) && excerpt->records[i].count > 1;
    const struct tvseg_record *first = first_full(excerpt);
    return 2 * split > excerpt->full_records ||
           (first->count > 1 &&
            (split > 1 || strchrnul(first->start, excerpt->delimiter)[1] != ' '));
}

/* Whether a line is one value although it holds the delimiter: 1,5 or 1 234 or 31 Jan 2024 or,
 * under a header, 12 kg.  But 2024-01-31 12 is a date and a number. */
static bool is_one_value(struct tvseg_cell line, bool has_header, struct tvseg_notation notation)
{
    const char *blank = memrchr(line.text, ' ', line.length);
    if (blank && !tvseg_cell_holds(line, ":") && tvseg_is_digit(line.text[0]) &&
        memchr(line.text, ' ', line.length) == blank &&
        tvseg_is_date((struct tvseg_cell){line.text, (size_t)(blank - line.text)}))
        return false;
    struct tvseg_cell unit = tvseg_number_unit(line);
    if (has_header)
        memcpy(notation.unit, unit.text, unit.length);
    return tvseg_kind_of(line, &notation) != TVSEG_KIND_WORD;
}

/* Whether lines such as 430 ms and 1.6 s differ in scale, which two columns would hide. */
static bool changes_scale(const struct tvseg_excerpt *split)
{
    struct tvseg_cell first = {0};
    for (size_t i = 0; i < split->count && split->delimiter == ' ' && split->usual_count == 2;
         i++) {
        const struct tvseg_record *record = &split->records[i];
        if (record->count != 2 || !tvseg_looks_numeric(record->cells[0]))
            continue;
        first = first.length > 0 ? first : record->cells[1];
        double ratio = tvseg_unit_ratio(record->cells[1], first);
        if (ratio != 1)
            return ratio > 0 && tvseg_looks_numeric(first_full(split)->cells[0]);
    }
    return false;
}

/* Lines such as 1,5 are one column if the header is one name, or if some have no delimiter, or
 * if --decimal says so, or if the second part of one starts with a needless zero. */
static bool is_one_column(const struct tvseg_excerpt *split, const struct tvseg_notation *notation)
{
    const struct tvseg_record *first = first_full(split);
    bool has_header = changes_scale(split); /* or as good as one */
    bool shown = notation->mark == split->delimiter;
    size_t values = 0;
    for (const struct tvseg_record *record = first; record < split->records + split->count;
         record++) {
        struct tvseg_cell line = {record->start, strcspn(record->start, "\n")};
        tvseg_cell_drop_prefix(&line, TVSEG_BYTE_ORDER_MARK);
        if (!tvseg_record_is_full(record))
            continue;
        if (is_one_value(tvseg_cell_trim(line), has_header, *notation)) {
            struct tvseg_cell last = record->cells[record->count - 1];
            shown |= record->count == 1 || (last.length > 1 && last.text[0] == '0');
            values++;
        } else if (values == 0 && (record->count == split->usual_count ||
                                   (split->delimiter == ',' && record->count > 1))) {
            return false;
        } else if (values == 0) {
            has_header = true;
        }
    }
    return (has_header || shown) && 2 * values >= split->full_records;
}

struct tvseg_excerpt tvseg_dialect_split(const struct tvseg_dialect *dialect,
                                         struct tvseg_cell text)
{
    char stated = dialect->delimiter ? dialect->delimiter : declared_delimiter(text);
    if (stated)
        return tvseg_excerpt_split(text, stated);
    struct tvseg_excerpt best = {0};
    for (const char *delimiter = DELIMITERS; *delimiter; delimiter++) {
        bool occurs = *delimiter == ' ' ? tvseg_cell_holds(text, " \t")
                                        : memchr(text.text, *delimiter, text.length) != NULL;
        if (!occurs || (best.delimiter && best.usual_records == best.full_records))
            continue;
        struct tvseg_excerpt next = tvseg_excerpt_split(text, *delimiter);
        bool better = next.usual_records > best.usual_records &&
                      is_plausible(&next, &dialect->notation) &&
                      !(strchr(", ", *delimiter) && is_one_column(&next, &dialect->notation));
        tvseg_excerpt_free(better ? &best : &next);
        if (better)
            best = next;
    }
    if (best.delimiter)
        return best;
    best = tvseg_excerpt_split(text, '\t');
    best.usual_count = 1;
    return best;
}
