/* One line of a system monitor's output (monitor.h), in any locale. */
#ifndef TVSEG_TABLE_MONITOR_LINE_H
#define TVSEG_TABLE_MONITOR_LINE_H

#include "base/text.h"
#include "table/cell.h"

enum tvseg_monitor_kind {
    TVSEG_MONITOR_BLANK,  /* or an average, a restart or a comment */
    TVSEG_MONITOR_BANNER, /* sysstat's first line, or vmstat's names of groups */
    TVSEG_MONITOR_STAMP,  /* iostat's time, by itself */
    TVSEG_MONITOR_HEADER,
    TVSEG_MONITOR_ROW,
};

/* Zeroed, it is empty. */
struct tvseg_monitor_line {
    enum tvseg_monitor_kind kind;
    struct tvseg_text time;  /* empty if it has none */
    struct tvseg_text cells; /* the others, each after a tab */
    size_t count;
    bool starts_with_time;
};

/* `text` has no line end. */
void tvseg_monitor_line_read(struct tvseg_monitor_line *line, struct tvseg_cell text);
void tvseg_monitor_line_free(struct tvseg_monitor_line *line);

#endif
