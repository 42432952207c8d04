#include "model/family.h"

#include <string.h>

#define ADDRESS_OF(record) &(record),
const struct tvseg_family *const tvseg_families[] = {TVSEG_EACH_FAMILY(ADDRESS_OF) NULL};

const char *const *tvseg_family_names(void)
{
    static const char *names[sizeof tvseg_families / sizeof(struct tvseg_family *)];
    for (size_t i = 0; tvseg_families[i]; i++)
        names[i] = tvseg_families[i]->name;
    return names;
}

const struct tvseg_family *tvseg_family_find(const char *name)
{
    for (const struct tvseg_family *const *family = tvseg_families; *family; family++)
        if (strcmp((*family)->name, name) == 0)
            return *family;
    return NULL;
}
