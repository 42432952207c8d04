#include "base/limits.h"

#include <limits.h>
#include <sched.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "base/size.h"
#include "base/text.h"

/* Appends the first line of a file, if there is one. */
static void append_line(struct tvseg_text *text, const char *folder, const char *name)
{
    char *path = tvseg_string("%s/%s", folder, name), line[64];
    FILE *file = fopen(path, "re");
    tvseg_text_printf(text, "%s ", file && fgets(line, sizeof line, file) ? line : "");
    if (file)
        fclose(file);
    free(path);
}

/* A quota is so many microseconds in each period.  Version 2 of control groups has both numbers in
 * one file, and "max" for no quota; version 1 has a file for each, and −1. */
static size_t own_quota(const char *group)
{
    struct tvseg_text text = {0};
    append_line(&text, group, "cpu.max");
    append_line(&text, group, "cpu.cfs_quota_us");
    append_line(&text, group, "cpu.cfs_period_us");
    char *rest = NULL;
    long quota = strtol(text.bytes, &rest, 10), period = strtol(rest, NULL, 10);
    tvseg_text_free(&text);
    return quota > 0 && period > 0 ? tvseg_parts((size_t)quota, (size_t)period) : SIZE_MAX;
}

/* The tightest quota of a group and its ancestors.  The top one is included, because a container
 * may see its own group there. */
static size_t inherited_quota(const char *mount, const char *hierarchy, const char *path)
{
    char *group = tvseg_string("%s%s%s/", mount, hierarchy, strcmp(path, "/") == 0 ? "" : path);
    size_t cores = SIZE_MAX;
    for (char *slash; (slash = strrchr(group + strlen(mount) + strlen(hierarchy), '/'));) {
        *slash = '\0';
        cores = tvseg_fewer(cores, own_quota(group));
    }
    free(group);
    return cores;
}

/* Each line is NUMBER:CONTROLLERS:PATH, with no controllers in version 2. */
size_t tvseg_cgroup_cores(const char *membership, const char *mount)
{
    FILE *file = fopen(membership, "re");
    if (!file)
        return SIZE_MAX;
    size_t cores = SIZE_MAX;
    for (char line[PATH_MAX]; fgets(line, sizeof line, file);) {
        char *rest = line;
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":");
        const char *path = strsep(&rest, "\n");
        if (path && *controllers == '\0')
            cores = tvseg_fewer(cores, inherited_quota(mount, "", path));
        while (path && controllers) {
            if (strcmp(strsep(&controllers, ","), "cpu") == 0)
                cores = tvseg_fewer(cores, inherited_quota(mount, "/cpu", path));
        }
    }
    fclose(file);
    return cores;
}

size_t tvseg_cores(void)
{
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        return 1;
    return tvseg_fewer((size_t)CPU_COUNT(&allowed),
                       tvseg_cgroup_cores("/proc/self/cgroup", "/sys/fs/cgroup"));
}

size_t tvseg_mapping_limit(void)
{
    struct rlimit mapped = {.rlim_cur = RLIM_INFINITY}, data = mapped;
    getrlimit(RLIMIT_AS, &mapped);
    getrlimit(RLIMIT_DATA, &data);
    rlim_t least = mapped.rlim_cur < data.rlim_cur ? mapped.rlim_cur : data.rlim_cur;
    return least < SIZE_MAX ? (size_t)least : SIZE_MAX;
}
