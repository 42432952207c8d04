/* An output that is whole or absent.  A regular file is written beside its path, and takes its
 * place in one step; a descriptor, a pipe or a device is written directly. */
#ifndef TVSEG_CLI_OUTPUT_H
#define TVSEG_CLI_OUTPUT_H

#include "base/error.h"
#include "table/writer.h"

struct tvseg_output {
    struct tvseg_writer writer;
    const char *name; /* for messages */
    char *target;     /* the file to replace; NULL if written directly */
    char *draft;      /* the new file's name until then */
    bool draft_exists;
    struct tvseg_output *next;
};

/* Adds an output to the list.  "-" is stdout.  NULL on failure. */
struct tvseg_output *tvseg_output_open(struct tvseg_output **list, const char *path,
                                       struct tvseg_error *error);

/* Finishes every output, and if all were written, puts them in place. */
bool tvseg_outputs_commit(struct tvseg_output *list, struct tvseg_error *error);

/* Removes unfinished files.  Safe in a signal handler. */
void tvseg_outputs_abandon(const struct tvseg_output *list);

/* Abandons what is not committed, with the rows that are still in its buffer. */
void tvseg_outputs_free(struct tvseg_output *list);

#endif
