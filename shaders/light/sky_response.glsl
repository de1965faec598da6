// How a surface answers the sky's light.

#include "light/ambient.glsl"
#include "light/brdf.glsl"
#include "light/mirrored.glsl"

layout(binding = SLOT_BRDF) uniform sampler2D brdf_table;

// The scale and the bias on a surface's reflectance under even light.
vec2 split_sum(float n_v, float roughness)
{
#if FINE
    return textureLod(brdf_table, vec2(n_v, roughness), 0.0).rg;
#else
    // A fit of the table, after Karis 2014.
    vec4 r = roughness * vec4(-1.0, -0.0275, -0.572, 0.022) + vec4(1.0, 0.0425, 1.04, -0.04);
    float grazing = min(r.x * r.x, pow5(1.0 - n_v)) * r.x + r.y;
    return max(vec2(-1.04, 1.04) * grazing + r.zw, 0.0);
#endif
}

// What is mirrored is taken from what is diffused, so no surface gives back more than it gets.
vec3 respond_to_sky(Surface s, vec3 offset, vec3 to_eye)
{
    const float LOBE_LEAN = 0.7; // how far the roughest surface's lobe leans toward its normal
    vec3 ambient = ambient_light(s.normal);
#if PHONG || MATTE
    return s.albedo * ambient * s.occlusion;
#else
    vec2 table = split_sum(abs(dot(s.normal, to_eye)), s.roughness);
    vec3 reflectance = reflectance_of(s);
    vec3 mirrored = (reflectance * table.x + table.y) * sheen_of(s);
    // Light that bounces between a rough surface's facets, after Fdez-Agüera 2019.
    float missed = 1.0 - table.x - table.y;
    vec3 bounced = mirrored * missed * reflectance / (1.0 - missed * reflectance);
    vec3 diffused = s.albedo * (1.0 - s.metallic) * (1.0 - mirrored - bounced);
    vec3 lobe = mix(reflect(-to_eye, s.normal), s.normal, LOBE_LEAN * square(s.roughness) * s.roughness);
    vec3 light = ambient * (diffused + bounced) +
                 mirrored_scene(environment_light(lobe, s.roughness), offset, lobe, s.normal, s.roughness) * mirrored;
#if LAYERED
    vec3 ray = reflect(-to_eye, s.normal);
    vec3 in_coat = mirrored_scene(environment_light(ray, s.coat_roughness), offset, ray, s.normal,
                                  s.coat > 0.0 ? s.coat_roughness : 1.0);
    light = mix(light, in_coat, coat_share(s, to_eye));
#endif
    return light * s.occlusion;
#endif
}
