// Light on specks in the air, which have no surface to face it: snow, rain and smoke. For vertex stages.

#define READ_AMBIENT_DIRECTLY
#include "light/ambient.glsl"
#include "light/key.glsl"

// What a white speck gives off toward the eye. `forwardness` is how much it favours passing light straight on.
vec3 speck_light(vec3 offset, float forwardness)
{
    float range = length(offset);
    float phase = 0.14 + 0.8 * henyey_greenstein(dot(offset / range, u_key_direction), forwardness);
    return mix(u_ambient_1, ambient_light(vec3(0.0, 1.0, 0.0)), 0.6) + key_light(u_eye + offset, range) * phase;
}
