// Loose stones on the ground.

#include "common/pebbles.glsl"
#include "common/surface.glsl"

Surface gravelled(Surface s, vec3 position, float blur, float amount)
{
    const float SMALL = 0.61, LARGE = 1.5; // metres across one repeat
    const float STEEPNESS = 1.8, CONTRAST = 1.6, CREVICES = 1.8;
    vec4 small = pebbles_at(position.xz, SMALL, blur), large = pebbles_at(position.zx, LARGE, blur).yxzw;
    vec4 stones = amount * mix(small + 0.3 * large, large, ramp(0.03, 0.09, large.z));
    s.normal = normalize(s.normal - STEEPNESS * vec3(stones.x, 0.0, stones.y));
    s.albedo = mix(s.albedo, vec3(luminance(s.albedo)), ramp(0.0, 0.2, stones.z) * 0.7) * (1.0 + CONTRAST * stones.w);
    s.occlusion *= 1.0 + CREVICES * min(stones.z, 0.0);
    return s;
}
