#include "protocol/sections/clock.h"

// clang-format off
static const struct field clock_rows[] = {
    {FIELD(clock, seconds, NUMBER), .initial = "0", .max = MAX_CLOCK_SECONDS, .unit = "s",
     .help = "Waves, flakes, flames and animations are all functions of this. It runs by itself."},
    {FIELD(clock, paused, BOOLEAN), .initial = "false",
     .help = "Holds everything still, the sun too. Cameras can still move."},
    {FIELD(clock, speed, NUMBER), .initial = "1", .max = 100,
     .help = "Seconds on this clock for each real second: below 1 is slow motion."},
    {FIELD(clock, seed, INTEGER), .initial = "1", .max = 2147483647,
     .help = "Picks the pattern of clouds, waves and flakes."},
};

static const struct field time_rows[] = {
    {FIELD(local_time, date, DATE), .initial = "\"2026-06-21\"", .help = "The local date."},
    {FIELD(local_time, hour, HOUR), .initial = "12", .max = 24, .unit = "h",
     .help = "The local time at `utc_offset`, as 15.5 or \"15:30\"."},
    {FIELD(local_time, rate, NUMBER), .initial = "1", .min = -86400, .max = 86400,
     .help = "How fast the day passes: 0 holds the sun, 1 is real time and 360 is a day in four minutes."},
    {FIELD(local_time, latitude, NUMBER), .initial = "50", .min = -90, .max = 90, .unit = "°",
     .help = "North of the equator."},
    {FIELD(local_time, longitude, NUMBER), .initial = "0", .min = -180, .max = 180, .unit = "°",
     .help = "East of Greenwich."},
    {FIELD(local_time, utc_offset, NUMBER), .initial = "0", .min = -12, .max = 14, .unit = "h",
     .help = "How far local time is ahead of UTC."},
    {FIELD(local_time, follow_system_clock, BOOLEAN), .initial = "false",
     .help = "Keeps the sun where it really is now. Writing `date` or `hour` turns this off."},
};
// clang-format on
FIELD_TABLE(clock, clock_rows);
FIELD_TABLE(local_time, time_rows);
