#include "table/decimal.h"

#include <float.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/text.h"
#include "table/tens.h"

__extension__ typedef unsigned __int128 uint128;

enum {
    MOST_DIGITS = 19,        /* 10^19 < 2^64 */
    MOST_FIVES = 27,         /* 5^27 < 2^63 */
    HUGE_EXPONENT = 1000000, /* far out of range, and far from overflowing */
};

/* A branch on the sign would be mispredicted for half of all centred data. */
static const double SIGNS[] = {1, -1};

static const char *take_digits(const char *at, const char *end, uint64_t *whole)
{
    uint64_t sum = *whole;
    for (unsigned digit = 0; at < end && (digit = (unsigned char)*at - (unsigned)'0') <= 9; at++)
        sum = 10 * sum + digit;
    *whole = sum;
    return at;
}

static bool add_exponent(const char *at, const char *end, long *exponent)
{
    if ((*at | ' ') != 'e' || ++at == end)
        return false;
    bool negative = *at == '-';
    at += negative || *at == '+';
    if (at == end)
        return false;
    long size = 0;
    for (; at < end && tvseg_is_digit(*at); at++)
        size = size < HUGE_EXPONENT ? 10 * size + (*at - '0') : size;
    *exponent += negative ? -size : size;
    return at == end;
}

/* ldexp(1, exponent), without the call. */
static double power_of_two(long exponent)
{
    uint64_t bits = (uint64_t)(DBL_MAX_EXP - 1 + exponent) << (DBL_MANT_DIG - 1);
    double power = 0;
    memcpy(&power, &bits, sizeof power);
    return power;
}

static uint64_t power_of_five(long count)
{
    /* 5^n = 10^n / 2^n, which is exact where 10^n is. */
    long part = count < TVSEG_MOST_EXACT_TENS ? count : TVSEG_MOST_EXACT_TENS;
    uint64_t power = (uint64_t)(int64_t)(TVSEG_TENS[part] * power_of_two(-part));
    for (; part < count; part++)
        power *= 5;
    return power;
}

/* whole × 10^e = whole × 5^e × 2^e, in integers.  A quotient has 62 or 63 bits, and its last one
 * is set if there is a remainder, so the conversion to 53 bits rounds as the exact value would. */
static double scale_in_integers(uint64_t whole, long exponent)
{
    uint64_t fives = power_of_five(labs(exponent));
    if (exponent >= 0 || whole == 0)
        return (double)((uint128)whole * fives) * power_of_two(exponent);
    int shift = 62 + __builtin_clzll(whole) - __builtin_clzll(fives);
    uint128 dividend = (uint128)whole << shift;
    uint64_t quotient = (uint64_t)(dividend / fives);
    quotient |= (uint128)quotient * fives != dividend;
    return (double)(int64_t)quotient * power_of_two(exponent - shift);
}

static double by_strtod(struct tvseg_cell cell, char mark)
{
    struct tvseg_text copy = {0};
    tvseg_text_append(&copy, cell.text, cell.length);
    char *at = strchr(copy.bytes, mark);
    if (at)
        *at = '.';
    double value = strtod(copy.bytes, NULL);
    tvseg_text_free(&copy);
    return value;
}

/* For a decimal of many digits, or far from 1.  Zeros in front don't count as digits. */
__attribute__((noinline)) static double long_decimal(struct tvseg_cell cell, char mark,
                                                     uint64_t whole, size_t digits, long exponent)
{
    for (size_t i = 0; i < cell.length && digits > MOST_DIGITS; i++) {
        if (cell.text[i] >= '1' && cell.text[i] <= '9')
            break;
        digits -= cell.text[i] == '0';
    }
    if (digits > MOST_DIGITS || labs(exponent) > MOST_FIVES)
        return by_strtod(cell, mark);
    return SIGNS[cell.text[0] == '-'] * scale_in_integers(whole, exponent);
}

bool tvseg_decimal_parse(struct tvseg_cell cell, char mark, double *value)
{
    if (cell.length == 0)
        return false;
    const char *end = cell.text + cell.length;
    bool negative = cell.text[0] == '-';
    const char *first = cell.text + (negative | (cell.text[0] == '+'));
    uint64_t whole = 0;
    const char *at = take_digits(first, end, &whole);
    size_t digits = (size_t)(at - first);
    long exponent = 0;
    if (at < end && *at == mark) {
        first = at + 1;
        at = take_digits(first, end, &whole);
        digits += (size_t)(at - first);
        exponent = first - at;
    }
    if (digits == 0 || (at < end && !add_exponent(at, end, &exponent)))
        return false;

    /* If both operands are exact, so is the one rounding (Clinger's fast path). */
    if (digits > MOST_DIGITS || whole >> 53 != 0 || labs(exponent) > TVSEG_MOST_EXACT_TENS)
        *value = long_decimal(cell, mark, whole, digits, exponent);
    else if (exponent <= 0)
        *value = SIGNS[negative] * (double)(int64_t)whole / TVSEG_TENS[-exponent];
    else
        *value = SIGNS[negative] * (double)(int64_t)whole * TVSEG_TENS[exponent];
    return true;
}
