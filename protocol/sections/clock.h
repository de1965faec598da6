// The clock that drives all motion, and the date, hour and place that put the sun in the sky.
#pragma once

#include "protocol/field.h"

// Three centuries, over which a double still tells microseconds apart.
#define MAX_CLOCK_SECONDS 1e10

struct clock {
    double seconds;
    bool paused;
    double speed;
    int seed;
};

struct local_time {
    char date[16];
    double hour;
    double rate;
    double latitude, longitude, utc_offset;
    bool follow_system_clock;
};

extern const struct field_table clock_table;
extern const struct field_table local_time_table;
