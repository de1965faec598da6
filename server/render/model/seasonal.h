// How the season and the lying snow dress a model: its leaves, and the snow on it and round it.
#pragma once

#include "render/pass.h"

struct dress {
    bool bare;
    vec3s leaf_tint;
    float snow_depth; // as a share of the deepest; 0 leaves it out
    bool drifted;     // it stands on the ground, so that snow can lie against it
    bool tidal;       // it stands in the sea, which leaves its marks
    bool afloat;
};

static const struct dress SUMMER_DRESS = {.leaf_tint = {{1, 1, 1}}};

struct dress seasonal_dress(const struct job *job, const struct instance *instance);
// The same without snow or tide.
struct dress seasonal_leaves(const struct job *job, const struct instance *instance);

// The colour of distant broadleaved woods.
vec3s seasonal_canopy(const struct job *job);

// A pond has none.
bool seasonal_has_tide(const struct water *water);

// Differs whenever any dress may have another shape.
uint32_t seasonal_stamp(const struct job *job);
