#include "model/family.h"

#include <string.h>

const struct tvseg_family *const tvseg_families[] = {
    &tvseg_gaussian, &tvseg_diagonal, &tvseg_lsq, &tvseg_softmax,
    &tvseg_poisson,  &tvseg_robust,   NULL};

const struct tvseg_family *tvseg_family_find(const char *name)
{
    for (const struct tvseg_family *const *family = tvseg_families; *family; family++)
        if (strcmp((*family)->name, name) == 0)
            return *family;
    return NULL;
}
