// What matters to someone who moves through a scene: the figure they steer, what stops them, and the ways
// out.
#pragma once

#include "protocol/field.h"

// The figure that follow cameras circle.
struct walker {
    char model[NAME_SIZE];
    double height;
    char walk_animation[NAME_SIZE], idle_animation[NAME_SIZE]; // optional
    double position[3];                                        // of its feet; optional
    double yaw;
    double pace;
};

// Where steering can take a camera.
struct bounds {
    double min[3], max[3]; // optional
    bool above_water;
};

// An invisible box along the world's axes.
struct collider {
    double position[3], size[3];
    bool on_ground;
};

struct portal {
    double position[3], size[3];
    bool on_ground;
    char scene[NAME_SIZE];
    char bookmark[ID_SIZE]; // optional
};

extern const struct field_table walker_table;
extern const struct field_table bounds_table;
extern const struct field_table collider_table;
extern const struct field_table portal_table;
