/* printf takes about 300 ns a number, which is most of the run for a tool that writes a number
 * for each that it reads.  One multiplication settles nearly all of them; printf has the rest. */
#include "table/format.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "table/tens.h"

/* significand × 10^(exponent − length + 1), with no trailing zeros. */
struct decimal {
    uint64_t significand;
    int length, exponent;
};

/* Writes the last `length` digits of `number`, and returns what is left of it. */
static uint64_t put_digits(char *text, uint64_t number, int length)
{
    for (; length >= 2; length -= 2, number /= 100) {
        unsigned pair = (unsigned)(number % 100);
        text[length - 2] = (char)('0' + pair / 10);
        text[length - 1] = (char)('0' + pair % 10);
    }
    if (length == 1) {
        text[0] = (char)('0' + number % 10);
        number /= 10;
    }
    return number;
}

size_t tvseg_format_count(char *text, uint64_t count)
{
    int length = 1;
    for (uint64_t rest = count; rest >= 10; rest /= 10)
        length++;
    put_digits(text, count, length);
    return (size_t)length;
}

static double shifted(double value, int places)
{
    return places >= 0 ? value * TVSEG_TENS[places] : value / TVSEG_TENS[-places];
}

/* False if the one rounding error of the shift could change the result. */
static bool round_to_digits(double magnitude, int digits, struct decimal *decimal)
{
    uint64_t bits = 0;
    memcpy(&bits, &magnitude, sizeof bits);
    /* ⌊binary exponent × log₁₀2⌋ is the decimal exponent, or one less. */
    int exponent = (((int)(bits >> 52) - 1023) * 78913) >> 18;
    int places = digits - 1 - exponent;
    if (digits > DBL_DIG || places > TVSEG_MOST_EXACT_TENS || places - 1 < -TVSEG_MOST_EXACT_TENS)
        return false;
    double scaled = shifted(magnitude, places);
    if (scaled >= TVSEG_TENS[digits]) {
        scaled = shifted(magnitude, places - 1);
        exponent++;
    }
    int64_t whole = (int64_t)scaled;
    double past_half = scaled - (double)whole - 0.5;
    if (fabs(past_half) <= scaled * DBL_EPSILON)
        return false;
    whole += past_half > 0;
    *decimal = (double)whole < TVSEG_TENS[digits]
                   ? (struct decimal){(uint64_t)whole, digits, exponent}
                   : (struct decimal){1, 1, exponent + 1};
    for (; decimal->significand % 10 == 0; decimal->length--)
        decimal->significand /= 10;
    return true;
}

/* The significand with `whole` digits before the point; if that is not positive, "0.00…". */
static char *put_fixed(char *text, struct decimal decimal, int whole)
{
    int fraction = decimal.length - whole;
    if (fraction <= 0) {
        put_digits(text, decimal.significand * (uint64_t)TVSEG_TENS[-fraction], whole);
        return text + whole;
    }
    if (whole < 1)
        whole = 1;
    put_digits(text, put_digits(text + whole + 1, decimal.significand, fraction), whole);
    text[whole] = '.';
    return text + whole + 1 + fraction;
}

static size_t put_word(char *text, const char *word)
{
    return (size_t)(stpcpy(text, word) - text);
}

size_t tvseg_format_number(char *text, double value, int digits)
{
    if (value == 0)
        return put_word(text, "0");
    if (!isfinite(value))
        return put_word(text, isnan(value) ? "NaN" : value > 0 ? "Inf" : "-Inf");
    struct decimal decimal;
    if (!round_to_digits(fabs(value), digits, &decimal))
        return (size_t)snprintf(text, TVSEG_NUMBER_BYTES, "%.*g", digits, value);

    *text = '-';
    char *end = text + (value < 0);
    if (decimal.exponent >= -4 && decimal.exponent < digits)
        return (size_t)(put_fixed(end, decimal, decimal.exponent + 1) - text);
    end = put_fixed(end, decimal, 1);
    *end++ = 'e';
    *end++ = decimal.exponent < 0 ? '-' : '+';
    put_digits(end, (uint64_t)(decimal.exponent < 0 ? -decimal.exponent : decimal.exponent), 2);
    return (size_t)(end + 2 - text);
}

enum { ESCAPE_BYTES = sizeof "\\u{202E}" };

/* Unicode's controls of direction, which can make one name look like another. */
static const struct {
    char bytes[4];
    const char *escape;
} DIRECTIONS[] = {{{'\xD8', '\x9C'}, "\\u{061C}"},
                  {{'\xE2', '\x80', '\x8E'}, "\\u{200E}"},
                  {{'\xE2', '\x80', '\x8F'}, "\\u{200F}"},
                  {{'\xE2', '\x80', '\xAA'}, "\\u{202A}"},
                  {{'\xE2', '\x80', '\xAB'}, "\\u{202B}"},
                  {{'\xE2', '\x80', '\xAC'}, "\\u{202C}"},
                  {{'\xE2', '\x80', '\xAD'}, "\\u{202D}"},
                  {{'\xE2', '\x80', '\xAE'}, "\\u{202E}"},
                  {{'\xE2', '\x81', '\xA6'}, "\\u{2066}"},
                  {{'\xE2', '\x81', '\xA7'}, "\\u{2067}"},
                  {{'\xE2', '\x81', '\xA8'}, "\\u{2068}"},
                  {{'\xE2', '\x81', '\xA9'}, "\\u{2069}"},
                  {{0}, NULL}};

/* Removes a control character from the front of the text, and writes its escape. */
static bool take_control(struct tvseg_cell *text, char *escape)
{
    const unsigned char *bytes = (const unsigned char *)text->text;
    for (size_t i = 0; (bytes[0] == 0xD8 || bytes[0] == 0xE2) && DIRECTIONS[i].escape; i++)
        if (tvseg_cell_drop_prefix(text, DIRECTIONS[i].bytes))
            return put_word(escape, DIRECTIONS[i].escape) > 0;
    /* U+0080 to U+009F are controls too: U+009B opens a terminal's escape sequence. */
    size_t is_high = bytes[0] == 0xC2 && text->length > 1 && (bytes[1] & 0xE0) == 0x80;
    unsigned char code = bytes[is_high];
    if (code >= ' ' && code != 0x7F && !is_high)
        return false;
    if (code == '\t' || code == '\n' || code == '\r')
        put_word(escape, code == '\t' ? "\\t" : code == '\n' ? "\\n" : "\\r");
    else
        snprintf(escape, ESCAPE_BYTES, "\\x%02X", code);
    *text = (struct tvseg_cell){text->text + 1 + is_high, text->length - 1 - is_high};
    return true;
}

void tvseg_format_visible(struct tvseg_text *out, const char *text, size_t length)
{
    size_t copied = 0;
    for (size_t at = 0; at < length;) {
        struct tvseg_cell rest = {text + at, length - at};
        char escape[ESCAPE_BYTES];
        if (!take_control(&rest, escape)) {
            at++;
            continue;
        }
        tvseg_text_append(out, text + copied, at - copied);
        tvseg_text_append(out, escape, strlen(escape));
        copied = at = length - rest.length;
    }
    tvseg_text_append(out, text + copied, length - copied);
}

struct tvseg_cell tvseg_format_take_direction(struct tvseg_cell *text)
{
    for (size_t i = 0; text->text[0] == '\\' && DIRECTIONS[i].escape; i++)
        if (tvseg_cell_drop_prefix(text, DIRECTIONS[i].escape))
            return tvseg_cell_of(DIRECTIONS[i].bytes);
    text->length--;
    return (struct tvseg_cell){text->text++, 1};
}
