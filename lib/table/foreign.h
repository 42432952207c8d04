/* Files that are not tables, each with the way to make one of it. */
#ifndef TVSEG_TABLE_FOREIGN_H
#define TVSEG_TABLE_FOREIGN_H

#include "base/error.h"
#include "table/cell.h"

/* These fail, with what the file `name` is, unless it may be a table.  One goes by its first bytes;
 * the other by its first whole lines after any that are skipped. */
bool tvseg_check_first_bytes(struct tvseg_cell start, const char *name, struct tvseg_error *error);
bool tvseg_check_first_lines(struct tvseg_cell lines, const char *name, struct tvseg_error *error);

#endif
