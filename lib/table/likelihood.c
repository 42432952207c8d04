#include "table/likelihood.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

static size_t likelihood_of(const struct tvseg_names *names, const char *name)
{
    /* As DeepLabCut, SLEAP and Anipose, and OpenPose have it. */
    static const char *const words[] = {"likelihood", "score", "confidence"};
    size_t length = strlen(name);
    if (length == 0 || !strchr("xyz", name[length - 1]) ||
        (length > 1 && !strchr("_.", name[length - 2])))
        return TVSEG_NONE;
    size_t column = TVSEG_NONE;
    for (size_t i = 0; i < sizeof words / sizeof *words && column == TVSEG_NONE; i++) {
        char *wanted = tvseg_string("%.*s%s", (int)length - 1, name, words[i]);
        column = tvseg_names_find(names, wanted, strlen(wanted));
        free(wanted);
    }
    return column;
}

struct tvseg_likelihoods tvseg_likelihoods_find(const struct tvseg_columns *columns, double least)
{
    struct tvseg_likelihoods likelihoods = {.of = tvseg_alloc(columns->count, sizeof(size_t)),
                                            .least = least};
    struct tvseg_names names = {0};
    size_t *named = tvseg_alloc(columns->count, sizeof *named); /* the column of each name */
    for (size_t i = 0; i < columns->count; i++)
        named[tvseg_names_add(&names, columns->at[i].name, strlen(columns->at[i].name))] = i;
    for (size_t i = 0; i < columns->count; i++) {
        size_t name = likelihood_of(&names, columns->at[i].name);
        likelihoods.of[i] = name == TVSEG_NONE ? TVSEG_NONE : named[name];
        likelihoods.count += name != TVSEG_NONE;
    }
    free(named);
    tvseg_names_free(&names);
    return likelihoods;
}

bool tvseg_likelihood_is_under(const struct tvseg_likelihoods *likelihoods,
                               struct tvseg_reader *reader, size_t column, double least,
                               bool *under)
{
    double likelihood = least;
    if (least > 0 && likelihoods->of[column] != TVSEG_NONE &&
        !tvseg_reader_number(reader, likelihoods->of[column], &likelihood))
        return false;
    *under = !(likelihood >= least);
    return true;
}

bool tvseg_likely_number(const struct tvseg_likelihoods *likelihoods, struct tvseg_reader *reader,
                         size_t column, double *value)
{
    bool lost = false;
    *value = NAN;
    return tvseg_likelihood_is_under(likelihoods, reader, column, likelihoods->least, &lost) &&
           (lost || tvseg_reader_number(reader, column, value));
}

bool tvseg_likely_copy(const struct tvseg_likelihoods *likelihoods, struct tvseg_reader *reader,
                       size_t column, struct tvseg_writer *out)
{
    bool lost = false;
    if (!tvseg_likelihood_is_under(likelihoods, reader, column, likelihoods->least, &lost))
        return false;
    if (lost)
        tvseg_write_number(out, NAN);
    else
        tvseg_reader_copy_cell(reader, column, out);
    return true;
}
