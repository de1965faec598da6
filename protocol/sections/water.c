#include "protocol/sections/water.h"

// clang-format off
static const struct field rows[] = {
    {FIELD(water, enabled, BOOLEAN), .initial = "false", .help = "Whether there is a sea."},
    {FIELD(water, level, NUMBER), .initial = "0", .min = -2000, .max = 5000, .unit = "m",
     .help = "Height of the calm surface."},
    {FIELD(water, color, COLOR), .initial = "\"#0b3d4a\"", .help = "Colour of deep water."},
};
// clang-format on
FIELD_TABLE(water, rows);
