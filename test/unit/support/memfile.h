/* Text in memory that can be opened by name, for tests of what reads files. */
#ifndef TVSEG_TEST_MEMFILE_H
#define TVSEG_TEST_MEMFILE_H

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* Replaces the one file's contents, and returns its path. */
static inline const char *memfile(const void *bytes, size_t count)
{
    static int descriptor = -1;
    static char path[32];
    if (descriptor < 0) {
        descriptor = memfd_create("table", 0);
        snprintf(path, sizeof path, "/dev/fd/%d", descriptor);
    }
    if (ftruncate(descriptor, 0) != 0 || pwrite(descriptor, bytes, count, 0) != (ssize_t)count)
        abort();
    return path;
}

#endif
