// What the air is doing, and the marks that it has left.
#pragma once

#include "protocol/field.h"

enum { MAX_WIND_SPEED = 60, METAR_SIZE = 1024 };

// Metres that the air or the clouds can have drifted.
#define MAX_OFFSET 1e15

struct weather {
    double clouds, rain, snow, fog, lightning;
    double wind_speed, wind_direction;
    double wind_offset[2]; // how far the air has moved along X and Z: the wind's integral over the clock
    double snow_cover, wetness;
};

extern const struct field_table weather_table;
