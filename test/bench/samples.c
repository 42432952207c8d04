/* Draws the sample files of data/: `samples NAME` prints NAME.tsv. */
#include <gsl/gsl_math.h>
#include <gsl/gsl_randist.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "../unit/support/random.h"

enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR };

/* 2024-03-04, a Monday. */
static const time_t FIRST_DAY = 1709510400;

/* A list of them ends with 0 rows. */
struct visit {
    int state, rows;
};

/* Prints the first `width` characters of the ISO 8601 form. */
static void print_time(int seconds, int width)
{
    time_t moment = FIRST_DAY + seconds;
    struct tm parts;
    char text[32];
    strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%S", gmtime_r(&moment, &parts));
    printf("%.*s\t", width, text);
}

/* Three recurring states that differ in level and spread. */
static void pump(void)
{
    static const struct {
        const char *name;
        double level, spread;
    } states[] = {{"idle", 1.0, 0.1}, {"run", 4.0, 0.3}, {"surge", 6.0, 0.8}};
    static const struct visit visits[] = {{0, 120}, {1, 180}, {2, 60},  {1, 140}, {0, 160},
                                          {1, 100}, {2, 80},  {0, 110}, {1, 130}, {0, 0}};
    puts("time\tpressure\tlabel");
    int row = 0;
    for (const struct visit *visit = visits; visit->rows; visit++) {
        for (int i = 0; i < visit->rows; i++) {
            print_time(row++ * MINUTE, 19);
            double noise = states[visit->state].spread * random_normal();
            printf("%.3f\t%s\n", states[visit->state].level + noise, states[visit->state].name);
        }
    }
}

/* Three joints, each an AR(2) oscillator whose period and reach depend on the gait. */
static void motion(const struct visit *visits)
{
    enum { JOINTS = 3 };
    static const struct {
        const char *name;
        double period, damping, kick, posture[JOINTS];
    } gaits[] = {{"walk", 14, 0.93, 2.0, {10, 25, 0}},
                 {"run", 6, 0.93, 5.0, {20, 45, 5}},
                 {"stand", 40, 0.6, 0.7, {0, 5, 0}}};
    double last[JOINTS] = {0}, before[JOINTS] = {0};
    puts("hip\tknee\tankle\tlabel");
    for (const struct visit *visit = visits; visit->rows; visit++) {
        double damping = gaits[visit->state].damping;
        double pull = 2 * damping * cos(2 * M_PI / gaits[visit->state].period);
        for (int i = 0; i < visit->rows; i++) {
            double shared = random_normal();
            for (int j = 0; j < JOINTS; j++) {
                double kick = gaits[visit->state].kick * (0.6 * shared + 0.8 * random_normal());
                double swing = pull * last[j] - damping * damping * before[j] + kick;
                before[j] = last[j];
                last[j] = swing;
                printf("%.2f\t", gaits[visit->state].posture[j] + swing);
            }
            puts(gaits[visit->state].name);
        }
    }
}

static void motion1(void)
{
    motion((struct visit[]){{2, 80}, {0, 150}, {1, 120}, {0, 130}, {2, 100}, {0, 0}});
}

static void motion2(void)
{
    motion((struct visit[]){{0, 140}, {2, 90}, {1, 160}, {0, 110}, {1, 100}, {0, 0}});
}

/* The mix of kinds changes after rows 200 and 400, the rate of errors after 150 and 450. */
static void events(void)
{
    static const char *const kinds[] = {"get", "put", "delete"};
    puts("kind\terrors\thours");
    for (int row = 0; row < 600; row++) {
        double get = row >= 200 && row < 400 ? 0.15 : 0.8, draw = random_uniform();
        int kind = draw < get ? 0 : draw < get + 0.7 * (1 - get) ? 1 : 2;
        double hours = 1 + (double)random_below(4);
        double rate = row < 150 ? 0.05 : row < 450 ? 2 : 0.5;
        unsigned errors = gsl_ran_poisson(random_source(), rate * hours);
        printf("%s\t%u\t%g\n", kinds[kind], errors, hours);
    }
}

/* Three weeks of a daily cycle, with a step after 12 days. */
static void daily(void)
{
    puts("time\tload");
    for (int row = 0; row < 21 * 24; row++) {
        print_time(row * HOUR, 16);
        double cycle = -10 * cos(2 * M_PI * (row - 3) / 24);
        printf("%.2f\n", 50 + cycle + (row >= 12 * 24 ? 4 : 0) + 2 * random_normal());
    }
}

/* Knots at rows 100 and 200. */
static void ramp(void)
{
    puts("level");
    for (int row = 1; row <= 300; row++) {
        double line = row <= 100 ? 0.1 * row : row <= 200 ? 10 : 10 - 0.06 * (row - 200);
        printf("%.3f\n", line + 0.4 * random_normal());
    }
}

/* Lone spikes, and a step after row 260. */
static void latency(void)
{
    puts("ms");
    for (int row = 0; row < 400; row++) {
        double spike = row % 67 == 41 ? 100 + 200 * random_uniform() : 0;
        printf("%.1f\n", (row < 260 ? 40 : 46) + spike + 2 * random_normal());
    }
}

/* Six hosts, interleaved; three of them shift. */
static void metrics(void)
{
    static const struct {
        const char *name;
        double level, shift;
        int day;
    } hosts[] = {{"web1", 35, 0, 0}, {"web2", 38, 12, 100},  {"db1", 60, -20, 45},
                 {"db2", 58, 0, 0},  {"cache", 20, 25, 105}, {"batch", 75, 0, 0}};
    puts("date\thost\tcpu");
    for (int day = 0; day < 120; day++) {
        for (size_t i = 0; i < sizeof hosts / sizeof *hosts; i++) {
            print_time(day * DAY, 10);
            double level = hosts[i].level + (day >= hosts[i].day ? hosts[i].shift : 0);
            printf("%s\t%.1f\n", hosts[i].name, level + 2 * random_normal());
        }
    }
}

/* A wind that comes back to north, where its direction wraps. */
static void wind(void)
{
    static const struct {
        const char *name;
        double direction, spread, speed;
    } states[] = {{"north", 0, 12, 6}, {"sea", 130, 20, 4}};
    static const struct visit visits[] = {{0, 100}, {1, 80}, {0, 70}, {1, 60}, {0, 90}, {0, 0}};
    puts("direction\tspeed\tlabel");
    for (const struct visit *visit = visits; visit->rows; visit++) {
        for (int i = 0; i < visit->rows; i++) {
            double direction =
                states[visit->state].direction + states[visit->state].spread * random_normal();
            printf("%.0f\t%.1f\t%s\n", fmod(round(direction) + 360, 360),
                   states[visit->state].speed + random_normal(), states[visit->state].name);
        }
    }
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*print)(void);
    } samples[] = {{"pump", pump},       {"motion1", motion1}, {"motion2", motion2},
                   {"events", events},   {"daily", daily},     {"ramp", ramp},
                   {"latency", latency}, {"metrics", metrics}, {"wind", wind}};
    for (size_t i = 0; argc == 2 && i < sizeof samples / sizeof *samples; i++) {
        if (strcmp(argv[1], samples[i].name) == 0) {
            random_seed(i + 1);
            samples[i].print();
            return 0;
        }
    }
    fputs("usage: samples NAME, for a generated data/NAME.tsv\n", stderr);
    return 2;
}
