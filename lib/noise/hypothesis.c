#include "noise/hypothesis.h"

#include <stdlib.h>
#include <string.h>

#include "base/size.h"
#include "search/partitions.h"
#include "search/sweep.h"

struct tvseg_hypothesis tvseg_hypothesis_create(const struct tvseg_signal *signal)
{
    struct tvseg_hypothesis hypothesis = {
        .signal = signal,
        .noise = tvseg_alloc(signal->columns, sizeof *hypothesis.noise),
        .columns = tvseg_alloc(signal->columns, sizeof *hypothesis.columns),
        .partition = tvseg_partition_grid(signal->rows, signal->rows)};
    for (size_t j = 0; j < signal->columns; j++)
        hypothesis.noise[j] = hypothesis.columns[j].measured = (struct tvseg_noise){
            .variance = signal->channels[j].jitter, .floor = signal->channels[j].floor};
    return hypothesis;
}

void tvseg_hypothesis_free(struct tvseg_hypothesis *hypothesis)
{
    free(hypothesis->noise);
    free(hypothesis->columns);
    free(hypothesis->partition.ends);
}

size_t tvseg_hypothesis_move(struct tvseg_hypothesis *hypothesis, tvseg_move *move)
{
    struct tvseg_sums sums = tvseg_hypothesis_sums(hypothesis);
    struct tvseg_goal goal = tvseg_hypothesis_goal(hypothesis);
    size_t before = hypothesis->partition.count;
    tvseg_sweep(&sums, &goal, move, &hypothesis->partition);
    size_t after = hypothesis->partition.count;
    return tvseg_more(before, after) - tvseg_fewer(before, after);
}

void tvseg_segment_fit(const struct tvseg_hypothesis *hypothesis, size_t start, size_t end,
                       struct tvseg_segment_fit *fit)
{
    struct tvseg_sums sums = tvseg_hypothesis_sums(hypothesis);
    tvseg_sums_get(&sums, start, end, fit->stats, fit->scratch);
    hypothesis->signal->fit(hypothesis->signal, hypothesis->noise, (struct tvseg_span){start, end},
                            fit);
}

void tvseg_segment_fit_both(const struct tvseg_hypothesis *hypothesis, struct tvseg_span span,
                            const struct tvseg_segment_fit *a, const struct tvseg_segment_fit *b,
                            struct tvseg_segment_fit *fit)
{
    struct tvseg_sums sums = tvseg_hypothesis_sums(hypothesis);
    tvseg_cost_join(&sums.cost, a->stats, b->stats, fit->stats);
    hypothesis->signal->fit(hypothesis->signal, hypothesis->noise, span, fit);
}

void tvseg_signal_summarise(struct tvseg_signal *signal)
{
    struct tvseg_cost cost = signal->sums.cost;
    cost.context = &(struct tvseg_hypothesis){.signal = signal};
    tvseg_sums_free(&signal->sums);
    tvseg_sums_build(&signal->sums, &cost);
    signal->sums.cost.context = NULL;
}

struct tvseg_hypothesis tvseg_hypothesis_copy(const struct tvseg_hypothesis *hypothesis)
{
    struct tvseg_hypothesis copy = *hypothesis;
    size_t p = hypothesis->signal->columns;
    copy.noise = memcpy(tvseg_alloc(p, sizeof *copy.noise), copy.noise, p * sizeof *copy.noise);
    copy.columns =
        memcpy(tvseg_alloc(p, sizeof *copy.columns), copy.columns, p * sizeof *copy.columns);
    copy.partition = tvseg_partition_copy(&hypothesis->partition);
    return copy;
}
