#include "cli/output.h"

#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "base/memory.h"

/* Less the umask. */
static const mode_t NEW_FILE_MODE = 0666;

enum {
    WRITING = O_WRONLY | O_CLOEXEC,
    MOST_LINKS = 40,             /* in a row, as in Linux */
    LONGEST_ATTRIBUTE = 1 << 16, /* bytes, likewise */
};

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

/* The path with its folder made absolute and free of links, and its last name unchanged.  On
 * failure, returns NULL and sets errno. */
static char *in_real_folder(const char *path)
{
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    char *folder = tvseg_string("%.*s.", (int)(name - path), path);
    char real[PATH_MAX];
    bool found = realpath(folder, real) != NULL;
    free(folder);
    return found ? tvseg_string("%s/%s", real, name) : NULL;
}

static bool names_descriptor(const char *place)
{
    return fnmatch("/proc/*/fd/*", place, 0) == 0;
}

/* Where `path` leads, whether or not a file is there yet.  The link of a descriptor is not
 * followed, since it stands for an open file and not for a name.  NULL with errno. */
static char *destination(const char *path)
{
    char *place = in_real_folder(path);
    for (int links = 0; place && !names_descriptor(place) && links < MOST_LINKS; links++) {
        char link[PATH_MAX] = {0};
        if (readlink(place, link, sizeof link - 1) < 0)
            break;
        char *next = tvseg_string("%s/%s", link[0] == '/' ? "" : dirname(place), link);
        free(place);
        place = in_real_folder(next);
        free(next);
    }
    return place;
}

static int duplicate(int descriptor)
{
    return fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
}

/* Opens a path such as /proc/self/fd/3, to write from the descriptor's current position.  A
 * descriptor that closes on exec is refused: it can't have come from the caller, so it is one of
 * the tool's own files. */
static int open_descriptor(const char *place)
{
    char own[PATH_MAX];
    if (!realpath(DESCRIPTORS, own) || strncmp(place, own, strlen(own)) != 0)
        return open(place, WRITING | O_APPEND);
    int descriptor = (int)strtol(strrchr(place, '/') + 1, NULL, 10);
    return duplicate(fcntl(descriptor, F_GETFD) == 0 ? descriptor : -1);
}

/* A file with no name leaves nothing behind, however the process dies.  Not every file system
 * has them, and giving one a name needs /proc. */
static int open_draft(struct tvseg_output *output, const char *place, size_t number)
{
    output->target = tvseg_string("%s", place);
    char *copy = tvseg_string("%s", place);
    const char *folder = dirname(copy);
    output->draft = tvseg_string("%s/.tvseg-%ld-%zu", folder, (long)getpid(), number);
    int file = access(DESCRIPTORS, X_OK) ? -1 : open(folder, O_TMPFILE | WRITING, NEW_FILE_MODE);
    free(copy);
    if (file < 0) {
        file = open(output->draft, WRITING | O_CREAT | O_EXCL, NEW_FILE_MODE);
        output->draft_exists = file >= 0;
    }
    return file;
}

/* Gives the draft the old file's group, permissions, access list and owner, as far as this user
 * may.  If the group can't be kept, the new group gets no more rights than others had. */
static void inherit_access(int draft, const char *place, const struct stat *old)
{
    static const char ACCESS_LIST[] = "system.posix_acl_access";
    mode_t mode = old->st_mode & (S_IRWXU | S_IRWXG | S_IRWXO);
    if (fchown(draft, (uid_t)-1, old->st_gid) != 0)
        mode &= S_IRWXU | (mode & S_IRWXO) << 3 | S_IRWXO;
    char *list = tvseg_alloc(LONGEST_ATTRIBUTE, 1);
    ssize_t length = getxattr(place, ACCESS_LIST, list, LONGEST_ATTRIBUTE);
    if (length > 0)
        fsetxattr(draft, ACCESS_LIST, list, (size_t)length, 0);
    free(list);
    fchmod(draft, mode);
    (void)!fchown(draft, old->st_uid, (gid_t)-1);
}

static int open_existing(struct tvseg_output *output, const char *place, const struct stat *old,
                         size_t number)
{
    if (names_descriptor(place))
        return open_descriptor(place);
    if (!S_ISREG(old->st_mode))
        return open(place, WRITING);
    for (int standard = STDOUT_FILENO; standard <= STDERR_FILENO; standard++) {
        if (is_open_as(old, standard))
            return duplicate(standard);
    }
    int file = access(place, W_OK) == 0 ? open_draft(output, place, number) : -1;
    if (file >= 0)
        inherit_access(file, place, old);
    return file;
}

/* Returns a new descriptor for the output, or −1 with errno set. */
static int open_path(struct tvseg_output *output, const char *path, size_t number)
{
    if (strcmp(path, "-") == 0)
        return duplicate(STDOUT_FILENO);
    struct stat old;
    bool exists = stat(path, &old) == 0;
    char *place = exists || (errno == ENOENT && *path) ? destination(path) : NULL;
    if (!place)
        return -1;
    int file =
        exists ? open_existing(output, place, &old, number) : open_draft(output, place, number);
    free(place);
    return file;
}

/* Whether putting `output` in place would lose what `other` wrote. */
static bool replaces(const struct tvseg_output *output, const struct tvseg_output *other)
{
    struct stat old;
    if (!output->target)
        return false;
    if (other->target)
        return strcmp(output->target, other->target) == 0;
    return stat(output->target, &old) == 0 && is_open_as(&old, other->writer.file);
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
        if (replaces(output, other) || replaces(other, output)) {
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
    /* Without this, a crash of the system could leave the new name on an empty file. */
    if (output->target && fsync(writer->file) != 0 && errno != EINVAL)
        return errno;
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
