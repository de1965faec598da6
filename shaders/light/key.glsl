// How much of the sun or the moon reaches a point, past clouds, mountains and models.

#include "land/grid.glsl"
#include "light/filter.glsl"

#pragma option CASCADES 4
#pragma option SHADOW_FILTER 3
#pragma option LAND_SHADOW 1
#pragma option CLOUD_SHADOW 1 late spare

BLOCK(cascade_block, BLOCK_CASCADES, CASCADE_CONSTANTS)

layout(binding = SLOT_CASCADES) uniform sampler2DArray cascade_map;
layout(binding = SLOT_LAND_SHADOW) uniform sampler2D land_shadow_map;
layout(binding = SLOT_CLOUD_SHADOW) uniform sampler2D cloud_shadow_map;

float past_clouds(vec3 position)
{
#if CLOUD_SHADOW
    vec2 at = position.xz + u_cloud_shadow_origin - position.y * u_cloud_shadow_lean;
    float beneath = saturate((u_cloud_shade_span.x - position.y) * u_cloud_shade_span.y);
    return mix(1.0, textureLod(cloud_shadow_map, at / CLOUD_PERIOD, 0.0).r, beneath);
#else
    return 1.0;
#endif
}

// The drawn ground strays from the true one by a pixel or two, so the margin grows with `range`.
float past_land(vec3 position, float range)
{
    const float LEAST_SOFTNESS = 0.15, MORE_SOFTNESS = 0.003; // metres, and more for each metre of range
    const float LEAST_MARGIN = 0.1, MORE_MARGIN = 0.004;      // likewise
#if LAND_SHADOW
    vec2 shadow = textureLod(land_shadow_map, land_uv(position.xz), 0.0).rg;
    float softness = LEAST_SOFTNESS + shadow.y * u_key_width * 0.5 + range * MORE_SOFTNESS;
    return ease(-softness, softness, position.y + LEAST_MARGIN + range * MORE_MARGIN - shadow.x);
#else
    return 1.0;
#endif
}

// How far a point is toward a cascade's edge, which is at 1.
float cascade_reach(vec3 point, vec4 cascade)
{
    return largest(abs(point - cascade.xyz) * vec3(cascade.ww, u_cascade_depth) * 2.0);
}

float past_models(vec3 position, vec3 normal, vec2 pixel)
{
    const float FADED_AT = 0.98, FADE_FROM = 0.85;   // shares of the last cascade's reach
    const float USED = 0.97;                         // of the others': the rest is room for the filter
    const float NORMAL_BIAS = 1.1, LIGHT_BIAS = 0.7; // texels, so that no surface shades itself
    const float LEAST_COSINE = 0.02;                 // bounds the slope of a surface that the light grazes

#if CASCADES
    mat3 axes = mat3(u_cascade_across, u_cascade_up, cross(u_cascade_across, u_cascade_up));
    vec3 point = position * axes;
    float noise = picture_noise(pixel, u_noise_shift);
    vec4 cascades[4] = vec4[](u_cascade_0, u_cascade_1, u_cascade_2, u_cascade_3);
    vec4 cascade = cascades[CASCADES - 1];
    float layer = float(CASCADES - 1);
    float fade = ramp(FADED_AT, FADE_FROM, cascade_reach(point, cascade));
    bool doubtful = fade > 0.0 && point.xy == clamp(point.xy, u_casters.xy, u_casters.zw);
    for (int i = CASCADES - 2; i >= 0; i--) {
        bool inside = cascade_reach(point, cascades[i]) < USED;
        cascade = inside ? cascades[i] : cascade;
        layer = inside ? float(i) : layer;
    }

    float texel = 1.0 / (cascade.w * u_cascade_size);
    vec3 facing = normal * axes;
    facing *= facing.z < 0.0 ? -1.0 : 1.0; // a leaf is lit through its back
    point += (facing * NORMAL_BIAS + vec3(0.0, 0.0, LIGHT_BIAS)) * texel - cascade.xyz;
    Receiver receiver = Receiver(point.xy / texel + 0.5 * u_cascade_size, layer, u_cascade_size,
                                 point.z * u_cascade_depth + 0.5,
                                 -facing.xy / max(facing.z, LEAST_COSINE) * texel * u_cascade_depth,
                                 0.5 * u_key_width / (texel * u_cascade_depth), doubtful);
    return mix(1.0, lit(cascade_map, receiver, SHADOW_FILTER, noise), fade);
#else
    return 1.0;
#endif
}

// The key light's colour at a point, past everything but models. Peaks keep the sun after the shore has lost it.
vec3 key_light(vec3 position, float range)
{
    const float SHORE_HEIGHT = 100.0, PEAK_HEIGHT = 1200.0; // metres
    const float PEAK_SHARE = 0.6;                           // of the high light, up there
    float height = position.y - u_fog_floor;
    vec3 color = mix(u_key_color, u_key_color_high, PEAK_SHARE * ramp(SHORE_HEIGHT, PEAK_HEIGHT, height));
    return color * past_clouds(position) * past_land(position, apparent_range(range));
}
