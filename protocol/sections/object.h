// A model or a plain shape, placed in the world.
#pragma once

#include "protocol/field.h"

enum shape { SHAPE_UNSET = -1, SHAPE_BOX, SHAPE_SPHERE, SHAPE_CYLINDER, SHAPE_PLANE };

enum collision { COLLISION_BOXES, COLLISION_MESH };

// Applied on top of the model's own materials.
struct finish {
    struct color color;
    double opacity;
    bool unlit;
    double metallic, roughness, transmission, ior, clearcoat; // optional
    struct color emissive;                                    // optional
    double emissive_strength;
    char texture[NAME_SIZE]; // optional
    char view[ID_SIZE];      // optional
    bool mirror;
};

enum { MAX_PATH_POINTS = 64 };

struct path_point {
    double at[3];
};

// The way that an object travels.
struct path {
    double speed;
    double start; // optional until the command that writes it ends
    bool loop;
    LIST(struct path_point, MAX_PATH_POINTS) points; // without any, there is no path
};

struct object {
    char model[NAME_SIZE];
    enum shape shape;
    double position[3], rotation[3], scale[3];
    double fit; // optional
    bool on_ground, floats;
    struct finish material;
    char animation[NAME_SIZE];
    double animation_speed;
    struct color outline; // optional
    bool solid;
    enum collision collision;
    int tag;
    struct path path; // last, since a member of the state ends with its last point
};

extern const struct field_table object_table;
