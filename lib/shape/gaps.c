#include "shape/gaps.h"

#include <math.h>

void tvseg_gaps_bridge(size_t rows, double *x)
{
    for (size_t row = 0, start = 0; row <= rows; row++) {
        if (row < rows && isnan(x[row]))
            continue;
        if (start < row) {
            double before = x[start > 0 ? start - 1 : row], after = row < rows ? x[row] : before;
            for (size_t t = start; t < row; t++)
                x[t] =
                    before + (after - before) * (double)(t + 1 - start) / (double)(row + 1 - start);
        }
        start = row + 1;
    }
}

size_t tvseg_gaps_close(size_t rows, double *x)
{
    size_t kept = 0, gap = 0;
    for (size_t row = 0; row < rows; row++) {
        if (isnan(x[row])) {
            gap++;
            continue;
        }
        for (gap = kept > 0 && gap <= TVSEG_LONGEST_BRIDGE ? gap : 0; gap > 0; gap--)
            x[kept++] = NAN;
        x[kept++] = x[row];
    }
    tvseg_gaps_bridge(kept, x);
    return kept;
}
