#include "solve/windows.h"

#include <stdint.h>
#include <stdlib.h>

#include "base/memory.h"
#include "numeric/order.h"
#include "numeric/vector.h"
#include "solve/ascent.h"

/* A long chain is cut into windows of about this many segments, which leaves them room to grow. */
static const size_t WINDOW_SEGMENTS = TVSEG_SHORT_CHAIN / 8;

/* The first window across an interface reaches this many segments to each side, and later ones so
 * many times further. */
enum { FIRST_OVERLAP = 16, OVERLAP_GROWTH = 4 };

/* The windows' errors in g add up along the series, so each gets this share of the limit. */
static const double WINDOW_SHARE = 0.1;

/* One costly window ends the work on all, so it may spend this many times its share. */
static const double WINDOW_WORK = 3;

struct plan {
    const struct tvseg_problem *problem;
    const struct tvseg_chain_limits *limits;
    struct tvseg_solution *solution;
    size_t steps;
    enum tvseg_stop stop; /* converged, unless a window stalled or ran out of work */
    struct tvseg_windows windows;
    size_t *interfaces; /* the rows just after the open ones, in any order */
    size_t interface_count, interface_capacity;
};

static void add_window(struct tvseg_windows *windows, size_t first, size_t last)
{
    windows->items =
        tvseg_grow(windows->items, &windows->capacity, windows->count + 1, sizeof *windows->items);
    windows->items[windows->count++] = (struct tvseg_window){.first = first, .last = last};
}

static void add_interface(struct plan *plan, size_t segment)
{
    plan->interfaces = tvseg_grow(plan->interfaces, &plan->interface_capacity,
                                  plan->interface_count + 1, sizeof(size_t));
    plan->interfaces[plan->interface_count++] = plan->solution->partition.ends[segment - 1];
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

/* Solves the windows and notes their open interfaces.  False if there is no going on. */
static bool make_sweep(struct plan *plan, size_t most_segments)
{
    struct tvseg_chain_limits limits = {.violation = WINDOW_SHARE * plan->limits->violation,
                                        .steps = plan->limits->steps - plan->steps,
                                        .segments = most_segments,
                                        .work = WINDOW_WORK * plan->limits->work,
                                        .avoids_cascades = true};
    plan->steps += tvseg_block_ascent(plan->problem, &limits, &plan->windows, plan->solution);
    for (size_t i = 0; i < plan->windows.count; i++) {
        const struct tvseg_window *window = plan->windows.items + i;
        if (window->stop >= TVSEG_STOP_STALLED && window->stop > plan->stop)
            plan->stop = window->stop;
        if (window->open_start)
            add_interface(plan, window->first);
        if (window->open_end)
            add_interface(plan, window->last);
    }
    return plan->stop == TVSEG_STOP_CONVERGED && plan->steps < plan->limits->steps &&
           plan->solution->partition.count <= plan->limits->segments;
}

/* Replaces the windows by the parts of those that outgrew their limit. */
static void divide_long_windows(struct plan *plan)
{
    struct tvseg_windows parts = {0};
    for (size_t i = 0; i < plan->windows.count; i++) {
        struct tvseg_window window = plan->windows.items[i];
        if (window.stop != TVSEG_STOP_SEGMENT_LIMIT)
            continue;
        while (window.last - window.first > 2 * WINDOW_SEGMENTS) {
            size_t cut = best_cut(plan, window.first + WINDOW_SEGMENTS * 3 / 4,
                                  window.first + WINDOW_SEGMENTS * 5 / 4);
            add_window(&parts, window.first, cut);
            window.first = cut;
        }
        add_window(&parts, window.first, window.last);
    }
    free(plan->windows.items);
    plan->windows = parts;
}

/* Turns each interface's row into the number of the segment that holds it, in order. */
static void locate_interfaces(struct plan *plan)
{
    qsort(plan->interfaces, plan->interface_count, sizeof *plan->interfaces, tvseg_compare_sizes);
    for (size_t i = 0, segment = 0; i < plan->interface_count; i++) {
        while (plan->solution->partition.ends[segment] <= plan->interfaces[i])
            segment++;
        plan->interfaces[i] = segment;
    }
}

/* Replaces the windows by ones across the interfaces, which it uses up.  Interfaces within two
 * overlaps of a window's first share it, and a window stops halfway to the next interface beyond.
 */
static void cover_interfaces(struct plan *plan, size_t overlap)
{
    const size_t *interfaces = plan->interfaces;
    size_t count = plan->solution->partition.count, covered = 0;
    locate_interfaces(plan);
    plan->windows.count = 0;
    for (size_t i = 0; i < plan->interface_count;) {
        size_t low = interfaces[i], high = low;
        for (; i < plan->interface_count &&
               (interfaces[i] <= low + 2 * overlap || interfaces[i] < high + FIRST_OVERLAP);
             i++)
            high = interfaces[i];
        size_t first = low > covered + overlap
                           ? best_cut(plan, low - overlap, low - overlap * 3 / 4)
                           : covered;
        size_t right =
            i < plan->interface_count ? tvseg_fewer(overlap, (interfaces[i] - high) / 2) : overlap;
        covered = high + right < count ? best_cut(plan, high + right * 3 / 4, high + right) : count;
        add_window(&plan->windows, first, covered);
    }
    plan->interface_count = 0;
}

/* Where wide windows still cover most of the series, a disturbance carries further than any window
 * reaches, and one chain costs less than the sweeps up to it. */
static bool is_futile(const struct plan *plan, size_t overlap)
{
    size_t covered = 0;
    for (size_t i = 0; i < plan->windows.count; i++)
        covered += plan->windows.items[i].last - plan->windows.items[i].first;
    return overlap > TVSEG_SHORT_CHAIN / 2 && covered > plan->solution->partition.count / 2;
}

enum tvseg_stop tvseg_solve_in_windows(const struct tvseg_problem *problem,
                                       const struct tvseg_chain_limits *limits,
                                       struct tvseg_solution *solution, size_t *steps)
{
    struct plan plan = {.problem = problem, .limits = limits, .solution = solution};
    add_window(&plan.windows, 0, solution->partition.count);
    plan.windows.items[0].stop = TVSEG_STOP_SEGMENT_LIMIT;
    bool going = true;
    for (divide_long_windows(&plan); plan.windows.count > 0 && going; divide_long_windows(&plan))
        going = make_sweep(&plan, TVSEG_SHORT_CHAIN);
    for (size_t overlap = FIRST_OVERLAP; plan.interface_count > 0 && going;
         overlap *= OVERLAP_GROWTH) {
        cover_interfaces(&plan, overlap);
        going = !is_futile(&plan, overlap) && make_sweep(&plan, limits->segments);
    }
    free(plan.windows.items);
    free(plan.interfaces);
    *steps = plan.steps;
    return plan.stop;
}
