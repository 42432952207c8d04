/* What tvseg-fit writes: the segment table, or with --rows a row for each of the input's. */
#ifndef TVSEG_FIT_TABLE_H
#define TVSEG_FIT_TABLE_H

#include "fit/fit.h"

void tvseg_fit_table_header(const struct tvseg_request *request, const struct tvseg_terms *terms,
                            struct tvseg_writer *out);
void tvseg_fit_table_write(const struct tvseg_sample *sample, const struct tvseg_fit *fit,
                           struct tvseg_writer *out);

#endif
