// Loose stones on the ground.

#include "common/surface.glsl"

// About 0: slopes in xy, a height in z and a paleness in w. `blur` is log2 of the metres that a pixel covers.
vec4 stones_at(vec2 metres, float size, float blur)
{
    const float SHARPER = 0.6;
    return textureLod(gravel_map, metres / size, blur + log2(GRAVEL_TEXELS / size) - SHARPER) - 0.5;
}

Surface gravelled(Surface s, vec3 position, float blur, float amount)
{
    const float SMALL = 1.13, LARGE = 2.7; // metres across one repeat
    const float STEEPNESS = 2.6, CONTRAST = 2.0, CREVICES = 2.5;
    vec4 small = stones_at(position.xz, SMALL, blur), large = stones_at(position.zx, LARGE, blur).yxzw;
    vec4 stones = amount * mix(small + 0.3 * large, large, ramp(0.03, 0.09, large.z));
    s.normal = normalize(s.normal - STEEPNESS * vec3(stones.x, 0.0, stones.y));
    s.albedo = mix(s.albedo, vec3(luminance(s.albedo)), ramp(0.0, 0.2, stones.z) * 0.7) * (1.0 + CONTRAST * stones.w);
    s.occlusion *= 1.0 + CREVICES * min(stones.z, 0.0);
    return s;
}
