// The layer of clouds, as the passes that march through it see it.
#pragma once

#include "render/pass.h"

// All that a march depends on.
struct cloud_inputs {
    float cover, density, type, base, thickness, variety, steps;
    vec2s drift;
    vec3s light;
    vec3s origin; // of a map of the sky
    int width;    // and its texels round the horizon
};

struct cloud_inputs cloud_inputs_of(const struct job *job);
bool cloud_layers_equal(const struct cloud_inputs *a, const struct cloud_inputs *b);

// All but what the maps of the sky add.
struct cloud_constants cloud_constants_of(const struct job *job, const struct cloud_inputs *inputs);

// The height above which an eye is too near the clouds for a map of the sky, and marches its own pixels.
float cloud_near_height(const struct job *job);

static inline bool cloud_is_near(const struct job *job)
{
    return job->daylight->clouds > 0 && job->eye->kind == EYE_CAMERA &&
           job->eye->position.y > cloud_near_height(job);
}

// How far the key light moves sideways for each metre of height.
static inline vec2s cloud_shadow_lean(vec3s light)
{
    const float lowest = 0.12F; // the sine of its elevation
    return glms_vec2_divs((vec2s){{light.x, light.z}}, glm_max(light.y, lowest));
}
