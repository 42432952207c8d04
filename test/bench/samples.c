/* Draws the sample files of data/: `samples FILE` prints one, and `samples` lists them. */
#include <gsl/gsl_math.h>
#include <gsl/gsl_randist.h>
#include <stdbool.h>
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

/* A wave that leans forwards, its mirror in time, and one with sharp peaks.  All have the same
 * harmonics, in other phases, so the same spectrum too. */
static void waves(void)
{
    static const struct {
        const char *name;
        double phase;
    } shapes[] = {{"ramp", M_PI_2}, {"decay", -M_PI_2}, {"pulse", 0}};
    static const struct visit visits[] = {{0, 300}, {1, 260}, {2, 340}, {0, 240},
                                          {2, 280}, {1, 320}, {0, 260}, {0, 0}};
    const double period = 24;
    const int harmonics = 4;
    double angle = 0;
    puts("volts\tlabel");
    for (const struct visit *visit = visits; visit->rows; visit++) {
        for (int i = 0; i < visit->rows; i++) {
            angle += 2 * M_PI / period * (1 + 0.1 * random_normal());
            double volts = 0.1 * random_normal();
            for (int k = 1; k <= harmonics; k++)
                volts += cos(k * angle + shapes[visit->state].phase) / k;
            printf("%.2f\t%s\n", volts, shapes[visit->state].name);
        }
    }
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

enum { FRAME_RATE = 25 };
enum { REST, WALK, CIRCLE };

static const char *const behaviours[] = {"rest", "walk", "circle"};

static const struct visit bouts1[] = {
    {WALK, 110}, {REST, 150},   {CIRCLE, 90}, {WALK, 140}, {CIRCLE, 70}, {REST, 120}, {WALK, 90},
    {REST, 100}, {CIRCLE, 110}, {WALK, 160},  {REST, 180}, {CIRCLE, 80}, {WALK, 100}, {0, 0}};
static const struct visit bouts2[] = {{REST, 130},   {WALK, 170}, {CIRCLE, 100}, {REST, 90},
                                      {CIRCLE, 80},  {WALK, 210}, {REST, 110},   {WALK, 130},
                                      {CIRCLE, 130}, {REST, 100}, {0, 0}};

/* A point as DeepLabCut gives it: with jitter, and where it is lost, anywhere and unlikely. */
static void print_point(double x, double y, double zoom, bool lost)
{
    const double jitter = 0.15;
    x = lost ? 400 * random_uniform() : 200 + x + jitter * random_normal();
    y = lost ? 400 * random_uniform() : 200 + y + jitter * random_normal();
    printf(",%.2f,%.2f,%.2f", zoom * x, zoom * y,
           lost ? 0.3 * random_uniform() : 1 - 0.1 * random_uniform());
}

/* A mouse in a round arena, seen from above.  It is hidden for 3 s from the frame `hidden`, and
 * each point is lost now and then for a frame. */
static void mouse(const struct visit *bouts, double zoom, int hidden)
{
    static const struct {
        double speed, turn;
    } gaits[] = {[REST] = {0, 0}, [WALK] = {4, 0}, [CIRCLE] = {2, 0.25}};
    const double arena = 120, nose = 20, blink = 0.005;
    puts("scorer,DLC,DLC,DLC,DLC,DLC,DLC\nbodyparts,nose,nose,nose,body,body,body\n"
         "coords,x,y,likelihood,x,y,likelihood");
    double x = 0, y = 0, heading = 0;
    int frame = 0;
    for (const struct visit *bout = bouts; bout->rows; bout++) {
        for (int i = 0; i < bout->rows; i++, frame++) {
            double speed = gaits[bout->state].speed * exp(0.15 * random_normal());
            /* It veers from the wall. */
            double outwards = remainder(heading - atan2(y, x), 2 * M_PI);
            bool veers = bout->state == WALK && hypot(x, y) > arena && fabs(outwards) < M_PI / 2;
            heading += gaits[bout->state].turn + (speed > 0 ? 0.08 : 0.01) * random_normal() +
                       (veers ? copysign(0.06, outwards) : 0);
            x += speed * cos(heading);
            y += speed * sin(heading);
            bool unseen = frame >= hidden && frame < hidden + 3 * FRAME_RATE;
            printf("%d", frame);
            print_point(x + nose * cos(heading), y + nose * sin(heading), zoom,
                        unseen || random_uniform() < blink);
            print_point(x, y, zoom, unseen || random_uniform() < blink);
            putchar('\n');
        }
    }
}

static void mouse1(void)
{
    mouse(bouts1, 1, 1180);
}

/* Under a camera that is nearer. */
static void mouse2(void)
{
    mouse(bouts2, 2, 640);
}

/* The first six bouts of mouse1, in the main columns of BORIS's aggregated events. */
static void boris(void)
{
    puts("Observation id\tSubject\tBehavior\tBehavior type\tStart (s)\tStop (s)\tDuration (s)");
    double start = 0;
    for (const struct visit *bout = bouts1; bout < bouts1 + 6; bout++) {
        double seconds = (double)bout->rows / FRAME_RATE;
        printf("mouse1\tNo focal subject\t%s\tSTATE\t%.3f\t%.3f\t%.3f\n", behaviours[bout->state],
               start, start + seconds, seconds);
        start += seconds;
    }
}

/* Prometheus' answer to a range query: two instances, of which one slows after 40 minutes. */
static void prometheus(void)
{
    printf("{\"status\":\"success\",\"data\":{\"resultType\":\"matrix\",\"result\":[");
    for (int web = 1; web <= 2; web++) {
        printf("%s\n{\"metric\":{\"__name__\":\"latency\",\"instance\":\"web%d\"},\"values\":[",
               web > 1 ? "," : "", web);
        for (int row = 0; row < 60; row++)
            printf("%s[%lld,\"%.4f\"]", row > 0 ? "," : "",
                   (long long)FIRST_DAY + (long long)row * MINUTE,
                   (web == 2 && row >= 40 ? 0.15 : 0.12) + 0.004 * random_normal());
        printf("]}");
    }
    puts("]}}");
}

/* A log in JSON Lines, whose keys vary.  Its builds take longer after the 25th. */
static void builds(void)
{
    for (int row = 0; row < 40; row++)
        printf("{\"time\":%lld,%s\"build\":{\"seconds\":%.1f}}\n",
               (long long)FIRST_DAY + (long long)row * HOUR, row % 7 == 3 ? "\"retry\":true," : "",
               (row < 25 ? 80 : 95) + 2 * random_normal());
}

int main(int argc, char **argv)
{
    static const struct {
        const char *file;
        void (*print)(void);
    } samples[] = {{"pump.tsv", pump},
                   {"motion1.tsv", motion1},
                   {"motion2.tsv", motion2},
                   {"events.tsv", events},
                   {"daily.tsv", daily},
                   {"ramp.tsv", ramp},
                   {"latency.tsv", latency},
                   {"metrics.tsv", metrics},
                   {"wind.tsv", wind},
                   {"mouse1.csv", mouse1},
                   {"mouse2.csv", mouse2},
                   {"boris.tsv", boris},
                   {"prometheus.json", prometheus},
                   {"builds.jsonl", builds},
                   {"waves.tsv", waves}};
    for (size_t i = 0; i < sizeof samples / sizeof *samples; i++) {
        if (argc == 1)
            puts(samples[i].file);
        if (argc == 2 && strcmp(argv[1], samples[i].file) == 0) {
            random_seed(i + 1);
            samples[i].print();
            return 0;
        }
    }
    if (argc > 1)
        fputs("usage: samples [FILE], to print a generated file of data/, or list them\n", stderr);
    return argc > 1 ? 2 : 0;
}
