// Where an earlier frame showed what a pixel shows now, given that only the camera has moved.

#include "common/canvas.glsl"
#include "lens/picture.glsl"

PARAMETER(mat4, past_projection) // from present offsets
PARAMETER(vec3, steady_forward)  // u_forward without the jitter

vec2 past_uv(vec2 uv)
{
    vec4 clip = past_projection * vec4((ray_at(uv) - u_forward + steady_forward) * distance_at(uv), 1.0);
    return clip.xy / max(clip.w, 1e-6) * 0.5 + 0.5;
}
