/* The table of --report: a row for each fit, whether or not it succeeded. */
#ifndef TVSEG_FIT_REPORT_H
#define TVSEG_FIT_REPORT_H

#include "fit/fit.h"

void tvseg_report_header(struct tvseg_writer *out);
void tvseg_report_write(const struct tvseg_sample *sample, const struct tvseg_fit *fit,
                        bool succeeded, struct tvseg_writer *out);

#endif
