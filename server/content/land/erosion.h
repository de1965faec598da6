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
    bool blunted; // its spurs sink toward a summit
};

float erosion_gullies(struct gullies gullies, struct sample_point at);

// Sharp crests where noise crosses zero, from 0 to 1.
float erosion_crests(float x, float z, uint32_t seed);

// Teeth and notches that break up a skyline, `size` metres apart.
float erosion_crags(struct sample_point at, float size, uint32_t seed);

// Hard and soft beds, `bed` metres thick together, weather into cliffs and benches.
float erosion_ledges(struct sample_point at, float height, float bed, uint32_t seed);
