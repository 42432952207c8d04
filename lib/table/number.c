#include "table/number.h"

#include <float.h>
#include <math.h>

#include "table/decimal.h"
#include "table/format.h"
#include "table/units.h"

static const char MISSING_ANYWHERE[] = ",NaN,NA,N/A,#N/A,<NA>,null,\\N";
static const char MISSING_NUMBER[] = "-NaN,+NaN,-nan(ind),NaT,None,nil,(null),missing,undefined,"
                                     "#NA,N.A.,-,--,---,–,—,.,..,?,1.#QNAN,-1.#IND";
static const char INFINITE[] = "inf,+inf,-inf,infinity,+infinity,-infinity,∞,+∞,-∞,1.#INF,-1.#INF";
static const char *const CURRENCIES[] = {"$", "€", "£", "¥", "₹", NULL};

/* Characters that stand for an ASCII one in a number; ' ' is a separator of thousands. */
static const struct {
    const char *text;
    char plain;
} LOOKALIKES[] = {{"−", '-'},  {"–", '-'},  {"－", '-'},     {"＋", '+'},     {"．", '.'},
                  {"，", ','}, {"０", '0'}, {"１", '1'},     {"２", '2'},     {"３", '3'},
                  {"４", '4'}, {"５", '5'}, {"６", '6'},     {"７", '7'},     {"８", '8'},
                  {"９", '9'}, {"’", ' '},  {"\u00A0", ' '}, {"\u202F", ' '}, {"\u2009", ' '}};

/* A number in ASCII.  Longer ones are written by programs, and so are plain already. */
struct spelling {
    char bytes[64];
    size_t length;
};

static struct tvseg_cell cell_of(const struct spelling *spelling)
{
    return (struct tvseg_cell){spelling->bytes, spelling->length};
}

/* Removes a character from the front of the cell, and returns its ASCII form, or 0. */
static char take_character(struct tvseg_cell *cell)
{
    char byte = cell->text[0];
    if ((unsigned char)byte < 0x80) {
        cell->text++;
        cell->length--;
        return byte == '\'' ? ' ' : byte;
    }
    for (size_t i = 0; i < sizeof LOOKALIKES / sizeof *LOOKALIKES; i++)
        if (tvseg_cell_drop_prefix(cell, LOOKALIKES[i].text))
            return LOOKALIKES[i].plain;
    return 0;
}

/* Drops the unit, and moves the sign of a negative number to the front. */
static bool to_ascii(struct tvseg_cell cell, const char *unit, struct spelling *out)
{
    bool bracketed = tvseg_cell_drop_prefix(&cell, "(");
    if (bracketed && !tvseg_cell_drop_suffix(&cell, ")"))
        return false;
    bool negative = bracketed || tvseg_cell_drop_prefix(&cell, "-") ||
                    tvseg_cell_drop_prefix(&cell, "−") || tvseg_cell_drop_suffix(&cell, "-");
    if (tvseg_cell_drop_prefix(&cell, unit) || tvseg_cell_drop_suffix(&cell, unit))
        cell = tvseg_cell_trim(cell);
    *out = (struct spelling){"-", negative};
    while (cell.length > 0) {
        char byte = take_character(&cell);
        if (byte == 'D' && cell.length > 0 && (cell.text[0] == '+' || cell.text[0] == '-'))
            byte = 'e'; /* Fortran's exponent */
        if (byte == 0 || out->length == sizeof out->bytes)
            return false;
        out->bytes[out->length++] = byte;
    }
    return true;
}

/* Drops the separators from 1,234,567.8 or India's 12,34,567.8, and makes `mark` a point. */
static bool ungroup(const struct spelling *in, char mark, struct spelling *out)
{
    const char *at = in->bytes;
    const char *end = at + in->length;
    char other = mark == '.' ? ',' : '.';
    out->length = 0;
    if (at < end && (*at == '-' || *at == '+'))
        out->bytes[out->length++] = *at++;
    const char *first = at;
    char separator = 0;
    size_t run = 0;
    for (; at < end && (tvseg_is_digit(*at) || *at == other || *at == ' '); at++) {
        if (tvseg_is_digit(*at)) {
            out->bytes[out->length++] = *at;
            run++;
            continue;
        }
        bool fits = separator ? *at == separator && (run == 3 || (run == 2 && *at == ','))
                              : run >= 1 && run <= 3 && *first != '0';
        if (!fits)
            return false;
        separator = *at;
        run = 0;
    }
    for (; at < end; at++)
        out->bytes[out->length++] = *at == mark ? '.' : *at == '.' ? ',' : *at;
    return !separator || run == 3;
}

