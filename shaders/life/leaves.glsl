// A crown is lit as one rounded mass, but its leaves lie every way, and those that are turned right mirror the sky.

#include "common/pebbles.glsl"
#include "common/surface.glsl"

// `place` is metres in a space that sways with the crown, and `blur` is log2 of those that a pixel covers.
Surface leafy(Surface s, vec3 place, float blur)
{
    const float SMALLEST = -5.6; // log2 of the metres across a leaf
    const float ACROSS = 80.0;   // leaves in one repeat of the picture
    const float TILT = 2.6, SHADE = 0.7, WAXY = 0.29, MERGED = 0.6; // the last where many share a pixel
    const mat3x2 ASKEW = mat3x2(1.2, 0.3, 1.3, 0.1, -0.2, 0.8);
    float level = max(floor(blur + 0.5), SMALLEST);
    vec4 leaf = pebbles_at(ASKEW * place, ACROSS * exp2(level), level - 1.0);
    s.normal = normalize(s.normal + TILT * vec3(leaf.x, 0.5 * leaf.w, leaf.y));
    s.albedo *= 1.0 + SHADE * leaf.w;
    s.roughness = mix(s.roughness, mix(WAXY, MERGED, ramp(-5.0, -3.0, blur)),
                      ramp(-0.14, 0.12, leaf.w) * step(s.albedo.r, s.albedo.g)); // while it is green
    return s;
}

// A frond is a comb of stiff, glossy leaflets, which catch the sun together. It is lit on the side that is seen.
Surface combed(Surface s, vec2 uv, vec3 to_eye)
{
    const float LEAFLETS = 46.0, SLANT = 0.33; // on each side; and a tangent
    const float TILT = 0.55, GLOSSY = 0.34, DRY = 0.75, THIN = 0.65;
    const vec3 AGAINST_THE_LIGHT = vec3(1.15, 1.05, 0.6); // a tint
    vec4 chance = unpackUnorm4x8(hash(ivec2(LEAFLETS * (uv.y + SLANT * abs(uv.x - 0.5)), uv.x > 0.5))) - 0.5;
    bool beneath = dot(s.normal, to_eye) < 0.0, green = s.albedo.g > 0.9 * s.albedo.r;
    s.normal = normalize((beneath ? -s.normal : s.normal) + TILT * chance.xyz + vec3(0.0, 0.25, 0.0));
    s.albedo *= beneath && green ? AGAINST_THE_LIGHT : vec3(1.0);
    s.roughness = green ? GLOSSY : DRY;
    s.translucency = green ? THIN : s.translucency;
    return s;
}
