/* Each column's decimal mark.  Only a cell such as 1.234 or 1,234 can be read with either. */
#ifndef TVSEG_TABLE_MARKS_H
#define TVSEG_TABLE_MARKS_H

#include "table/census.h"

/* Sets the mark, `doubtful` and `guessed` in each column's census, whose unit must be known. */
void tvseg_marks_choose(const struct tvseg_rows *rows, struct tvseg_census *censuses);

#endif
