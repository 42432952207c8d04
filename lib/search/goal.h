/* A search minimises Σ loss + price × changes, or Σ loss in a given number of segments. */
#ifndef TVSEG_SEARCH_GOAL_H
#define TVSEG_SEARCH_GOAL_H

#include <stddef.h>

struct tvseg_goal {
    size_t segments;   /* exactly so many, at most rows / min_length; or 0 to go by `price` */
    double price;      /* of a change; 0 with `segments` */
    size_t min_length; /* at least 1; a series shorter than this is one segment */
};

#endif
