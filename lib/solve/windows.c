#include "solve/windows.h"

#include <stdint.h>
#include <stdlib.h>

#include "base/memory.h"
#include "numeric/order.h"
#include "numeric/vector.h"
#include "solve/pass.h"

/* A crowd is cut into windows of about this many segments, which leaves them room to grow. */
static const size_t WINDOW_SEGMENTS = TVSEG_CROWD / 8;

/* The first window across a seam reaches this many segments to each side, and later ones so many
 * times further. */
enum { FIRST_REACH = 16, REACH_GROWTH = 4 };

/* The windows' errors in g add up along the series, so each gets this share of the limit. */
static const double WINDOW_SHARE = 0.1;

/* One costly window ends the work on all, so it may spend this many times its share. */
static const double WINDOW_EFFORT = 3;

struct plan {
    const struct tvseg_problem *problem;
    const struct tvseg_settle_limits *limits;
    struct tvseg_solution *solution;
    size_t steps;
    enum tvseg_ending ending; /* settled, unless a window was stalled or costly */
    struct tvseg_windows windows;
    size_t *seams; /* the rows just after the open ones, in any order */
    size_t seam_count, seam_capacity;
};

static void add_window(struct tvseg_windows *windows, size_t first, size_t last)
{
    windows->items =
        tvseg_grow(windows->items, &windows->capacity, windows->count + 1, sizeof *windows->items);
    windows->items[windows->count++] = (struct tvseg_window){.first = first, .last = last};
}

static void add_seam(struct plan *plan, size_t segment)
{
    plan->seams =
        tvseg_grow(plan->seams, &plan->seam_capacity, plan->seam_count + 1, sizeof(size_t));
    plan->seams[plan->seam_count++] = plan->solution->partition.ends[segment - 1];
}

/* The segment from `low` to `high`, both above 0, that the longest jump opens.  That jump ties its
 * two sides least, and its direction is the best known. */
static size_t best_cut(const struct plan *plan, size_t low, size_t high)
{
    size_t d = plan->problem->family->dimension(plan->problem->design), best = low;
    double longest = 0;
    for (size_t k = low; k <= high; k++) {
        const double *after = plan->solution->theta + k * d;
        double length = tvseg_distance(d, after - d, after);
        if (length > longest) {
            longest = length;
            best = k;
        }
    }
    return best;
}

/* Settles the windows and notes their open seams.  False if there is no going on. */
static bool make_pass(struct plan *plan, size_t most_segments)
{
    struct tvseg_settle_limits limits = {.violation = WINDOW_SHARE * plan->limits->violation,
                                         .steps = plan->limits->steps - plan->steps,
                                         .segments = most_segments,
                                         .effort = WINDOW_EFFORT * plan->limits->effort,
                                         .impatient = true};
    plan->steps += tvseg_pass_over_windows(plan->problem, &limits, &plan->windows, plan->solution);
    for (size_t i = 0; i < plan->windows.count; i++) {
        const struct tvseg_window *window = plan->windows.items + i;
        if (window->ending >= TVSEG_ENDING_STALLED && window->ending > plan->ending)
            plan->ending = window->ending;
        if (window->open_start)
            add_seam(plan, window->first);
        if (window->open_end)
            add_seam(plan, window->last);
    }
    return plan->ending == TVSEG_ENDING_SETTLED && plan->steps < plan->limits->steps &&
           plan->solution->partition.count <= plan->limits->segments;
}

/* Replaces the windows by the parts of the crowded ones. */
static void divide_crowds(struct plan *plan)
{
    struct tvseg_windows parts = {0};
    for (size_t i = 0; i < plan->windows.count; i++) {
        struct tvseg_window crowd = plan->windows.items[i];
        if (crowd.ending != TVSEG_ENDING_CROWDED)
            continue;
        while (crowd.last - crowd.first > 2 * WINDOW_SEGMENTS) {
            size_t cut = best_cut(plan, crowd.first + WINDOW_SEGMENTS * 3 / 4,
                                  crowd.first + WINDOW_SEGMENTS * 5 / 4);
            add_window(&parts, crowd.first, cut);
            crowd.first = cut;
        }
        add_window(&parts, crowd.first, crowd.last);
    }
    free(plan->windows.items);
    plan->windows = parts;
}

/* Turns each seam's row into the number of the segment that holds it, in order. */
static void locate_seams(struct plan *plan)
{
    qsort(plan->seams, plan->seam_count, sizeof *plan->seams, tvseg_compare_sizes);
    for (size_t i = 0, segment = 0; i < plan->seam_count; i++) {
        while (plan->solution->partition.ends[segment] <= plan->seams[i])
            segment++;
        plan->seams[i] = segment;
    }
}

/* Replaces the windows by ones across the seams, which it uses up.  Seams within two reaches of a
 * window's first share it, and a window stops halfway to the next seam beyond. */
static void cover_seams(struct plan *plan, size_t reach)
{
    const size_t *seams = plan->seams;
    size_t count = plan->solution->partition.count, covered = 0;
    locate_seams(plan);
    plan->windows.count = 0;
    for (size_t i = 0; i < plan->seam_count;) {
        size_t low = seams[i], high = low;
        for (;
             i < plan->seam_count && (seams[i] <= low + 2 * reach || seams[i] < high + FIRST_REACH);
             i++)
            high = seams[i];
        size_t first =
            low > covered + reach ? best_cut(plan, low - reach, low - reach * 3 / 4) : covered;
        size_t right = i < plan->seam_count ? tvseg_fewer(reach, (seams[i] - high) / 2) : reach;
        covered = high + right < count ? best_cut(plan, high + right * 3 / 4, high + right) : count;
        add_window(&plan->windows, first, covered);
    }
    plan->seam_count = 0;
}

/* Where wide windows still cover most of the series, a disturbance carries further than any window
 * reaches, and one chain costs less than the passes up to it. */
static bool is_futile(const struct plan *plan, size_t reach)
{
    size_t covered = 0;
    for (size_t i = 0; i < plan->windows.count; i++)
        covered += plan->windows.items[i].last - plan->windows.items[i].first;
    return reach > TVSEG_CROWD / 2 && covered > plan->solution->partition.count / 2;
}

enum tvseg_ending tvseg_settle_in_windows(const struct tvseg_problem *problem,
                                          const struct tvseg_settle_limits *limits,
                                          struct tvseg_solution *solution, size_t *steps)
{
    struct plan plan = {.problem = problem, .limits = limits, .solution = solution};
    add_window(&plan.windows, 0, solution->partition.count);
    plan.windows.items[0].ending = TVSEG_ENDING_CROWDED;
    bool going = true;
    for (divide_crowds(&plan); plan.windows.count > 0 && going; divide_crowds(&plan))
        going = make_pass(&plan, TVSEG_CROWD);
    for (size_t reach = FIRST_REACH; plan.seam_count > 0 && going; reach *= REACH_GROWTH) {
        cover_seams(&plan, reach);
        going = !is_futile(&plan, reach) && make_pass(&plan, limits->segments);
    }
    free(plan.windows.items);
    free(plan.seams);
    *steps = plan.steps;
    return plan.ending;
}
