/* A logarithm that the compiler can vectorise, at a fifth of the library's time in a loop.  It
 * rounds alike on every processor, which glibc's vector versions do not. */
#ifndef TVSEG_NUMERIC_LOG_H
#define TVSEG_NUMERIC_LOG_H

#include <math.h>
#include <stdint.h>
#include <string.h>

/* For a positive, normal x, to within 10⁻¹².  With x = 2ᵏ m and m in [√½, √2),
 * log x = k log 2 + 2 (s + s³/3 + s⁵/5 + …), where s = (m − 1) / (m + 1). */
static inline double tvseg_quick_log(double x)
{
    const uint64_t root_half = 0x3fe6a09e667f3bcd, one = 0x3ff0000000000000;
    const uint64_t two_to_52 = 0x4330000000000000;
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    uint64_t exponent = (bits + (one - root_half)) >> 52;
    /* AVX2 cannot convert a 64-bit integer, so it becomes the low bits of 2⁵². */
    uint64_t m_bits = bits + one - (exponent << 52), k_bits = exponent | two_to_52;
    double m, k;
    memcpy(&m, &m_bits, sizeof m);
    memcpy(&k, &k_bits, sizeof k);
    k -= 0x1p52 + 1023;

    double s = (m - 1) / (m + 1), s2 = s * s, s4 = s2 * s2;
    double even = 2 + s4 * (2.0 / 5 + s4 * (2.0 / 9 + s4 * (2.0 / 13)));
    double odd = 2.0 / 3 + s4 * (2.0 / 7 + s4 * (2.0 / 11));
    return k * M_LN2 + s * (even + s2 * odd);
}

#endif
