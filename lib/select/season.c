#include "select/season.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

bool tvseg_season_remove(double *y, size_t rows, size_t responses, size_t period,
                         struct tvseg_error *error)
{
    if (period > rows / 2)
        return TVSEG_FAIL(error, "a season of %zu rows needs two periods, but there are %zu rows",
                          period, rows);
    for (size_t column = 0; column < responses; column++) {
        double *profile = tvseg_alloc(period, sizeof *profile), mean = 0;
        for (size_t phase = 0; phase < period; phase++) {
            double count = 0;
            for (size_t row = phase; row < rows; row += period)
                if (!isnan(y[row * responses + column]))
                    profile[phase] += (y[row * responses + column] - profile[phase]) / ++count;
            mean += profile[phase] / (double)period;
        }
        for (size_t row = 0; row < rows; row++)
            y[row * responses + column] -= profile[row % period] - mean;
        free(profile);
    }
    return true;
}
