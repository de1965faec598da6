// The sea.
#pragma once

#include "protocol/field.h"

enum wave_model { WAVES_SINE, WAVES_GERSTNER, WAVES_NOISE, WAVES_FFT };

struct water {
    bool enabled;
    double level;
    enum wave_model waves;
    double wave_height, choppiness, fetch;
    struct color color;
    double clarity, foam;
};

extern const struct field_table water_table;
