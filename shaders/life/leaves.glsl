// A crown is lit as one rounded mass, but its leaves lie every way, and those that are turned right mirror the sky.

#include "common/pebbles.glsl"
#include "common/surface.glsl"

// `place` is metres in a space that sways with the crown, and `blur` is log2 of those that a pixel covers.
Surface leafy(Surface s, vec3 place, float blur)
{
    const float SMALLEST = -5.6; // log2 of the metres across a leaf
    const float ACROSS = 80.0;   // leaves in one repeat of the picture
    const float TILT = 2.6, SHADE = 0.7, WAXY = 0.29;
    const mat3x2 ASKEW = mat3x2(1.2, 0.3, 1.3, 0.1, -0.2, 0.8);
    float level = max(floor(blur + 0.5), SMALLEST);
    vec4 leaf = pebbles_at(ASKEW * place, ACROSS * exp2(level), level - 1.0);
    s.normal = normalize(s.normal + TILT * vec3(leaf.x, 0.5 * leaf.w, leaf.y));
    s.albedo *= 1.0 + SHADE * leaf.w;
    s.roughness = mix(s.roughness, WAXY, ramp(-0.14, 0.12, leaf.w) * step(s.albedo.r, s.albedo.g)); // while it is green
    return s;
}
