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
    {FIELD(landform, height, NUMBER), .initial = "20", WORLD_HEIGHT,
     .help = "A mountain's summit or the level ground's height; what a hill adds. A path has none."},
    {FIELD(landform, height_to, NUMBER), WORLD_HEIGHT,
     .help = "The height at the line's far end, where that differs."},
    {FIELD(landform, blend, NUMBER), .initial = "10", .min = 0.1, .max = 1e4, .unit = "m",
     .help = "Width of the edge round level ground or a path. A narrow one makes a cliff."},
};
static FIELD_TABLE(landform, landform_rows);

static const struct field coast_rows[] = {
    {FIELD(coast, height, NUMBER), .initial = "0", .max = HIGHEST_GROUND, .unit = "m",
     .help = "Of its highest mountains, over the base. At 0 there is no coast."},
    {FIELD(coast, seaward, ANGLE), .initial = "270", .max = 360, .unit = "°",
     .help = "The compass bearing of the open sea."},
    {FIELD(coast, clearing, NUMBER), .initial = "1000", .max = 20000, .unit = "m",
     .help = "Radius round the origin that it leaves to the landforms, and four times as far toward the sea."},
};
static FIELD_TABLE(coast, coast_rows);

static const struct field relief_rows[] = {
    {FIELD(relief, seed, INTEGER), .initial = "1", .max = 2147483647,
     .help = "Picks the ridges and gullies."},
    {FIELD(relief, size, NUMBER), .initial = "10000", .min = 200, .max = MAX_RELIEF_SIZE, .unit = "m",
     .help = "Width of the landforms' square round the origin. Without `elevation` or a `coast`, the land ends there."},
    {FIELD(relief, base, NUMBER), .initial = "0", WORLD_HEIGHT,
     .help = "Height of the ground that landforms and a coast stand on, where there is no `elevation`."},
    {FIELD(relief, roughness, NUMBER), .initial = "0.5", .max = 1,
     .help = "Bumps and hollows."},
    {FIELD(relief, erosion, NUMBER), .initial = "0.6", .max = 1,
     .help = "How deeply gullies cut the slopes."},
    {FIELD(relief, rounding, NUMBER), .initial = "0", .max = 1,
     .help = "How far summits and crests are worn round. It lowers them a little."},
    {FIELD(relief, ledges, NUMBER), .initial = "0", .max = 1,
     .help = "How far the flanks of invented mountains break into tilted cliffs and shelves."},
    {FIELD(relief, talus, NUMBER), .initial = "0", .max = 1,
     .help = "How far fans of scree bury the gullies at the foot of invented mountains."},
    {FIELD(relief, height_map, TEXT), .refers_to = REFERS_TO_IMAGE,
     .help = "An uploaded grey image, north up, that is added to the base."},
    {FIELD(relief, height_map_size, NUMBER), .initial = "1000", .min = 1, .max = MAX_RELIEF_SIZE, .unit = "m",
     .help = "Width of the height map on the ground."},
    {FIELD(relief, height_map_height, NUMBER), .initial = "100", .max = HIGHEST_GROUND, .unit = "m",
     .help = "Height of the height map's white."},
    {FIELD(relief, elevation, TEXT), .refers_to = REFERS_TO_ELEVATION,
     .help = "An uploaded elevation file, which makes the land real. Writing it also suits the ground's cover, the "
             "sun, the sea and the clouds to the place."},
    {FIELD(relief, origin, VECTOR), .min = -180, .max = 180, .unit = "°",
     .help = "The latitude and longitude of X = Z = 0. Unset, it is the middle of the elevation file."},
    {FIELD(relief, imagery, TEXT), .refers_to = REFERS_TO_IMAGERY,
     .help = "An uploaded aerial picture, as a GeoTIFF, to drape over real land."},
    {FIELD(relief, coast, GROUP), .table = &coast_table,
     .help = "Invented fjords and mountains that run to the horizon, where there is no `elevation`."},
    {FIELD(relief, woods, NUMBER), .initial = "0", .max = 1,
     .help = "The share of gentle slopes under the tree line that is wooded. Level ground is kept well clear."},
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
    {FIELD(terrain, strata, NUMBER), .initial = "0", .max = 1, .help = "Level bands of colour in the rock."},
    {FIELD(terrain, dryness, NUMBER), .initial = "0", .max = 1,
     .help = "Bare soil shows between the grass, and the woods are stunted."},
    {FIELD(terrain, sand_line, NUMBER), .initial = "1", WORLD_HEIGHT,
     .help = "Height at which sand gives way to soil and grass."},
    {FIELD(terrain, grass_line, NUMBER), .initial = "400", WORLD_HEIGHT,
     .help = "Height at which grass gives way to rock. Woods end at four fifths of it."},
    {FIELD(terrain, snow_line, NUMBER), .initial = "900", WORLD_HEIGHT,
     .help = "Height above which snow lies in any weather."},
    {FIELD(terrain, seasons, BOOLEAN), .initial = "false",
     .help = "Date, latitude and height give lying snow, and the colours of grass and leaves."},
    {FIELD(terrain, asphalt, BOOLEAN), .initial = "false",
     .help = "Paths that are wide enough for wheels are surfaced with asphalt."},
    {FIELD(terrain, grass_density, NUMBER), .initial = "0.7", .max = 1,
     .help = "How thickly tufts stand on the grassy ground of shaped land."},
    {FIELD(terrain, grass_height, NUMBER), .initial = "0.4", .min = 0.02, .max = 2, .unit = "m",
     .help = "Height of the tufts."},
};
// clang-format on
FIELD_TABLE(terrain, rows);
