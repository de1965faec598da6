// The places at which a gale's waves meet the land, and what stands still in them, or topple in open water.
// They are fixed in the world.
#pragma once

#include "render/pass.h"

// As shaders/water/breaker.glsl reads it.
struct breaker {
    vec3s offset; // from the eye
    float most;   // metres that its highest bursts rise; 0 on a crest, which churns up no lasting foam
    float height; // and the present one
    float age;    // the share of a period since the wave came that made it
    float period; // seconds
    float seed;
};

// Zeroed, there are none.
struct breakers {
    ARRAY(struct breaker) all; // that the eye may see something of, from far to near
    struct records records;    // one instance for each
};

// Gives false if there are none.
bool breakers_find(struct job *job, struct breakers *breakers);
void breakers_finish(struct gpu *gpu, struct breakers *breakers);
