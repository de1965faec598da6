// The land: what the terrain generator is asked for.
#pragma once

#include "protocol/field.h"

struct terrain {
    int seed;
};

extern const struct field_table terrain_table;
