// Many copies of one model, strewn over the land.
#pragma once

#include "protocol/field.h"

enum { MAX_CLEARINGS = 32, MAX_SCATTERS = 32 };

struct clearing {
    double at[2];
    double radius;
};

struct scatter {
    char model[NAME_SIZE];
    int count, seed;
    double at[2];
    double radius;
    double heights[2];
    double max_slope;
    double scale[2];
    double clumping;
    LIST(struct clearing, MAX_CLEARINGS) clearings;
    int tag;
};

extern const struct field_table scatter_table;
