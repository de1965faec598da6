// What stands over a point near the camera.

#include "common/frame.glsl"

#pragma option OVERHEAD 1
#pragma option WALKER 1 late

BLOCK(overhead_block, BLOCK_OVERHEAD, OVERHEAD_CONSTANTS)

// The highest model's height, how hemmed in the ground is, the ground's height, and how overshadowed it is.
layout(binding = SLOT_OVERHEAD) uniform sampler2D overhead_map;

struct Shelter {
    float open;      // 1 where snow and rain reach, 0 under a roof
    float occlusion; // the share of the sky's light that is left
    float headroom;  // metres up to the top of what stands here; negative above it
};

Shelter shelter_at(vec3 position)
{
    const float FADE_FROM = 0.44;                         // from the map's centre, as a share of its width
    const float HEMMED_HEIGHT = 2.2;                      // metres above the ground at which a wall no longer darkens
    const float DARKEST = 0.8;                            // the share of the sky's light that walls can take
    const float OPEN_WITHIN = 0.35, SHELTERED_FROM = 0.9; // metres of headroom

#if OVERHEAD && !defined(NO_SHELTER)
    vec2 at = (position.xz - u_overhead_center) * u_overhead_scale;
    vec4 texel = textureLod(overhead_map, vec2(at.x, -at.y) + 0.5, 0.0);
    float within = ramp(0.5, FADE_FROM, largest(abs(at)));
    float hemmed = texel.g * square(ramp(HEMMED_HEIGHT, 0.0, position.y - texel.b));
#if FINE
    const float OVERSHADOWED_HEIGHT = 3.0, OPACITY = 0.85; // metres; and of what stands round about
    hemmed = mix(hemmed, 1.0, OPACITY * texel.a * ramp(OVERSHADOWED_HEIGHT, 0.5, position.y - texel.b));
#endif
    float headroom = within > 0.0 ? texel.r - position.y : -1.0;
    // A surface needs a margin, or a sloping roof would shelter itself.
    return Shelter(1.0 - within * ramp(OPEN_WITHIN, SHELTERED_FROM, headroom),
                   1.0 - within * DARKEST * hemmed, headroom);
#else
    return Shelter(1.0, 1.0, -1.0);
#endif
}

// Something lies on the ground there, which nothing should stick through.
bool is_floored(Shelter shelter) { return shelter.headroom > -0.05 && shelter.headroom < 1.0; }

// The share of the sky that the walker leaves to the ground round its feet. The map holds only what stands still.
float past_walker(vec3 position)
{
    const float DARKEST = 0.75, REACH = 0.75, FLATNESS = 3.0; // under it; metres; and how much less that is upward
#if WALKER
    vec3 apart = (position - u_walker) * vec3(1.0, FLATNESS, 1.0) / REACH;
    return 1.0 - DARKEST * square(saturate(1.0 - dot(apart, apart)));
#else
    return 1.0;
#endif
}
