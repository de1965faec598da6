// What weather does to a slope: gullies, crags and ledges, as metres to add to its height.
#pragma once

#include <stdint.h>

#include "base/scalar.h"

// A point of the ground, and the distance between the samples that are being taken there. Nothing finer than
// a few of those is made.
struct sample_point {
    float x, z, spacing;
};

struct gullies {
    float width;    // metres from ridge to ridge, of the widest
    float strength; // 0 to 1
    vec2s lean;     // the slope that they run down
    uint32_t seed;
    float rounding; // 0 to 1: how far its spurs sink toward a summit
};

float erosion_gullies(struct gullies gullies, struct sample_point at);

// Crests where noise crosses zero, from 0 to 1. With a `rounding` of 0 they are sharp.
float erosion_crests(float x, float z, float rounding, uint32_t seed);

// Teeth and notches that break up a skyline, `size` metres apart.
float erosion_crags(struct sample_point at, float size, float rounding, uint32_t seed);

// Hard and soft beds, `bed` metres thick together, weather into cliffs and benches.
float erosion_ledges(struct sample_point at, float height, float bed, uint32_t seed);
