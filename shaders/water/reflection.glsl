// What the surface mirrors: the picture of server/render/water/reflection.h, and the sky beyond its edges.

#include "common/canvas.glsl"
#include "light/ambient.glsl"
#include "water/waves.glsl"

layout(binding = 1) uniform sampler2D reflection_map;
layout(binding = 2) uniform sampler2D reflection_depth_map;

PARAMETER(mat3, to_reflection)     // from a ray of the eye that it was drawn for, to its clip space
PARAMETER(vec3, reflection_origin) // the level under the present eye, from where that eye's middle ray starts
PARAMETER(vec4, reflected_area)
PARAMETER(float, reflection_zoom) // 1 / the tangent of half its field of view

#if defined(FRAGMENT)
// A place in the picture, and in z how far ahead the ray points.
vec3 reflection_place(vec3 ray)
{
    vec3 clip = to_reflection * ray;
    return vec3(0.5 + 0.5 * clip.xy / (PARALLEL == 1 ? 1.0 : max(clip.z, 1e-3)), clip.z);
}

vec2 within_reflection(vec2 uv) { return clamp(uv, reflected_area.xy, reflected_area.zw); }

const float BEFORE = 0.9; // the share of the water's distance within which a thing stands before it, and is not mirrored

float mirrored_distance(vec2 uv) { return distance_of(textureLod(reflection_depth_map, within_reflection(uv), 0.0).r); }

float met_beyond(vec2 uv, float distance)
{
    float met = mirrored_distance(uv);
    return met < BEFORE * distance ? SKY_DISTANCE : met;
}

// The light along a reflected ray, and in w whether the ray gets to the sky. The mirrored picture was drawn for a
// level surface: a wave shifts it fully for what is far beyond the water, and not at all for what touches it.
vec4 mirrored(vec3 offset, vec3 ray, float distance, float variance)
{
    const float NEAR_PROBE = 0.04; // shares of the shift at which the mirrored depth is looked up
    const float FAR_PROBE = 0.3;
    const float LEAST_LEVERAGE = 0.04;            // so that even what touches the water wavers
    const float WIDEST_SMEAR = 0.12, SMEAR = 0.7; // a slope, and half-pictures for each unit of it
    const float EDGE_FADE = 0.25;  // the share of the picture beyond its edge in which the sky takes over
    const float ROUGH_SEA = 0.12;  // whitecaps from which the picture's own sky is not used
    const float ROUGH_TRUST = 0.6; // and the share of its distant land that still is
    const float GALE_TRUST = 0.4;  // and of any land, in a heavy sea
    const float SKY_BLUR = 0.9, WHITECAP_BLUR = 0.12, MOST_BLUR = 0.4; // roughness
    const float PARALLEL_REACH = 8.0; // metres beyond the water at which parallel rays are taken to meet things
    const float SHADOWLESS = 0.004; // the variance from which land in the mirror no longer stops glitter

    vec2 start = reflection_place(reflection_origin + vec3(offset.x, 0.0, offset.z)).xy;
    vec3 end = reflection_place(ray * vec3(1.0, -1.0, 1.0));
    vec2 shift = PARALLEL == 1 ? (end.xy - 0.5) * PARALLEL_REACH : end.xy - start;
    float hit = min(met_beyond(start + NEAR_PROBE * shift, distance), met_beyond(start + FAR_PROBE * shift, distance));
    float leverage = mix(LEAST_LEVERAGE, 1.0, saturate(1.0 - distance / hit));
    vec2 uv = start + shift * leverage;

    // Unseen slopes smear a reflection up and down, and hardly at all sideways.
    const int TAPS = FINE == 1 ? 7 : 1;
    vec3 upright = to_reflection[1];
    vec2 vertical = normalize(upright.xy - (PARALLEL == 1 ? 0.0 : upright.z) * (2.0 * start - 1.0) + 1e-6);
    float smear = min(leverage * sqrt(variance), WIDEST_SMEAR) * SMEAR * reflection_zoom;
    float stagger = FINE == 1 ? picture_noise(gl_FragCoord.xy, u_noise_shift) : 0.5;
    // A rough sea shows no single cloud, though land still darkens it.
    bool open = hit > 0.5 * SKY_DISTANCE;
    float rough = ramp(0.0, ROUGH_SEA, whitecaps);
    vec4 near = vec4(0.0);
    for (int i = 0; i < TAPS; i++) {
        vec2 tap = within_reflection(uv + vertical * smear * ((float(i) + stagger) / TAPS - 0.5));
#if FINE
        float met = mirrored_distance(tap);
        tap = met < BEFORE * distance ? within_reflection(start) : tap;
        bool clear = met > 0.5 * SKY_DISTANCE || (met < BEFORE * distance && open);
#else
        bool clear = open;
#endif
        near += vec4(textureLod(reflection_map, tap, 0.0).rgb, 1.0) * (clear ? 1.0 - rough : 1.0) / TAPS;
    }

    vec2 outside = abs(uv - within_reflection(uv));
    float trust = ramp(EDGE_FADE, 0.0, max(outside.x, outside.y)) * ramp(0.0, 0.2, end.z);
    float near_trust = mix(mix(1.0, ROUGH_TRUST, square(square(leverage))), GALE_TRUST, gale_surf());
    trust *= mix(1.0, near_trust, rough);
    trust *= PARALLEL == 1 && open ? 0.0 : 1.0; // that picture's sky is of one colour
    float roughness = SKY_BLUR * sqrt(sqrt(variance)) + WHITECAP_BLUR * ramp(0.0, 0.1, whitecaps);
    vec3 sky = environment_light(ray, min(roughness, MOST_BLUR));
    return vec4(sky * (1.0 - trust * near.a) + near.rgb * trust,
                open ? 1.0 : 1.0 - trust * near.a * ramp(SHADOWLESS, 0.0, variance));
}
#endif
