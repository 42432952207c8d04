/* Quotas of processor time, in made-up trees of control groups. */
#include "base/limits.h"

#include <ftw.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/check.h"

static void put(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    CHECK(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static size_t cores_in(const char *membership)
{
    put("membership", membership);
    return tvseg_cgroup_cores("membership", ".");
}

static void the_tightest_quota_above_counts(void)
{
    CHECK(mkdir("jobs", S_IRWXU) == 0 && mkdir("jobs/one", S_IRWXU) == 0);
    put("jobs/one/cpu.max", "max 100000\n");
    CHECK(cores_in("0::/jobs/one\n") == SIZE_MAX);
    put("jobs/cpu.max", "250000 100000\n");
    CHECK(cores_in("0::/jobs/one\n") == 3);
    put("jobs/one/cpu.max", "5000 100000\n");
    CHECK(cores_in("0::/jobs/one\n") == 1);
    CHECK(cores_in("0::/\n") == SIZE_MAX);
    put("cpu.max", "400000 100000\n");
    CHECK(cores_in("0::/\n") == 4);
}

static void version_one_has_a_tree_for_the_processor(void)
{
    const char *membership = "5:cpuset:/\n4:cpu,cpuacct:/docker/unseen\n1:name=systemd:/\n";
    CHECK(mkdir("cpu", S_IRWXU) == 0);
    put("cpu/cpu.cfs_period_us", "50000\n");
    put("cpu/cpu.cfs_quota_us", "-1\n");
    CHECK(cores_in(membership) == SIZE_MAX);
    put("cpu/cpu.cfs_quota_us", "100000\n");
    CHECK(cores_in(membership) == 2);
    CHECK(cores_in("5:cpuset:/\n") == SIZE_MAX);
}

static void without_control_groups_there_is_no_quota(void)
{
    CHECK(tvseg_cgroup_cores("absent", ".") == SIZE_MAX);
    CHECK(cores_in("nonsense\n\n0:") == SIZE_MAX);
    CHECK(tvseg_cores() >= 1);
}

static int erase(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

int main(void)
{
    char folder[] = "/tmp/tvseg-limits-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0)
        return EXIT_FAILURE;
    RUN(the_tightest_quota_above_counts);
    RUN(version_one_has_a_tree_for_the_processor);
    RUN(without_control_groups_there_is_no_quota);
    nftw(folder, erase, 1, FTW_DEPTH | FTW_PHYS);
    return check_done();
}
