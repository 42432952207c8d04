/* The powers of ten that a double holds exactly, for reading numbers and for writing them. */
#ifndef TVSEG_TABLE_TENS_H
#define TVSEG_TABLE_TENS_H

enum { TVSEG_MOST_EXACT_TENS = 22 };

static const double TVSEG_TENS[TVSEG_MOST_EXACT_TENS + 1] = {
    1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

#endif
