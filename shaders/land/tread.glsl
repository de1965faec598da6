// The prints of many feet, in snow, sand and mud.

#include "common/surface.glsl"

layout(binding = SLOT_TREAD) uniform sampler2D tread_map;

// `amount` is 1 for fresh prints in something soft. `blur` is log2 of the metres that a pixel covers.
Surface trodden(Surface s, vec3 position, vec3 direction, float blur, float amount)
{
    const float DEPTH = 0.13, MOST_LEAN = 0.2;   // metres for a height of 1; and the least sine at which they are seen
    const float STEEPNESS = 3.2;                 // a factor on its slopes
    const vec3 SHADE = vec3(1.15), SNOW_SHADE = vec3(1.35, 1.15, 0.85); // and on the light that a hollow loses
    const mat2 TURN = mat2(0.93, 0.37, -0.37, 0.93);
    amount *= ramp(0.1, 0.3, s.roughness); // a puddle covers them
    float level = blur + log2(TREAD_TEXELS / TREAD_METRES) - 0.4;
    vec2 lean = direction.xz * (amount * DEPTH / max(-direction.y, MOST_LEAN));
    vec3 print = vec3(0.0);
    for (int i = 0; i < 3; i++) { // the eye sees the far wall of a hollow
        vec3 next = textureLod(tread_map, TURN * (position.xz - lean * print.z) / TREAD_METRES, level).rgb - 0.5;
        print = vec3(next.xy, mix(print.z, next.z, 0.7));
    }
    vec2 slope = amount * STEEPNESS * print.xy * TURN;
    s.normal = normalize(s.normal - vec3(slope.x, 0.0, slope.y));
    s.albedo *= 1.0 + amount * min(print.z, 0.1) * mix(SHADE, SNOW_SHADE, ramp(0.6, 0.8, s.albedo.b));
    return s;
}
