#include "markov/relative.h"

/* Angles, counts and classes have units of their own. */
static bool is_standardised(const struct tvseg_markov *model, size_t variable)
{
    return model->relative && !tvseg_is_angle(model->schema.variables[variable].circle) &&
           tvseg_schema_load(&model->schema, variable) == TVSEG_LOAD_NUMBERS;
}

double tvseg_relative_value(const struct tvseg_markov *model, size_t variable,
                            struct tvseg_moments moments, double value)
{
    if (isnan(value) || !is_standardised(model, variable))
        return value;
    double sd = tvseg_moments_sd(moments);
    return isnormal(sd) ? (value - moments.mean) / sd : 0;
}

struct tvseg_history tvseg_relative_history(const struct tvseg_markov *model,
                                            struct tvseg_history history, size_t rows,
                                            struct tvseg_pool *pool)
{
    double **values = tvseg_pool_alloc(pool, model->schema.variable_count, sizeof *values);
    for (size_t v = 0; v < model->schema.variable_count; v++) {
        values[v] = history.values[v];
        if (!is_standardised(model, v))
            continue;
        struct tvseg_moments moments = tvseg_moments_of(history.values[v], rows);
        values[v] = tvseg_pool_doubles(pool, rows);
        for (size_t t = 0; t < rows; t++)
            values[v][t] = tvseg_relative_value(model, v, moments, history.values[v][t]);
    }
    return (struct tvseg_history){values, SIZE_MAX};
}
