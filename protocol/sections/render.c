#include "protocol/sections/render.h"

// clang-format off
static const struct field rows[] = {
    {FIELD(render, quality, CHOICE), .initial = "\"auto\"", CHOICES("auto", "low", "medium", "high", "ultra"),
     .help = "A fixed tier renders at the stream's size; auto suits the device and holds the frame rate."},
    {FIELD(render, shading, CHOICE), .initial = "\"pbr\"", CHOICES("pbr", "phong"),
     .help = "How surfaces answer light."},
    {FIELD(render, shadows, CHOICE), .initial = "\"auto\"",
     CHOICES("auto", "off", "hard", "pcf", "poisson", "pcss"),
     .help = "How shadows' edges are filtered. With pcss they soften with distance from the caster."},
    {FIELD(render, show_colliders, BOOLEAN), .initial = "false",
     .help = "Draws the boxes that stop a walker in green, and portals in magenta."},
};
// clang-format on
FIELD_TABLE(render, rows);
