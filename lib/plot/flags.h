/* Labels above a panel that say when each change came and how large it was.  They stand in tiers,
 * each beside a pole that rises from its change, and none touches another or its pole. */
#ifndef TVSEG_PLOT_FLAGS_H
#define TVSEG_PLOT_FLAGS_H

#include "plot/panel.h"

struct tvseg_flag;

/* Zeroed, it has none. */
struct tvseg_flags {
    struct tvseg_flag *at;
    size_t count;
    size_t tiers; /* the lines that they take */
};

/* Flags the changes of a panel, largest first, as far as they fit in `most_tiers` lines.  The
 * timeline's axis must be laid.  A change with no level to compare is flagged only if `timed`. */
struct tvseg_flags tvseg_flags_place(const struct tvseg_panel *panel,
                                     const struct tvseg_timeline *timeline,
                                     const struct tvseg_canvas *canvas, bool timed,
                                     size_t most_tiers);

/* Lays out the tiers, right above where the panel will be. */
void tvseg_flags_draw(const struct tvseg_flags *flags, struct tvseg_canvas *canvas);

void tvseg_flags_free(struct tvseg_flags *flags);

#endif
