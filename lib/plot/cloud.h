/* The segments of one λ as points in the space where tvseg-cluster compares them. */
#ifndef TVSEG_PLOT_CLOUD_H
#define TVSEG_PLOT_CLOUD_H

#include "plot/plot.h"

struct tvseg_cloud {
    size_t *members; /* indices of segments, view by view */
    size_t count;
    struct tvseg_features features; /* a point for each member */
};

/* Of several λ for a series it keeps the first, with a note.  Free the cloud either way. */
bool tvseg_cloud_read(struct tvseg_plot *plot, struct tvseg_cloud *cloud);
void tvseg_cloud_free(struct tvseg_cloud *cloud);

/* The points' coordinates on their two principal axes, by weight, and each axis's share of the
 * variance.  They have at least two dimensions. */
struct tvseg_points tvseg_principal_plane(const struct tvseg_points *points, double shares[2]);

#endif