static bool read_with(const struct spelling *ascii, char mark, struct spelling *plain,
                      double *value)
{
    return ungroup(ascii, mark, plain) && tvseg_decimal_parse(cell_of(plain), '.', value);
}

static enum tvseg_reading read_in_unit(struct tvseg_cell cell, const char *unit, char mark,
                                       struct spelling *plain, double *value)
{
    struct spelling ascii;
    if (!to_ascii(cell, unit, &ascii))
        return TVSEG_READ_WORD;
    if (mark)
        return read_with(&ascii, mark, plain, value) ? TVSEG_READ_NUMBER : TVSEG_READ_WORD;
    struct spelling unused;
    double other = 0;
    if (read_with(&ascii, '.', plain, value))
        return tvseg_cell_holds(cell_of(&ascii), ",") && read_with(&ascii, ',', &unused, &other)
                   ? TVSEG_READ_AMBIGUOUS
                   : TVSEG_READ_NUMBER;
    return read_with(&ascii, ',', plain, value) ? TVSEG_READ_NUMBER : TVSEG_READ_WORD;
}

/* Removes the hours and minutes from the front of 1h2m3.5s, and returns them in seconds. */
static double take_larger_parts(struct tvseg_cell *cell)
{
    for (double seconds = 0;;) {
        size_t digits = 0;
        while (digits < cell->length && tvseg_is_digit(cell->text[digits]))
            digits++;
        size_t end = digits;
        while (end < cell->length && (tvseg_is_letter(cell->text[end]) || cell->text[end] == ' '))
            end++;
        struct tvseg_cell unit =
            tvseg_cell_trim((struct tvseg_cell){cell->text + digits, end - digits});
        double size = end < cell->length ? tvseg_unit_ratio(unit, tvseg_cell_of("s")) : 0;
        double count = 0;
        if (size < 60 || !tvseg_is_digit(cell->text[end]) ||
            !tvseg_decimal_parse((struct tvseg_cell){cell->text, digits}, '.', &count))
            return seconds;
        seconds += count * size;
        *cell = (struct tvseg_cell){cell->text + end, cell->length - end};
    }
}

/* The value is rounded to 15 digits, so that 1.65 s is 1650 ms exactly. */
static enum tvseg_reading read_converted(struct tvseg_cell cell,
                                         const struct tvseg_notation *notation,
                                         struct spelling *plain, double *value)
{
    struct tvseg_cell wanted = tvseg_cell_of(notation->unit);
    struct tvseg_cell own = tvseg_number_unit(cell);
    double ratio = tvseg_unit_ratio(own, wanted);
    if (ratio == 0)
        return TVSEG_READ_WORD;
    double second = tvseg_unit_ratio(tvseg_cell_of("s"), wanted);
    double larger = second > 0 ? second * take_larger_parts(&cell) : 0;
    char unit[TVSEG_UNIT_BYTES] = "";
    memcpy(unit, own.text, own.length);
    enum tvseg_reading reading = read_in_unit(cell, unit, notation->mark, plain, value);
    if (reading != TVSEG_READ_NUMBER)
        return reading;
    plain->length = tvseg_format_number(plain->bytes, larger + ratio * *value, DBL_DIG);
    return tvseg_decimal_parse(cell_of(plain), '.', value) ? reading : TVSEG_READ_INFINITE;
}

