// The map of the clouds over the whole sky: bearing across, and rows crowded toward the horizon.

#include "sky/cloud_field.glsl"

layout(binding = SLOT_CLOUDS_OLDER) uniform sampler2D older_clouds;
layout(binding = SLOT_CLOUDS_NEWER) uniform sampler2D newer_clouds;

vec3 dome_direction(vec2 uv)
{
    float height = uv.y * uv.y;
    height = 2.0 * height / (1.0 + height * height);
    return vec3(turn_by(uv.x) * sqrt(max(1.0 - height * height, 0.0)), height).xzy;
}

// The direction need not be of unit length.
vec2 dome_uv(vec3 direction)
{
    float half_tangent = max(direction.y, 0.0) / (length(direction) + length(direction.xz));
    return vec2(atan(direction.z, direction.x + 1e-9) / TAU, sqrt(half_tangent));
}

// Each map is looked up where today's clouds stood when it was marched, so they glide between marches.
vec4 mapped_clouds(vec3 direction)
{
    const float SEEN_HEIGHT = 0.2; // the share of the way up the layer at which they are taken to be
    vec3 point = direction * distance_to_height(u_cloud_headroom + SEEN_HEIGHT * u_cloud_thickness, max(direction.y, 0.0));
    vec4 older = textureLod(older_clouds, dome_uv(point - u_older_drift), 0.0);
    vec4 newer = textureLod(newer_clouds, dome_uv(point - u_newer_drift), 0.0);
    return mix(older, newer, u_cloud_fade);
}

// What marched clouds send to the eye. Lightning lights them from within, most above the strike.
vec3 cloud_light(vec4 clouds, vec3 direction)
{
    const vec3 FLASH_COLOR = vec3(0.85, 0.9, 1.15);
    const float FLASH_EVERYWHERE = 0.7, FLASH_ABOVE = 14.0; // times the flash's light on the ground
    const float FLASH_FOCUS = 0.6;                          // toward 1, the patch above the strike shrinks
    vec3 to_strike = normalize(vec3(u_strike.x, u_cloud_base - u_eye.y, u_strike.z));
    vec3 flash = FLASH_COLOR * u_flash *
                 (FLASH_EVERYWHERE + FLASH_ABOVE * henyey_greenstein(dot(direction, to_strike), FLASH_FOCUS));
    return u_cloud_key * clouds.r + (u_cloud_ambient + flash) * clouds.g;
}
