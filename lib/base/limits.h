/* What the system lets this process use. */
#ifndef TVSEG_BASE_LIMITS_H
#define TVSEG_BASE_LIMITS_H

#include <stddef.h>

/* The cores that it may run on, or fewer if its control group has a quota of processor time. */
size_t tvseg_cores(void);

/* The tightest such quota in cores, rounded up, or SIZE_MAX.  `membership` is a file in the form of
 * /proc/self/cgroup, and `mount` the folder of the groups. */
size_t tvseg_cgroup_cores(const char *membership, const char *mount);

/* The bytes that `ulimit -v` and `ulimit -d` let it map, or SIZE_MAX. */
size_t tvseg_mapping_limit(void);

#endif
