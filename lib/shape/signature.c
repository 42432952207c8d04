#include "shape/signature.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "numeric/octave.h"
#include "shape/gaps.h"

/* A bend spans three means, and must fit twice. */
enum { MEANS_TO_AN_OCTAVE = 6 };

size_t tvseg_signature_octaves(size_t rows)
{
    size_t octaves = 0;
    while (octaves < TVSEG_MOST_OCTAVES && (size_t)MEANS_TO_AN_OCTAVE << octaves <= rows)
        octaves++;
    return octaves;
}

struct tvseg_signature tvseg_signature_of(size_t rows, double *values)
{
    rows = tvseg_gaps_close(rows, values);
    double offset = rows > 0 ? values[0] : 0, sum = 0;
    for (size_t t = 0; t < rows; t++) {
        double value = values[t] - offset;
        values[t] = sum;
        sum += value;
    }
    values[rows] = sum;

    struct tvseg_signature signature = {.octaves = tvseg_signature_octaves(rows)};
    for (size_t k = 0; k < signature.octaves; k++) {
        struct tvseg_octave octave = tvseg_octave_of(values, rows, (size_t)1 << k);
        double *traits = signature.at[k];
        traits[TVSEG_TRAIT_SWING] = octave.bend.size;
        traits[TVSEG_TRAIT_RISE] = octave.step.skew;
        traits[TVSEG_TRAIT_PEAK] = octave.bend.skew;
    }
    return signature;
}

void tvseg_signature_write(const struct tvseg_signature *signature, struct tvseg_writer *out)
{
    struct tvseg_text text = {0};
    for (size_t k = 0; k < signature->octaves; k++) {
        const double *traits = signature->at[k];
        tvseg_text_printf(&text, "%s%.4g:%.3f:%.3f", k > 0 ? ";" : "", traits[TVSEG_TRAIT_SWING],
                          traits[TVSEG_TRAIT_RISE], traits[TVSEG_TRAIT_PEAK]);
    }
    tvseg_write_text(out, text.bytes ? text.bytes : "NaN");
    tvseg_text_free(&text);
}

/* Moves past the octave, up to what follows it. */
static bool parse_octave(const char **text, double *traits)
{
    for (enum tvseg_trait trait = 0; trait < TVSEG_TRAITS; trait++) {
        if (trait > 0 && *(*text)++ != ':')
            return false;
        char *end = NULL;
        double value = traits[trait] = strtod(*text, &end);
        bool possible =
            trait == TVSEG_TRAIT_SWING ? isfinite(value) && value >= 0 : fabs(value) <= 1;
        if (end == *text || !possible)
            return false;
        *text = end;
    }
    return true;
}

/* R and pandas write a missing cell back as NA, or as nothing. */
bool tvseg_signature_parse(const char *text, struct tvseg_signature *signature)
{
    signature->octaves = 0;
    if (*text == '\0' || strcmp(text, "NaN") == 0 || strcmp(text, "NA") == 0)
        return true;
    for (double surplus[TVSEG_TRAITS];; text++) {
        bool fits = signature->octaves < TVSEG_MOST_OCTAVES;
        if (!parse_octave(&text, fits ? signature->at[signature->octaves++] : surplus))
            return false;
        if (*text != ';')
            return *text == '\0';
    }
}
