/* The common case, inline for the loops that need it: finding a cell of printable ASCII,
 * reading a short decimal in it, and copying it.  All read ahead, so the text must be padded. */
#ifndef TVSEG_TABLE_PLAIN_H
#define TVSEG_TABLE_PLAIN_H

#include <math.h>
#include <stdint.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "table/decimal.h"
#include "table/writer.h"

#ifdef __SSE2__
static inline __m128i tvseg_load_bytes(const char *at)
{
    return _mm_loadu_si128((const __m128i *)at);
}
#endif

/* A bit for each delimiter, quote, control character and byte beyond ASCII, among 64 bytes. */
static inline uint64_t tvseg_special_bytes(const char *at, char delimiter)
{
    uint64_t found = 0;
#ifdef __SSE2__
    for (size_t i = 0; i < 64; i += 16) {
        __m128i bytes = tvseg_load_bytes(at + i);
        /* Adding 1 makes DEL negative, like the bytes beyond it. */
        __m128i odd = _mm_cmplt_epi8(_mm_add_epi8(bytes, _mm_set1_epi8(1)), _mm_set1_epi8(' ' + 1));
        __m128i marks = _mm_or_si128(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(delimiter)),
                                     _mm_cmpeq_epi8(bytes, _mm_set1_epi8('"')));
        found |= (uint64_t)_mm_movemask_epi8(_mm_or_si128(odd, marks)) << i;
    }
#else
    for (size_t i = 0; i < 64; i++)
        found |= (uint64_t)(at[i] == delimiter || at[i] == '"' || at[i] < ' ' || at[i] > '~') << i;
#endif
    return found;
}

/* Goes from one special byte to the next.  Finding 64 at once spares each cell the wait for the
 * search through the one before. */
struct tvseg_stops {
    const char *window;
    uint64_t left; /* in the window */
    char delimiter;
};

static inline struct tvseg_stops tvseg_stops_from(const char *at, char delimiter)
{
    return (struct tvseg_stops){at, tvseg_special_bytes(at, delimiter), delimiter};
}

static inline const char *tvseg_next_stop(struct tvseg_stops *stops)
{
    while (stops->left == 0)
        *stops = tvseg_stops_from(stops->window + 64, stops->delimiter);
    const char *stop = stops->window + __builtin_ctzll(stops->left);
    stops->left &= stops->left - 1;
    return stop;
}

/* Takes the cell at `at`, bare or in one pair of quotes, and returns where it stops.  It was a
 * plain cell if a delimiter or a line end stands there. */
static inline const char *tvseg_plain_cell(struct tvseg_stops *stops, const char *at,
                                           struct tvseg_cell *cell)
{
    const char *end = tvseg_next_stop(stops);
    const char *stop = end;
    if (__builtin_expect(*at <= '"', 0)) { /* a space or a quote */
        while (*at == ' ' || (*at == '\t' && stops->delimiter == ' '))
            at++;
        while (end < at)
            stop = end = tvseg_next_stop(stops);
        if (*at == '"' && at[1] != ' ') {
            do
                end = tvseg_next_stop(stops);
            while (*end == stops->delimiter && *end >= ' ');
            stop = *end == '"' ? end + 1 : at;
            at++;
            if (*stop == stops->delimiter || *stop == '\n' || *stop == '\t')
                tvseg_next_stop(stops);
        }
    }
    while (end > at && end[-1] == ' ')
        end--;
    *cell = (struct tvseg_cell){at, (size_t)(end - at)};
    return stop;
}

/* Whether all bytes are ASCII from '-' up: no blank, quote, comma or control character. */
static inline bool tvseg_is_simple(struct tvseg_cell cell)
{
#ifdef __SSE2__
    for (size_t at = 0; at < cell.length; at += 16) {
        __m128i low = _mm_cmplt_epi8(tvseg_load_bytes(cell.text + at), _mm_set1_epi8('-'));
        size_t first = (size_t)__builtin_ctz((unsigned)_mm_movemask_epi8(low) | 1U << 16);
        if (first < 16)
            return at + first >= cell.length;
    }
#else
    for (size_t at = 0; at < cell.length; at++)
        if ((signed char)cell.text[at] < '-')
            return false;
#endif
    return true;
}

static inline bool tvseg_equal_padded(struct tvseg_cell a, struct tvseg_cell b)
{
#ifdef __SSE2__
    if (a.length == b.length && a.length <= 16) {
        __m128i same = _mm_cmpeq_epi8(tvseg_load_bytes(a.text), tvseg_load_bytes(b.text));
        return (size_t)__builtin_ctz(~(unsigned)_mm_movemask_epi8(same)) >= a.length;
    }
#endif
    return tvseg_cell_equal(a, b);
}

