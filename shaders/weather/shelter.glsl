// What stands over a point near the camera.

#include "common/frame.glsl"

#pragma option OVERHEAD 1

BLOCK(overhead_block, BLOCK_OVERHEAD, OVERHEAD_CONSTANTS)

// The highest model's height, how hemmed in the ground is, and the ground's height.
layout(binding = SLOT_OVERHEAD) uniform sampler2D overhead_map;

struct Shelter {
    float open;      // 1 where snow and rain reach, 0 under a roof
    float occlusion; // the share of the sky's light that is left
    float headroom;  // metres up to the top of what stands here; negative above it
};

Shelter shelter_at(vec3 position)
{
#if OVERHEAD && !defined(NO_SHELTER)
    vec2 at = (position.xz - u_overhead_center) * u_overhead_scale;
    vec3 texel = textureLod(overhead_map, vec2(at.x, -at.y) + 0.5, 0.0).rgb;
    float within = ramp(0.5, 0.44, largest(abs(at)));
    float hemmed = texel.g * square(ramp(2.2, 0.0, position.y - texel.b));
    float headroom = within > 0.0 ? texel.r - position.y : -1.0;
    // A surface needs a margin, or a sloping roof would shelter itself.
    return Shelter(1.0 - within * ramp(0.35, 0.9, headroom), 1.0 - within * 0.8 * hemmed, headroom);
#else
    return Shelter(1.0, 1.0, -1.0);
#endif
}
