#include "cli/output.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"

/* The umask takes its share. */
static const mode_t NEW_FILE_MODE = 0666;

static const char DESCRIPTORS[] = "/proc/self/fd";

static bool cannot_write(const struct tvseg_output *output, int cause, struct tvseg_error *error)
{
    return TVSEG_FAIL(error, "%s: cannot write: %s", output->name, strerror(cause));
}

static bool is_open_as(const struct stat *file, int descriptor)
{
    struct stat open;
    return fstat(descriptor, &open) == 0 && open.st_dev == file->st_dev &&
           open.st_ino == file->st_ino;
}

/* A file with no name leaves nothing behind, however the process dies.  Not every file system
 * has them, and giving one a name needs /proc. */
static int open_draft(struct tvseg_output *output, const char *path, size_t number)
{
    char *resolved = realpath(path, NULL); /* a symbolic link stays one */
    output->target = resolved ? resolved : tvseg_string("%s", path);
    char *copy = tvseg_string("%s", output->target);
    const char *folder = dirname(copy);
    output->draft = tvseg_string("%s/.tvseg-%ld-%zu", folder, (long)getpid(), number);
    int file = access(DESCRIPTORS, X_OK) ? -1 : open(folder, O_TMPFILE | O_WRONLY, NEW_FILE_MODE);
    free(copy);
    if (file < 0) {
        file = open(output->draft, O_WRONLY | O_CREAT | O_EXCL, NEW_FILE_MODE);
        output->draft_exists = file >= 0;
    }
    return file;
}

/* A descriptor of the output's own, or −1 with errno. */
static int open_path(struct tvseg_output *output, const char *path, size_t number)
{
    if (strcmp(path, "-") == 0)
        return dup(STDOUT_FILENO);
    struct stat old;
    if (stat(path, &old) != 0)
        return errno == ENOENT && *path ? open_draft(output, path, number) : -1;
    for (int standard = STDOUT_FILENO; standard <= STDERR_FILENO; standard++) {
        if (is_open_as(&old, standard))
            return dup(standard);
    }
    if (!S_ISREG(old.st_mode))
        return open(path, O_WRONLY);
    int file = access(path, W_OK) == 0 ? open_draft(output, path, number) : -1;
    if (file >= 0)
        fchmod(file, old.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO));
    return file;
}

struct tvseg_output *tvseg_output_open(struct tvseg_output **list, const char *path,
                                       struct tvseg_error *error)
{
    struct tvseg_output *output = tvseg_alloc(1, sizeof *output);
    output->name = strcmp(path, "-") == 0 ? "stdout" : path;
    size_t number = 0;
    struct tvseg_output **end = list;
    for (; *end; end = &(*end)->next)
        number++;
    *end = output;
    output->writer.file = open_path(output, path, number);
    output->writer.has_file = output->writer.file >= 0;
    if (!output->writer.has_file) {
        cannot_write(output, errno, error);
        return NULL;
    }
    for (const struct tvseg_output *other = *list; other != output; other = other->next) {
        if (output->target && other->target && strcmp(output->target, other->target) == 0) {
            tvseg_error_set(error, TVSEG_BAD_USAGE, "%s: named for two outputs", path);
            return NULL;
        }
    }
    return output;
}

/* Returns 0, or the errno of the first failure. */
static int finish(struct tvseg_output *output)
{
    struct tvseg_writer *writer = &output->writer;
    tvseg_writer_flush(writer);
    if (writer->failure)
        return writer->failure;
    if (output->target && !output->draft_exists) {
        char self[sizeof DESCRIPTORS + 16];
        snprintf(self, sizeof self, "%s/%d", DESCRIPTORS, writer->file);
        if (linkat(AT_FDCWD, self, AT_FDCWD, output->draft, AT_SYMLINK_FOLLOW) != 0)
            return errno;
        output->draft_exists = true;
    }
    writer->has_file = false;
    return close(writer->file) == 0 ? 0 : errno;
}

bool tvseg_outputs_commit(struct tvseg_output *list, struct tvseg_error *error)
{
    for (struct tvseg_output *output = list; output; output = output->next) {
        int cause = finish(output);
        if (cause)
            return cannot_write(output, cause, error);
    }
    for (struct tvseg_output *output = list; output; output = output->next) {
        if (output->target && rename(output->draft, output->target) != 0)
            return cannot_write(output, errno, error);
        output->draft_exists = false;
    }
    return true;
}

void tvseg_outputs_abandon(const struct tvseg_output *list)
{
    for (; list; list = list->next) {
        if (list->draft_exists)
            unlink(list->draft);
    }
}

void tvseg_outputs_free(struct tvseg_output *list)
{
    tvseg_outputs_abandon(list);
    for (struct tvseg_output *next = NULL; list; list = next) {
        next = list->next;
        if (list->writer.has_file)
            close(list->writer.file);
        tvseg_writer_free(&list->writer);
        free(list->target);
        free(list->draft);
        free(list);
    }
}
