/* Headers of several lines, whose levels join into one name for each column: those of pandas,
 * DeepLabCut, Vicon, OptiTrack and TRC files, and a spreadsheet's merged cells. */
#ifndef TVSEG_TABLE_LEVELS_H
#define TVSEG_TABLE_LEVELS_H

#include "table/body.h"
#include "table/heading.h"

/* Given the heading that one line makes, replaces it if several lines make a better one. */
void tvseg_levels_join(struct tvseg_heading *heading, const struct tvseg_body *body,
                       struct tvseg_pool *pool);

#endif
