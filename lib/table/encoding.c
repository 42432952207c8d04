#include "table/encoding.h"

#include <stdint.h>

#include "base/size.h"

static const struct {
    struct tvseg_cell start;
    const char *encoding;
} MARKS[] = {
    {{"\xFF\xFE\0\0", 4}, "UTF-32LE"},
    {{"\0\0\xFE\xFF", 4}, "UTF-32BE"},
    {{"\xFF\xFE", 2}, "UTF-16LE"},
    {{"\xFE\xFF", 2}, "UTF-16BE"},
};

/* Where Windows-1252 differs from Latin-1: bytes 0x80 to 0x9F. */
static const uint16_t WINDOWS_1252[32] = {
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};

/* Whether every second byte, from `first`, is the zero half of an ASCII character. */
static bool zeros_alternate(struct tvseg_cell start, size_t first)
{
    size_t length = tvseg_fewer(start.length, 8);
    for (size_t i = 0; i < length; i++)
        if (i % 2 == first ? start.text[i] != '\0' : (unsigned char)start.text[i] < '\t')
            return false;
    return length >= 4;
}

const char *tvseg_wide_encoding(struct tvseg_cell start)
{
    if (zeros_alternate(start, 1))
        return "UTF-16LE";
    if (zeros_alternate(start, 0))
        return "UTF-16BE";
    for (size_t i = 0; i < sizeof MARKS / sizeof *MARKS; i++)
        if (start.length >= MARKS[i].start.length &&
            memcmp(start.text, MARKS[i].start.text, MARKS[i].start.length) == 0)
            return MARKS[i].encoding;
    return NULL;
}

/* The length of the character at `at`, or 0 if it is not valid UTF-8. */
static size_t utf8_length(const unsigned char *at, size_t left)
{
    if (at[0] < 0x80)
        return 1;
    size_t length = at[0] >= 0xF0 ? 4 : at[0] >= 0xE0 ? 3 : 2;
    if (at[0] < 0xC2 || at[0] > 0xF4 || length > left)
        return 0;
    uint32_t code = at[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (at[i] & 0x3FU);
    }
    bool shortest = length == 2 || code >= (length == 3 ? 0x800U : 0x10000U);
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return shortest && !surrogate && code <= 0x10FFFF ? length : 0;
}

static void append_windows_1252(struct tvseg_text *out, unsigned char byte)
{
    unsigned code = byte < 0xA0 ? WINDOWS_1252[byte - 0x80] : byte;
    char last = (char)(0x80 | (code & 0x3F));
    if (code < 0x800)
        tvseg_text_append(out, (char[]){(char)(0xC0 | code >> 6), last}, 2);
    else
        tvseg_text_append(
            out, (char[]){(char)(0xE0 | code >> 12), (char)(0x80 | (code >> 6 & 0x3F)), last}, 3);
}

void tvseg_append_as_utf8(struct tvseg_text *out, struct tvseg_cell text)
{
    const unsigned char *bytes = (const unsigned char *)text.text;
    size_t copied = 0;
    for (size_t at = 0; at < text.length;) {
        size_t length = utf8_length(bytes + at, text.length - at);
        at += length;
        if (length == 0) {
            tvseg_text_append(out, text.text + copied, at - copied);
            append_windows_1252(out, bytes[at]);
            copied = ++at;
        }
    }
    tvseg_text_append(out, text.text + copied, text.length - copied);
}
