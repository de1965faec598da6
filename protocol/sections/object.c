#include "protocol/sections/object.h"

#include "protocol/sections/terrain.h"

#include "protocol/sections/clock.h"

// clang-format off
static const struct field finish_rows[] = {
    {FIELD(finish, color, COLOR), .initial = "\"#ffffff\"", .help = "Multiplies the model's own colour."},
    {FIELD(finish, opacity, NUMBER), .initial = "1", .max = 1, .help = "Below 1, what is behind shows through."},
    {FIELD(finish, unlit, BOOLEAN), .initial = "false", .help = "Shows the plain colour, whatever the light."},
    {FIELD(finish, metallic, NUMBER), .max = 1, .help = "Replaces the model's metallic factor."},
    {FIELD(finish, roughness, NUMBER), .max = 1, .help = "Replaces the model's roughness factor."},
    {FIELD(finish, transmission, NUMBER), .max = 1,
     .help = "Replaces the share of light that goes through as through glass, tinted by the colour."},
    {FIELD(finish, ior, NUMBER), .min = 1, .max = 4,
     .help = "Replaces the index of refraction, which sets how much a non-metal mirrors and how glass bends light."},
    {FIELD(finish, clearcoat, NUMBER), .max = 1, .help = "Replaces the strength of a coat of clear varnish."},
    {FIELD(finish, emissive, COLOR), .help = "Replaces the colour that the model gives off."},
    {FIELD(finish, emissive_strength, NUMBER), .initial = "1", .max = 1000,
     .help = "Multiplies what the model gives off. White at 1 is the picture's white at any hour."},
    {FIELD(finish, texture, TEXT), .refers_to = REFERS_TO_IMAGE,
     .help = "An uploaded image in place of the model's base colour map."},
    {FIELD(finish, view, TEXT), .refers_to = REFERS_TO_VIEW,
     .help = "A view whose picture the object shows, as a monitor does."},
    {FIELD(finish, mirror, BOOLEAN), .initial = "false",
     .help = "Makes a flat mirror of the broad side that faces the camera."},
};
static FIELD_TABLE(finish, finish_rows);

static const struct field path_rows[] = {
    {FIELD_LIST_OF(path, points, VECTOR, .min = -1e5, .max = 1e5, .unit = "m"), .initial = "[]", .trails = true,
     .help = "A smooth curve runs through them, and is added to the object's position. Two make a line."},
    {FIELD(path, speed, NUMBER), .initial = "1", .max = 1000, .unit = "m/s",
     .help = "Along the curve, with the object's +Z forward."},
    {FIELD(path, start, NUMBER), .min = -MAX_CLOCK_SECONDS, .max = MAX_CLOCK_SECONDS, .unit = "s",
     .help = "The `clock.seconds` at which it leaves the first point. New points without it leave at once."},
    {FIELD(path, loop, BOOLEAN), .initial = "false",
     .help = "Closes the curve. Otherwise the object stops at the end."},
};
static FIELD_TABLE(path, path_rows);

static const struct field rows[] = {
    {FIELD(object, model, TEXT), .refers_to = REFERS_TO_MODEL, .clears = "shape",
     .help = "An uploaded or built-in model. Setting it clears `shape`."},
    {FIELD(object, shape, CHOICE), CHOICES("box", "sphere", "cylinder", "plane"), .clears = "model",
     .help = "A plain shape, 1 m across and centred on the position. Setting it clears `model`."},
    {FIELD(object, position, VECTOR), .initial = "[0, 0, 0]", .min = -1e5, .max = 1e5, .unit = "m",
     .help = "East, up and south of the origin."},
    GEO_ROW("Sets `position` from latitude, longitude and height, on real land. Without a height it is `on_ground`."),
    {FIELD(object, rotation, ANGLES), .initial = "[0, 0, 0]", .min = -3600, .max = 3600, .unit = "°",
     .help = "About X, Y and Z, applied intrinsically in the order Y, X, Z."},
    {FIELD(object, scale, SCALE), .initial = "1", .min = -1e5, .max = 1e5,
     .help = "One factor, or one for each axis. It applies after `fit`."},
    {FIELD(object, fit, NUMBER), .min = 0.001, .max = 1e5, .unit = "m",
     .help = "Makes the longest side this long, with the model centred on the position and standing on it."},
    {FIELD(object, on_ground, BOOLEAN), .initial = "false",
     .help = "Counts the position's height from the terrain beneath it."},
    {FIELD(object, floats, BOOLEAN), .initial = "false",
     .help = "Rides and tilts on the waves, and counts the position's height from their surface."},
    {FIELD(object, path, GROUP), .table = &path_table, .key = "points", .snaps = true, .trails = true,
     .help = "Moves it on the world's clock. `on_ground` and `floats` apply all the way."},
    {FIELD(object, material, GROUP), .table = &finish_table, .help = "Changes to the model's materials."},
    {FIELD(object, animation, TEXT), .refers_to = REFERS_TO_ANIMATION,
     .help = "One of the model's animations, looped on the world's clock. `FILE#CLIP` or `FILE` is another upload's."},
    {FIELD(object, animation_speed, NUMBER), .initial = "1", .min = -100, .max = 100,
     .help = "Seconds of animation for each second of the clock."},
    {FIELD(object, outline, COLOR), .help = "Draws a line of this colour round the object."},
    {FIELD(object, solid, BOOLEAN), .initial = "true", .help = "Stops a walker and can be stood on, unless it has a path."},
    {FIELD(object, collision, CHOICE), CHOICES("boxes", "mesh"), .initial = "\"boxes\"",
     .help = "What a walker meets: the model's bounds or its own boxes; or its triangles, with their doors and stairs."},
    {FIELD(object, tag, INTEGER), .initial = "4", .max = 65535,
     .help = "The object's value in a still's tag channel. Sky is 0, terrain 1, water 2 and plants 3."},
};
// clang-format on
FIELD_TABLE(object, rows);
