/* What sar, mpstat, pidstat, iostat and vmstat print, rewritten as TSV with one header.
 *
 * They repeat their headers, put the time where a name belongs or on a line of its own, and end
 * with averages.  Reports that take turns, such as iostat's on the CPU and on the devices, are set
 * side by side.  A row keeps its line number. */
#ifndef TVSEG_TABLE_MONITOR_H
#define TVSEG_TABLE_MONITOR_H

#include "base/error.h"
#include "table/cell.h"

struct tvseg_monitor;

/* Whether a file that starts with these whole lines is such output. */
bool tvseg_is_monitor(struct tvseg_cell text);

/* Whether they are only a banner, whose header may be a whole interval away. */
bool tvseg_is_monitor_banner(struct tvseg_cell text);

/* `name` and the number of lines that were skipped are for messages. */
struct tvseg_monitor *tvseg_monitor_create(const char *name, size_t skipped);
void tvseg_monitor_free(struct tvseg_monitor *monitor);

/* Replaces the text from `start` on, which is the next part of the output, by whole lines of TSV.
 */
bool tvseg_monitor_rewrite(struct tvseg_monitor *monitor, struct tvseg_text *text, size_t start,
                           bool is_last, struct tvseg_error *error);

#endif
