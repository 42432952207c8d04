/* From a file's layout to named columns, each with its role. */
#ifndef TVSEG_TABLE_ROLES_H
#define TVSEG_TABLE_ROLES_H

#include "table/columns.h"
#include "table/file.h"

/* Distinct names for a file's columns, from one of its heading's sets of names.  `header` and
 * `notes` may be NULL. */
struct tvseg_names tvseg_roles_name(const struct tvseg_file *file, const struct tvseg_cell *header,
                                    struct tvseg_notes *notes);

/* Makes the columns of an input from its first file; they borrow `names`, and `former`, which may
 * be empty.  `keys` gets `series`, if there is such a column, and then those of --by.  The caller
 * frees both `at` either way. */
bool tvseg_roles_assign(const struct tvseg_file *file, const struct tvseg_names *names,
                        const struct tvseg_names *former, const struct tvseg_input *input,
                        struct tvseg_columns *columns, struct tvseg_selection *keys,
                        struct tvseg_error *error);

#endif
