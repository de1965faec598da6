#include "stream/live/governor.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include "base/memory.h"

// Each step has about 0.7 of the area of the one before.
static const float SCALES[] = {1, 0.84f, 0.7f, 0.6f, 0.5f, 0.42f, 0.35f, 0.3f, 0.25f};

enum {
    MIN_INNER_HEIGHT = 250, // pixels; below this a smoother picture is no longer a better one
    WINDOWS_BEFORE_RISING = 4,
};

static const double TOO_SLOW = 1.1; // of the budget
static const double ROOMY = 0.9;
static const double MOST_SAVING = 12; // times that a whole frame may cost more than a kept one

float governor_scale(const struct governor *governor)
{
    return SCALES[governor->step];
}

float governor_resting_scale(const struct governor *governor)
{
    return fmaxf(governor_scale(governor), 0.5F);
}

static int compare_seconds(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static double area(int step)
{
    return SCALES[step] * SCALES[step];
}

static int last_step(int height)
{
    int step = 0;
    while (step + 1 < (int)COUNT_OF(SCALES) && SCALES[step + 1] * height >= MIN_INNER_HEIGHT)
        step++;
    return step;
}

void governor_record(struct governor *governor, double seconds, double budget, int height)
{
    governor->seconds[governor->count++] = seconds;
    if (governor->count < GOVERNOR_WINDOW)
        return;
    governor->count = 0;

    // The median passes over the odd frame that compiled a shader or built a table.
    qsort(governor->seconds, GOVERNOR_WINDOW, sizeof seconds, compare_seconds);
    double load_per_area = governor->seconds[GOVERNOR_WINDOW / 2] / budget / area(governor->step);
    int step = governor->step, last = last_step(height);
    while (step < last && load_per_area * area(step) > TOO_SLOW)
        step++;

    bool roomy = step > 0 && load_per_area * area(step - 1) < ROOMY;
    governor->roomy_windows = roomy ? governor->roomy_windows + 1 : 0;
    if (governor->roomy_windows == WINDOWS_BEFORE_RISING) {
        governor->roomy_windows = 0;
        step--;
    }
    governor->step = step < last ? step : last;
}

void governor_record_kept(struct governor *governor, double seconds, double budget)
{
    if (seconds * MOST_SAVING < budget)
        *governor = (struct governor){0};
}
