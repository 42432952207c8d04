#include "fit/report.h"

#include "fit/season.h"
#include "table/segments.h"

void tvseg_report_header(struct tvseg_writer *out)
{
    static const char *const names[] = {"series",    "model",    "lambda",     "lambda_max",
                                        "objective", "segments", "iterations", "kkt",
                                        "status",    "seconds",  "form",       "season"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        tvseg_write_text(out, names[i]);
    tvseg_write_end_row(out);
}

static void write_form(const struct tvseg_form *form, struct tvseg_writer *out)
{
    if (form->shape) {
        tvseg_write_text(out, "shape");
        return;
    }
    tvseg_write_printf(out, "level%s%s%s%s%s", form->trend ? "+trend" : "",
                       form->spread ? "+spread" : "", form->correlation ? "+correlation" : "",
                       form->serial ? "+ar" : "", form->outline ? "+outline" : "");
}

void tvseg_report_write(const struct tvseg_sample *sample, const struct tvseg_fit *fit,
                        bool succeeded, struct tvseg_writer *out)
{
    bool stopped_early = !fit->report.converged;
    tvseg_write_text(out, sample->series->name);
    tvseg_write_text(out, fit->form.shape ? TVSEG_SHAPE_MODEL : sample->family->name);
    /* These are compared with each other, and given back as -l. */
    tvseg_write_exact(out, fit->lambda);
    tvseg_write_exact(out, fit->lambda_max);
    tvseg_write_exact(out, fit->report.objective);
    tvseg_write_count(out, succeeded || stopped_early ? fit->solution.partition.count : 0);
    tvseg_write_count(out, fit->report.iterations);
    tvseg_write_number(out, fit->report.kkt);
    tvseg_write_text(out, !tvseg_is_accurate(&fit->report) ? "inaccurate"
                          : succeeded                      ? "ok"
                                                           : "failed");
    tvseg_write_printf(out, "%.6f", fit->seconds);
    if (sample->terms->open_form && succeeded)
        write_form(&fit->form, out);
    else
        tvseg_write_text(out, "given");
    tvseg_season_write(&sample->season, out);
    tvseg_write_end_row(out);
}
