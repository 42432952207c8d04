#include "plot/cloud.h"

#include <math.h>
#include <stdlib.h>

#include "base/size.h"
#include "numeric/dense.h"
#include "state/relative.h"

/* An axis with less of the variance than this is only rounding. */
static const double NO_SHARE = 1e-12;

static void keep_first_lambda(struct tvseg_plot *plot)
{
    bool *seen = tvseg_alloc(plot->segments.series_count, sizeof *seen);
    size_t kept = 0;
    for (size_t i = 0; i < plot->view_count; i++) {
        size_t series = plot->views[i].track->series_index;
        if (!seen[series])
            plot->views[kept++] = plot->views[i];
        seen[series] = true;
    }
    if (kept < plot->view_count)
        tvseg_note(plot->notes, "showing only lambda %g; choose with --lambda",
                   plot->views->track->lambda);
    plot->view_count = kept;
    free(seen);
}

/* Whether the states were found with each series measured against itself. */
static bool is_relative(const struct tvseg_segments *segments)
{
    size_t column = tvseg_segments_relative_column(segments);
    return column != TVSEG_NONE && strcmp(tvseg_segments_text(segments, 0, column), "1") == 0;
}

/* Lists the views' segments, or only those that have a row with values, and marks each series'
 * first. */
static void list_members(const struct tvseg_plot *plot, const double *rows,
                         struct tvseg_cloud *cloud, bool *opens_series)
{
    for (size_t i = 0; i < plot->view_count; i++) {
        const struct tvseg_track *track = plot->views[i].track;
        opens_series[cloud->count] = true;
        for (size_t j = track->first; j < track->first + track->count; j++) {
            if (!rows || rows[j] > 0)
                cloud->members[cloud->count++] = j;
        }
    }
}

/* A segment that is all missing has no place, unless there are no others to show. */
static void place_members(const struct tvseg_plot *plot, const struct tvseg_statistics *statistics,
                          struct tvseg_cloud *cloud)
{
    bool *opens_series = tvseg_alloc(plot->segments.count + 1, sizeof *opens_series);
    list_members(plot, statistics->rows, cloud, opens_series);
    bool relative = cloud->count > 0 && is_relative(&plot->segments);
    if (cloud->count == 0)
        list_members(plot, NULL, cloud, opens_series);
    struct tvseg_members members = {cloud->members, cloud->count};
    cloud->features =
        relative ? tvseg_relative_features(statistics, members, opens_series, plot->request->space)
                 : tvseg_features_of(statistics, members, plot->request->space);
    free(opens_series);
}

bool tvseg_cloud_read(struct tvseg_plot *plot, struct tvseg_cloud *cloud)
{
    keep_first_lambda(plot);
    *cloud = (struct tvseg_cloud){.members = tvseg_alloc(plot->segments.count, sizeof(size_t))};
    struct tvseg_statistics statistics;
    bool read = tvseg_statistics_read(&plot->segments, &statistics, plot->error);
    if (read)
        place_members(plot, &statistics, cloud);
    tvseg_statistics_free(&statistics);
    return read;
}

void tvseg_cloud_free(struct tvseg_cloud *cloud)
{
    free(cloud->members);
    tvseg_features_free(&cloud->features);
}

/* Row i is √weight_i (x_i − mean), so that AᵀA is the scatter matrix. */
static double *weighted_deviations(const struct tvseg_points *points, const double *mean)
{
    size_t d = points->dimensions;
    double *rows = tvseg_alloc(points->count * d, sizeof *rows);
    for (size_t i = 0; i < points->count; i++) {
        for (size_t j = 0; j < d; j++)
            rows[i * d + j] = sqrt(points->weight[i]) * (tvseg_point(points, i)[j] - mean[j]);
    }
    return rows;
}

/* Sets `axes` (2 × d) to the directions of most scatter, from the smaller of AᵀA and AAᵀ, which
 * have the same eigenvalues but for zeros. */
static void principal_axes(const double *rows, size_t count, size_t d, double *axes,
                           double shares[2])
{
    size_t size = tvseg_fewer(d, count);
    double *vectors = tvseg_alloc(size * size, sizeof *vectors);
    double *values = tvseg_alloc(size, sizeof *values);
    tvseg_multiply(size == d ? TVSEG_AT_B : TVSEG_A_BT, size, size, size == d ? count : d, rows,
                   rows, vectors);
    double total = tvseg_dot(count * d, rows, rows);
    bool solved = total > 0 && tvseg_symmetric_eigen(size, vectors, values);
    for (size_t k = 0; solved && k < 2 && k < size; k++) {
        const double *vector = vectors + (size - 1 - k) * size;
        double *axis = axes + k * d;
        shares[k] = fmax(0, values[size - 1 - k] / total);
        if (size == d)
            memcpy(axis, vector, d * sizeof *axis);
        else if (shares[k] > NO_SHARE)
            tvseg_multiply_add(TVSEG_A_B, 1, d, count, 1 / sqrt(shares[k] * total), vector, rows,
                               axis);
    }
    free(vectors);
    free(values);
}

struct tvseg_points tvseg_principal_plane(const struct tvseg_points *points, double shares[2])
{
    size_t d = points->dimensions;
    size_t *one_group = tvseg_alloc(points->count, sizeof *one_group);
    struct tvseg_points mean = tvseg_points_centres(points, one_group, 1);
    double *rows = weighted_deviations(points, mean.at);
    double *axes = tvseg_alloc(2 * d, sizeof *axes);
    shares[0] = shares[1] = 0;
    principal_axes(rows, points->count, d, axes, shares);

    struct tvseg_points plane = tvseg_points_create(points->count, 2);
    for (size_t k = 0; k < 2; k++) {
        const double *axis = axes + k * d;
        double origin = tvseg_dot(d, axis, mean.at);
        /* An axis has no sign of its own, so the first segment is put on its negative side. */
        double sign = tvseg_dot(d, axis, points->at) > origin ? -1 : 1;
        for (size_t i = 0; shares[k] > NO_SHARE && i < points->count; i++)
            tvseg_point(&plane, i)[k] =
                sign * (tvseg_dot(d, axis, tvseg_point(points, i)) - origin);
    }
    memcpy(plane.weight, points->weight, points->count * sizeof *plane.weight);
    free(one_group);
    tvseg_points_free(&mean);
    free(rows);
    free(axes);
    return plane;
}