/* Copies in pieces of 16 bytes, so `to` needs padding too. */
static inline void tvseg_copy_padded(char *to, struct tvseg_cell cell)
{
    for (size_t at = 0; at < cell.length; at += 16)
        memcpy(to + at, cell.text + at, 16);
}

/* Makes sure of room for `count` more bytes and the padding; returns where they go. */
static inline char *tvseg_reserve_padded(struct tvseg_text *text, size_t count)
{
    if (text->length + count + TVSEG_TEXT_PADDING >= text->capacity)
        tvseg_text_reserve(text, count + TVSEG_TEXT_PADDING);
    return text->bytes + text->length;
}

/* tvseg_write_cell for one that needs neither quotes nor escapes. */
static inline void tvseg_write_padded(struct tvseg_writer *out, struct tvseg_cell cell)
{
    char *end = tvseg_reserve_padded(&out->buffer, cell.length + 1);
    size_t tabs = out->in_row;
    out->buffer.length += tabs + cell.length;
    out->in_row = true;
    *end = '\t';
    tvseg_copy_padded(end + tabs, cell);
}

#ifdef __SSE2__
/* Ones in the first `count` of 16 bytes. */
static inline __m128i tvseg_first_bytes(size_t count)
{
    static const int64_t ONES_THEN_ZEROS[] = {-1, -1, 0, 0};
    return tvseg_load_bytes((const char *)ONES_THEN_ZEROS + 16 - count);
}

/* The number that 16 digits spell: neighbours join into twos, fours and eights. */
static inline int64_t tvseg_join_digits(__m128i digits)
{
    __m128i twos = _mm_srli_epi16(_mm_mullo_epi16(digits, _mm_set1_epi16(10 << 8 | 1)), 8);
    __m128i fours = _mm_madd_epi16(twos, _mm_set1_epi32(1 << 16 | 100));
    __m128i eights = _mm_madd_epi16(_mm_packs_epi32(fours, fours), _mm_set1_epi32(1 << 16 | 10000));
    return _mm_cvtsi128_si32(eights) * INT64_C(100000000) +
           _mm_cvtsi128_si32(_mm_srli_si128(eights, 4));
}

/* Reads [-] digits [mark digits] in up to 16 bytes, with no branch on their number.  With the mark
 * closed up and zeros behind, they spell an even number below 2^54, which a double holds exactly.
 * So does a power of ten, and so their quotient is strtod's value. */
static inline bool tvseg_plain_decimal(struct tvseg_cell cell, char mark, double *value)
{
    static const double DIVISORS[2][16] = {
        {1e16, 1e15, 1e14, 1e13, 1e12, 1e11, 1e10, 1e9, 1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 1e2, 1e1},
        {-1e16, -1e15, -1e14, -1e13, -1e12, -1e11, -1e10, -1e9, -1e8, -1e7, -1e6, -1e5, -1e4, -1e3,
         -1e2, -1e1}};
    if (cell.length > 16)
        return false;
    const __m128i zeros = _mm_set1_epi8('0');
    __m128i bytes = tvseg_load_bytes(cell.text);
    __m128i is_digit = _mm_cmplt_epi8(_mm_add_epi8(bytes, _mm_set1_epi8(0x80 - '0')),
                                      _mm_set1_epi8((char)(-0x80 + 10)));
    unsigned negative = cell.text[0] == '-';
    unsigned end = 1U << cell.length;
    unsigned others = ~((unsigned)_mm_movemask_epi8(is_digit) | negative) & (end - 1);
    unsigned point = (unsigned)__builtin_ctz(others | end);
    unsigned marks = (unsigned)_mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(mark)));
    if (others != (others & marks & 1U << point) || point <= negative || point == 16)
        return false;
    __m128i before = tvseg_first_bytes(point);
    __m128i after =
        _mm_and_si128(tvseg_load_bytes(cell.text + 1), tvseg_first_bytes(cell.length - 1));
    __m128i closed_up = _mm_or_si128(_mm_and_si128(before, bytes), _mm_andnot_si128(before, after));
    *value = (double)tvseg_join_digits(_mm_subs_epu8(closed_up, zeros)) / DIVISORS[negative][point];
    return true;
}
#else
static inline bool tvseg_plain_decimal(struct tvseg_cell cell, char mark, double *value)
{
    return tvseg_decimal_parse(cell, mark, value) && isfinite(*value);
}
#endif

#endif
