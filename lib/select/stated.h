/* The changes that the data support, where the family is stated. */
#ifndef TVSEG_SELECT_STATED_H
#define TVSEG_SELECT_STATED_H

#include "model/family.h"
#include "model/partition.h"

/* `min_length` is 0 for the least that can be fitted. */
void tvseg_select_stated(const struct tvseg_family *family, const struct tvseg_design *design,
                         size_t min_length, struct tvseg_partition *partition);

#endif
