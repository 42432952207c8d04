/* tvseg-fit's season: on a series' own time, given or found. */
#ifndef TVSEG_FIT_SEASON_H
#define TVSEG_FIT_SEASON_H

#include "fit/terms.h"
#include "season/cycle.h"
#include "table/writer.h"

/* The cycle that --season asks for; its period is 0 if there is none.  Its times are the pool's. */
bool tvseg_season_asked(const struct tvseg_request *request, const struct tvseg_terms *terms,
                        const struct tvseg_series *series, struct tvseg_cycle *cycle,
                        struct tvseg_pool *pool, struct tvseg_notes *notes,
                        struct tvseg_error *error);

/* For the default, with no --season: whether a cycle is the better account, and which. */
bool tvseg_season_suggested(const struct tvseg_request *request, const struct tvseg_terms *terms,
                            const struct tvseg_series *series, struct tvseg_cycle *cycle,
                            struct tvseg_pool *pool);

/* The period as --season takes it, or NaN. */
void tvseg_season_write(const struct tvseg_cycle *cycle, struct tvseg_writer *out);

#endif
