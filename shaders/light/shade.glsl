// All the light that a surface sends to the eye, but for lamps.

#include "light/ambient.glsl"
#include "light/key.glsl"

vec3 shade(Surface s, vec3 offset, vec3 to_eye, float range, vec2 pixel)
{
    vec3 position = u_eye + offset;
    vec3 key = key_light(position, range) * past_models(position, s.normal, pixel);
    vec3 light = key * respond(s, to_eye, u_key_direction, u_key_width) + respond_to_sky(s, to_eye);
    return s.unlit ? s.albedo : min(light + s.emissive, 3e3); // a glint must not overflow a half float
}
