// Brings a frame's negative from llvmpipe's textures to the memory that the darkroom reads.
#pragma once

#include "render/pass.h"

// A negative that is still in the textures, which the next frame draws into. Zeroed, there is none.
struct exposure {
    struct negative settings;                           // without its layers
    struct texture light, glow, overlay, depth, motion; // borrowed; those that it lacks are zeroed
    struct rectangle movers;
};

// After the job's last pass. `light` is the picture before PHASE_FILM, and `eye` what it was drawn from.
struct exposure exposure_of(const struct job *job, const struct texture *light, const struct eye *eye);
void exposure_take(const struct exposure *exposure, struct negative *negative);
