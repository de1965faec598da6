// A prefab's JSON, flattened into pieces. docs/generators.md describes each key.
#pragma once

#include <jansson.h>

#include "base/problem.h"
#include "content/pattern/pattern.h"
#include "protocol/field.h"

enum { PREFAB_MAX_PIECES = 5000, PREFAB_MAX_TRIANGLES = 30000, MAX_PROFILE_POINTS = 32 };

// Built-in prefabs gain detail from one release to the next, and what uses them must go on loading. So their
// parts may pass those limits this many times.
enum { PREFAB_BORROWED_LEEWAY = 12 };

enum piece_shape {
    PIECE_NONE = -1,
    PIECE_BOX,
    PIECE_BEAM,
    PIECE_PANEL,
    PIECE_PRISM,
    PIECE_LATHE,
    PIECE_ROCK,
    PIECE_STONEWORK,
    PIECE_HULL,
    PIECE_TUBE,
    PIECE_CORAL,
    PIECE_LETTERING,
    // These are not drawn.
    PIECE_LIGHT,
    PIECE_FIRE,
    PIECE_SMOKE,
    PIECE_COLLIDER,
    PIECE_DRIFT, // but as snow
};

enum side {
    SIDE_LEFT,
    SIDE_RIGHT,
    SIDE_BOTTOM,
    SIDE_TOP,
    SIDE_BACK,
    SIDE_FRONT,
    SIDE_COUNT
}; // -X, +X, -Y, ...

struct surface {
    enum pattern_kind pattern;
    struct color color;
    double tile; // optional
    double roughness, metallic, opacity, translucency;
    struct color emissive;
    double emissive_strength;
    bool glows_at_night, double_sided;
};

struct repeat {
    int count;
    double step[3], turn[3];
    double shake[3], twist[3], vary;
};

struct point {
    double at[2];
};

struct prefab_part {
    enum piece_shape shape;
    char prefab[ID_SIZE], material[ID_SIZE], text[ID_SIZE];
    double position[3], rotation[3], scale[3], size[3];
    double to[3];
    LIST(struct point, MAX_PROFILE_POINTS) profile;
    double depth;
    int sides;
    double rounding, taper[2];
    double sweep, folds, bend, sway, snow;
    bool smooth, solid;
    LIST(enum side, SIDE_COUNT) omit;
    struct repeat repeat;
    char joint[ID_SIZE], lower_joint[ID_SIZE];
    struct color color;
    double lumens, flicker, radius;
    double cone[2]; // optional
    bool at_night, shadows;
};

// One copy of a part that has a shape.
struct piece {
    struct prefab_part part;
    struct surface surface;
    mat4s local;     // the part's own place, in which it is bent
    mat4s placement; // from there into the model's space
    uint32_t seed;
    bool borrowed; // from a built-in prefab
};

typedef ARRAY(struct piece) piece_list;

// The list's items are the caller's to free, whatever this returns. `dev_dir` is as for resource_read.
bool prefab_flatten(const json_t *json, const char *dev_dir, piece_list *pieces, struct problem *problem);

// From degrees about X, Y and Z, applied as for an object.
versors rotation_from_degrees(const double angles[3]);
