/* The size of a change of level, as a user gives it: in the data's units, or as a percentage. */
#ifndef TVSEG_BASE_SHIFT_H
#define TVSEG_BASE_SHIFT_H

#include <math.h>

#include "base/error.h"

/* Zeroed, it is no shift at all. */
struct tvseg_shift {
    double size;
    bool relative; /* the size is a share of the level before */
};

/* Reads "0.5" or "5%".  `option` is for the message. */
bool tvseg_shift_parse(const char *option, const char *text, struct tvseg_shift *shift,
                       struct tvseg_error *error);

/* In the data's units, for a change from this level. */
static inline double tvseg_shift_from(struct tvseg_shift shift, double before)
{
    return shift.relative ? shift.size * fabs(before) : shift.size;
}

#endif