static enum tvseg_reading read_dressed(struct tvseg_cell cell,
                                       const struct tvseg_notation *notation,
                                       struct spelling *plain, double *value)
{
    if (notation->has_multiples)
        return read_converted(cell, notation, plain, value);
    enum tvseg_reading reading = read_in_unit(cell, notation->unit, notation->mark, plain, value);
    return reading == TVSEG_READ_WORD && notation->unit[0]
               ? read_converted(cell, notation, plain, value)
               : reading;
}

static bool is_declared_missing(struct tvseg_cell cell, const struct tvseg_notation *notation)
{
    return notation->missing && tvseg_cell_among(cell, notation->missing);
}

/* --na -999 also means -999.0. */
static bool equals_declared(double value, const char *words)
{
    for (const char *word = words, *end = words; *end; word = end + 1) {
        end = strchrnul(word, ',');
        double code = 0;
        if (tvseg_decimal_parse((struct tvseg_cell){word, (size_t)(end - word)}, '.', &code) &&
            code == value)
            return true;
    }
    return false;
}

bool tvseg_word_is_missing(struct tvseg_cell cell, const struct tvseg_notation *notation)
{
    return tvseg_cell_among(cell, MISSING_ANYWHERE) || is_declared_missing(cell, notation);
}

static enum tvseg_reading read_unusual(struct tvseg_cell cell,
                                       const struct tvseg_notation *notation, double *value)
{
    struct spelling plain;
    /* Dates and quantities are spared the lists, in which only 1.#INF and its like have digits. */
    bool is_unlisted =
        cell.length > 0 && tvseg_is_digit(cell.text[0]) && !tvseg_cell_holds(cell, "#");
    if (is_unlisted ? is_declared_missing(cell, notation) : tvseg_word_is_missing(cell, notation))
        return TVSEG_READ_MISSING;
    enum tvseg_reading reading = read_dressed(cell, notation, &plain, value);
    if (reading != TVSEG_READ_WORD || is_unlisted)
        return reading;
    if (tvseg_cell_among(cell, MISSING_NUMBER))
        return TVSEG_READ_MISSING;
    return tvseg_cell_among(cell, INFINITE) ? TVSEG_READ_INFINITE : TVSEG_READ_WORD;
}

enum tvseg_reading tvseg_number_read(struct tvseg_cell cell, const struct tvseg_notation *notation,
                                     double *value)
{
    enum tvseg_reading reading = TVSEG_READ_NUMBER;
    if (notation->has_multiples ||
        !tvseg_decimal_parse(cell, notation->mark ? notation->mark : '.', value))
        reading = read_unusual(cell, notation, value);
    if (reading == TVSEG_READ_NUMBER && isinf(*value))
        reading = TVSEG_READ_INFINITE;
    if (reading == TVSEG_READ_NUMBER && notation->missing &&
        equals_declared(*value, notation->missing))
        reading = TVSEG_READ_MISSING;
    if (reading != TVSEG_READ_NUMBER)
        *value = NAN;
    return reading;
}

bool tvseg_number_spell(struct tvseg_cell cell, const struct tvseg_notation *notation,
                        struct tvseg_text *out)
{
    struct spelling plain;
    double value = 0;
    if (read_dressed(cell, notation, &plain, &value) != TVSEG_READ_NUMBER)
        return false;
    tvseg_text_append(out, plain.bytes, plain.length);
    return true;
}

struct tvseg_cell tvseg_number_unit(struct tvseg_cell cell)
{
    if (tvseg_cell_drop_prefix(&cell, "("))
        tvseg_cell_drop_suffix(&cell, ")");
    tvseg_cell_drop_prefix(&cell, "-");
    for (const char *const *currency = CURRENCIES; *currency; currency++)
        if (tvseg_cell_drop_prefix(&cell, *currency))
            return tvseg_cell_of(*currency);
    size_t after = cell.length;
    while (after > 0 && !tvseg_is_digit(cell.text[after - 1]))
        after--;
    struct tvseg_cell unit = {cell.text + after, after > 0 ? cell.length - after : 0};
    unit = tvseg_cell_trim(unit);
    if (unit.length >= TVSEG_UNIT_BYTES || tvseg_cell_holds(unit, ".,;|-+"))
        unit.length = 0;
    return unit;
}
