#include "markov/evidence.h"

/* The shares of rows that are strange in a known state and in an unknown one. */
static const double STRANGE_IF_KNOWN = 0.02, STRANGE_IF_UNKNOWN = 0.5;

/* The odds against passing into or out of the unknown at a given row. */
static const double CHANGE_ODDS = 1e4;

enum tvseg_row_fit tvseg_evidence_of_row(const struct tvseg_markov *model,
                                         struct tvseg_emission *emission,
                                         const struct tvseg_history *history, size_t row,
                                         double *evidence)
{
    double misfit = tvseg_emission_evidence(emission, history, row, evidence);
    for (size_t i = 0; model->row_weight != 1 && i < tvseg_markov_evidence_size(model); i++)
        evidence[i] = exp(model->row_weight * log(evidence[i]));
    if (tvseg_schema_is_blank(&model->schema, history, row))
        return TVSEG_ROW_BLANK;
    return misfit > model->limits[TVSEG_FROM_ROWS] ? TVSEG_ROW_STRANGE : TVSEG_ROW_USUAL;
}

enum tvseg_row_fit tvseg_evidence_of_windows(const struct tvseg_markov *model,
                                             struct tvseg_window_scorer *scorer,
                                             const struct tvseg_history *history, size_t row,
                                             size_t rows, enum tvseg_row_fit fit, double *evidence)
{
    if (model->window_count == 0)
        return fit;
    double levels[TVSEG_MARKOV_MOST_STATES], swings[TVSEG_MARKOV_MOST_STATES];
    bool strange = tvseg_window_score(scorer, TVSEG_FROM_LEVELS, history, row, rows, levels) >
                   model->limits[TVSEG_FROM_LEVELS];
    strange |= tvseg_window_score(scorer, TVSEG_FROM_SWINGS, history, row, rows, swings) >
               model->limits[TVSEG_FROM_SWINGS];
    for (size_t k = 0; k < model->state_count; k++) {
        double factor = exp(levels[k] + swings[k]);
        for (size_t i = k; i < tvseg_markov_evidence_size(model); i += model->state_count)
            evidence[i] *= factor;
    }
    return fit == TVSEG_ROW_USUAL && strange ? TVSEG_ROW_STRANGE : fit;
}

/* Rows are no more independent here than they are as evidence for a state. */
static double weight_of_a_row(const struct tvseg_markov *model)
{
    double weight = model->row_weight;
    for (size_t w = 0; w < model->window_count; w++)
        weight += model->windows[w].weight;
    return fmin(weight, 1);
}

double tvseg_unknown_lead(const struct tvseg_markov *model, double before, enum tvseg_row_fit fit)
{
    double price = log(CHANGE_ODDS), lead = fmax(fmin(before, price), -price);
    if (fit == TVSEG_ROW_BLANK)
        return lead;
    double odds = fit == TVSEG_ROW_STRANGE ? STRANGE_IF_UNKNOWN / STRANGE_IF_KNOWN
                                           : (1 - STRANGE_IF_UNKNOWN) / (1 - STRANGE_IF_KNOWN);
    return lead + weight_of_a_row(model) * log(odds);
}

bool tvseg_unknown_is_settled(double lead)
{
    return fabs(lead) > log(CHANGE_ODDS);
}
