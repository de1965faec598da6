// A model or a plain shape, placed in the world.
#pragma once

#include "protocol/field.h"

enum shape { SHAPE_UNSET = -1, SHAPE_BOX, SHAPE_SPHERE, SHAPE_CYLINDER, SHAPE_PLANE };

// Applied on top of the model's own materials.
struct finish {
    struct color color;
    double opacity;
    bool unlit;
    double metallic, roughness; // optional
    struct color emissive;      // optional
    double emissive_strength;
    char texture[NAME_SIZE]; // optional
    char view[ID_SIZE];      // optional
    bool mirror;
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
    int tag;
};

extern const struct field_table object_table;
