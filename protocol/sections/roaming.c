#include "protocol/sections/roaming.h"

#include "protocol/sections/view.h"

// clang-format off
static const struct field walker_rows[] = {
    {FIELD(walker, model, TEXT), .initial = "\"walker\"", .refers_to = REFERS_TO_MODEL,
     .help = "Any model that faces +Z, as glTF's do. It is shown while some camera is in follow mode."},
    {FIELD(walker, height, NUMBER), .initial = "1.8", .min = 0.1, .max = 20, .unit = "m",
     .help = "The model is scaled to stand this tall."},
    {FIELD(walker, walk_animation, TEXT), .refers_to = REFERS_TO_ANIMATION,
     .help = "Played while it moves. Unset, it is the one with \"walk\" in its name, or else the first."},
    {FIELD(walker, idle_animation, TEXT), .refers_to = REFERS_TO_ANIMATION,
     .help = "Played while it stands. Unset, it is the one with \"idle\" in its name, if any; or by a fire, with \"fireside\"."},
    {FIELD(walker, position, VECTOR), WORLD_POINT,
     .help = "Its feet. Unset, it appears in front of the first camera to follow it."},
    {FIELD(walker, yaw, ANGLE), .initial = "0", .min = -3600, .max = 3600, .unit = "°",
     .help = "The compass bearing that it faces. It turns to face where it goes."},
    {FIELD(walker, pace, NUMBER), .initial = "0", .max = 1e5, .unit = "m/s", .snaps = true,
     .help = "How fast it is being steered, which sets its animation. It moves by itself."},
};

static const struct field bounds_rows[] = {
    {FIELD(bounds, min, VECTOR), WORLD_POINT, .help = "Steering takes no camera below this on any axis."},
    {FIELD(bounds, max, VECTOR), WORLD_POINT, .help = "Steering takes no camera above this on any axis."},
    {FIELD(bounds, above_water, BOOLEAN), .initial = "false",
     .help = "Steering cannot dive, or wade deeper than the knees."},
};

#define BOX_ROWS(owner, initial_size)                                                                        \
    {FIELD(owner, position, VECTOR), .initial = "[0, 0, 0]", WORLD_POINT, .help = "The box's centre."},      \
    {FIELD(owner, size, SCALE), .initial = initial_size, .min = 0.01, .max = WORLD_REACH, .unit = "m",       \
     .help = "Its sides along X, Y and Z, or one number for a cube."},                                       \
    {FIELD(owner, on_ground, BOOLEAN), .initial = "false",                                                   \
     .help = "Counts the position's height from the terrain beneath it."}

static const struct field collider_rows[] = {
    BOX_ROWS(collider, "1"),
};

static const struct field portal_rows[] = {
    BOX_ROWS(portal, "[2, 3, 2]"),
    {FIELD(portal, scene, TEXT), .help = "Steering the main view into the box pushes this scene."},
    {FIELD(portal, bookmark, TEXT), .help = "One of that scene's bookmarks, to arrive at."},
};
// clang-format on
FIELD_TABLE(walker, walker_rows);
FIELD_TABLE(bounds, bounds_rows);
FIELD_TABLE(collider, collider_rows);
FIELD_TABLE(portal, portal_rows);
