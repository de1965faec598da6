#include "protocol/sections/terrain.h"

// clang-format off
static const struct field landform_rows[] = {
    {FIELD(landform, kind, CHOICE), .initial = "\"hill\"", CHOICES("mountain", "hill", "level", "path"),
     .help = "A ridged and eroded mountain, a smooth hill, ground brought level, or a worn path."},
    {FIELD(landform, at, VECTOR), .initial = "[0, 0]", .min = -1e5, .max = 1e5, .unit = "m",
     .help = "Its centre, as X and Z."},
    {FIELD(landform, to, VECTOR), .min = -1e5, .max = 1e5, .unit = "m",
     .help = "Draws it out along a line to this point."},
    {FIELD(landform, radius, NUMBER), .initial = "100", .min = 0.1, .max = 1e5, .unit = "m",
     .help = "How far it reaches from its centre or line."},
    {FIELD(landform, height, NUMBER), .initial = "20", .min = -2000, .max = 5000, .unit = "m",
     .help = "A mountain's summit or the level ground's height; what a hill adds. A path has none."},
    {FIELD(landform, height_to, NUMBER), .min = -2000, .max = 5000, .unit = "m",
     .help = "The height at the line's far end, where that differs."},
    {FIELD(landform, blend, NUMBER), .initial = "10", .min = 0.1, .max = 1e4, .unit = "m",
     .help = "Width of the edge round level ground or a path. A narrow one makes a cliff."},
};
static FIELD_TABLE(landform, landform_rows);

static const struct field relief_rows[] = {
    {FIELD(relief, seed, INTEGER), .initial = "1", .max = 2147483647,
     .help = "Picks the ridges and gullies."},
    {FIELD(relief, size, NUMBER), .initial = "10000", .min = 200, .max = 40000, .unit = "m",
     .help = "Width of the shaped square round the origin. Detail is finest at its centre."},
    {FIELD(relief, base, NUMBER), .initial = "0", .min = -2000, .max = 5000, .unit = "m",
     .help = "Height of the ground that the landforms stand on, and of all beyond the square."},
    {FIELD(relief, roughness, NUMBER), .initial = "0.5", .max = 1,
     .help = "Bumps and hollows."},
    {FIELD(relief, erosion, NUMBER), .initial = "0.6", .max = 1,
     .help = "How deeply gullies cut the slopes."},
    {FIELD(relief, height_map, TEXT), .refers_to = REFERS_TO_IMAGE,
     .help = "An uploaded grey image, north up, that is added to the base."},
    {FIELD(relief, height_map_size, NUMBER), .initial = "1000", .min = 1, .max = 40000, .unit = "m",
     .help = "Width of the height map on the ground."},
    {FIELD(relief, height_map_height, NUMBER), .initial = "100", .max = 5000, .unit = "m",
     .help = "Height of the height map's white."},
    {FIELD_LIST_OF(relief, landforms, GROUP, .table = &landform_table), .initial = "[]",
     .help = "Mountains and hills rise first; then level ground and paths apply in order."},
};
static FIELD_TABLE(relief, relief_rows);

static const struct field rows[] = {
    {FIELD(terrain, kind, CHOICE), .initial = "\"flat\"", CHOICES("flat", "shaped", "none"),
     .help = "A plain endless floor at y = 0, land shaped by `relief`, or no ground."},
    {FIELD(terrain, relief, GROUP), .table = &relief_table, .snaps = true,
     .help = "The heights of shaped land."},
    {FIELD(terrain, color, COLOR), .initial = "\"#909090\"", .help = "Colour of the flat floor."},
    {FIELD(terrain, sand, COLOR), .initial = "\"#c9b891\"", .help = "Colour of beach and sea bed."},
    {FIELD(terrain, soil, COLOR), .initial = "\"#5c4b38\"", .help = "Colour of paths and bare earth."},
    {FIELD(terrain, grass, COLOR), .initial = "\"#55692f\"", .help = "Colour of gentle slopes."},
    {FIELD(terrain, rock, COLOR), .initial = "\"#625e5b\"", .help = "Colour of steep slopes."},
    {FIELD(terrain, sand_line, NUMBER), .initial = "1", .min = -2000, .max = 5000, .unit = "m",
     .help = "Height at which sand gives way to soil and grass."},
    {FIELD(terrain, grass_line, NUMBER), .initial = "400", .min = -2000, .max = 5000, .unit = "m",
     .help = "Height at which grass gives way to rock."},
    {FIELD(terrain, snow_line, NUMBER), .initial = "900", .min = -2000, .max = 6000, .unit = "m",
     .help = "Height above which snow lies in any weather."},
    {FIELD(terrain, grass_density, NUMBER), .initial = "0.7", .max = 1,
     .help = "How thickly tufts stand on the grassy ground of shaped land."},
    {FIELD(terrain, grass_height, NUMBER), .initial = "0.4", .min = 0.02, .max = 2, .unit = "m",
     .help = "Height of the tufts."},
};
// clang-format on
FIELD_TABLE(terrain, rows);
