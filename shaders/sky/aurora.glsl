// The aurora: upright curtains whose distance from the eye wanders with the bearing and the clock.

#include "common/frame.glsl"

// `bearing` is in turns from the pole's side, and `slope` is the ray's rise for each metre that it goes.
vec3 curtain(float bearing, float slope, float distance, float seed)
{
    const float BASE = 100.0, HEM = 13.0, FADE = 30.0; // kilometres: its lowest edge, that edge's width, and its decay
    const float FOLDS = 1.1, RIPPLES = 0.16;          // shares of its distance
    const float VEIL = 0.06;                          // the glow that has no rays
    const vec3 GREEN = vec3(0.14, 1.0, 0.27), CRIMSON = vec3(0.5, 0.06, 0.34), PINK = vec3(0.9, 0.25, 0.55);

    // One repeat of the noise goes round the horizon, so that it has no seam.
    vec4 fold = textureLod(noise_map, vec2(bearing + cycle(0.002), seed + cycle(0.004)), 0.0);
    vec4 rays = textureLod(noise_map, vec2(7.0 * bearing + 0.6 * fold.a - cycle(0.012), seed + cycle(0.02)), 0.0);
#if FINE
    vec2 threads = vec2(23.0 * bearing + 2.0 * fold.a + cycle(0.03), seed + 0.01 * slope + cycle(0.05));
    rays += vec4(0.0, 0.0, 0.3, 0.15) * (textureLod(noise_map, threads, 0.0) - 0.5);
#endif
    float arc = 1.0 / (0.3 + 0.7 * square(0.5 + 0.5 * cos(TAU * (bearing + 0.2 * seed - 0.1)))); // it runs east and west
    float away = distance * arc * exp2(2.0 * FOLDS * (fold.a - 0.5) + RIPPLES * (rays.a - 0.5));
    float above = away * slope - BASE;
    float tall = FADE * (0.35 + 1.6 * rays.b * rays.b + fold.b * 0.5);
    float hem = ease(-HEM, HEM, above), rise = max(above, 0.0);
    vec3 color = GREEN * exp(-rise / tall) + CRIMSON * 0.2 * ramp(20.0, 130.0, rise) * exp(-rise / (2.4 * tall));
    color += PINK * 0.5 * (1.0 - hem);
    color *= hem * (0.6 + 1.3 * (rays.b - 0.3) * ease(0.35, 0.6, fold.a)) * mix(0.2, 1.3, ease(0.25, 0.68, fold.b));
    return (color + GREEN * VEIL / (1.0 + square((above - HEM) / FADE))) * ramp(3.3, 1.6, arc);
}

vec3 aurora_light(vec3 direction)
{
    const float BRIGHTEST = 0.8;                       // times white
    const vec3 DISTANCES = vec3(290.0, 190.0, 95.0);   // kilometres: a brighter display comes nearer
    const vec3 GLOW = vec3(0.004, 0.045, 0.008);        // of the whole sky
    const float CONVERGENCE = 0.07;                    // turns: the rays follow the Earth's field, which leans
    float strength = abs(u_aurora), level = length(direction.xz) + 1e-4;
    float bearing = atan(direction.x, -direction.z * sign(u_aurora) + 1e-9) / TAU, slope = direction.y / level;
    bearing += CONVERGENCE * direction.x * sign(u_aurora) * min(slope, 1.0);
    vec3 light = curtain(bearing, slope, DISTANCES.x, 0.13) +
                 ramp(0.15, 0.5, strength) * curtain(bearing, slope, DISTANCES.y, 0.47) +
                 ramp(0.5, 0.9, strength) * curtain(bearing, slope, DISTANCES.z, 0.81);
    return (light * ramp(0.05, 0.4, level) + GLOW) * BRIGHTEST * strength * ease(0.0, 0.12, direction.y);
}
