#include "protocol/sections/post.h"

// clang-format off
static const struct field rows[] = {
    {FIELD(post, tonemap, CHOICE), .initial = "\"agx\"", CHOICES("agx", "neutral", "none"),
     .help = "The curve from light to picture. With none there is no curve and `exposure` is not applied."},
    {FIELD(post, exposure, NUMBER), .initial = "0", .min = -10, .max = 10, .unit = "stops",
     .help = "Brightens or darkens the picture, on top of the exposure that follows the daylight."},
    {FIELD(post, bloom, NUMBER), .initial = "0.1", .max = 1, .help = "The glow round bright things."},
    {FIELD(post, antialias, CHOICE), .initial = "\"auto\"", CHOICES("auto", "off", "fxaa", "taa"),
     .help = "How edges are smoothed."},
};
// clang-format on
FIELD_TABLE(post, rows);
