// In a gale the sea breaks over rock, and runs back down it in white threads.

#include "common/frame.glsl"
#include "common/surface.glsl"

#pragma option RUNOFF 1 late spare

// `exposure` is 1 on rock that stands in the sea. `blur` is log2 of the metres that a pixel covers.
Surface streaming(Surface s, vec3 position, float blur, float prominence, float exposure)
{
#if RUNOFF
    const vec3 FOAM = vec3(0.85, 0.87, 0.88);
    const float HIGHEST = 8.0, LOWEST = 2.2, FALL_HERTZ = 0.2; // the first two in metres
    const vec2 THREADS_SIZE = vec2(3.1, 13.0);                 // metres across one repeat of the noise
    const float SWELLS_SIZE = 67.0;
    float height = position.y - u_water_level;
    float gale = exposure * u_surf * ramp(-2.0, -0.5, height);
    float swell = textureLod(noise_map, position.xz / SWELLS_SIZE + cycle(0.1 * FALL_HERTZ), 1.0).a;
    vec2 wall = vec2(position.x + position.z + prominence, position.y) / THREADS_SIZE + vec2(0.0, cycle(FALL_HERTZ));
    float threads = textureLod(noise_map, wall, blur + log2(NOISE_TEXELS / THREADS_SIZE.y)).b;
    float soaked = square(ramp(mix(LOWEST, HIGHEST, ramp(0.35, 0.7, swell)), -0.5, height));
    float foam = 0.6 * gale * ramp(0.7, 1.4, threads - 0.7 * prominence + 0.9 * soaked) * min(8.0 * soaked, 1.0);
    s.albedo = mix(s.albedo, FOAM, foam);
    s.normal = normalize(s.normal + vec3(0.0, 1.5 * foam, 0.0)); // light gets into it from above
    s.occlusion = mix(s.occlusion, 1.0, foam);
#endif
    return s;
}
