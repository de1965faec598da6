// The sea.
#pragma once

#include "protocol/field.h"

struct water {
    bool enabled;
    double level;
    struct color color;
};

extern const struct field_table water_table;
