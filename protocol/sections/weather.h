// What the air is doing, and the marks that it has left.
#pragma once

#include "protocol/field.h"

struct weather {
    double clouds, rain, snow, fog, lightning;
    double wind_speed, wind_direction;
    double wind_offset[2]; // how far the air has moved along X and Z: the wind's integral over the clock
    double snow_cover, wetness;
};

extern const struct field_table weather_table;
