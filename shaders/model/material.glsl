// A model's material at a pixel. The counterpart of server/render/model/material.c.

#include "common/surface.glsl"
#include "model/vertex.glsl"

layout(binding = 0) uniform sampler2D base_map;
layout(binding = 1) uniform sampler2D normal_map;
layout(binding = 2) uniform sampler2D metal_rough_map;
layout(binding = 3) uniform sampler2D occlusion_map;
layout(binding = 4) uniform sampler2D emissive_map;
layout(binding = 5) uniform sampler2D layers_map;

PARAMETER(vec2, cutoff) // and how much chance adds to it
PARAMETER(float, normal_scale)
PARAMETER(float, occlusion_strength)
PARAMETER(float, translucency)

#if defined(FRAGMENT)
vec4 base_color()
{
#if BASE_MAP
    vec4 texel = texture(base_map, v_base_uv);
    return v_color * vec4(srgb_to_linear(texel.rgb), texel.a);
#else
    return v_color;
#endif
}

// Call it after every lookup that needs its neighbours' derivatives.
void test_alpha(float alpha)
{
#if MASKED
    if (alpha < cutoff.x + (FINE == 1 ? cutoff.y * picture_noise(gl_FragCoord.xy, u_noise_shift) : 0.0))
        discard;
#endif
#if POINTS
    const float ROUND_FROM = 4.0; // pixels; a smaller point would lose most of them
    if (v_point_pixels > ROUND_FROM && length(gl_PointCoord - 0.5) > 0.5)
        discard;
#endif
}

// Foliage keeps its normals on both sides, since they describe the crown and not the card.
float side() { return gl_FrontFacing || POINTS == 1 || translucency > 0.0 ? 1.0 : -1.0; }

vec3 shape_normal() { return normalize(v_normal + 1e-9) * side(); }

vec3 mapped_normal()
{
#if NORMAL_MAP
    vec3 bump = (texture(normal_map, v_normal_uv).xyz * 2.0 - 1.0) * vec3(normal_scale, normal_scale, 1.0);
    vec3 upward = cross(v_normal, v_tangent.xyz) * v_tangent.w;
    return normalize(mat3(v_tangent.xyz, upward, v_normal) * bump + 1e-9) * side();
#else
    return shape_normal();
#endif
}

// Factors on the transmission, the thickness and the clear coat.
vec3 layer_factors()
{
#if LAYERS_MAP
    return texture(layers_map, v_layers_uv).rgb;
#else
    return vec3(1.0);
#endif
}

Surface material_surface(vec3 albedo)
{
    Surface s = Surface(albedo, mapped_normal(), v_emissive.rgb, v_factors.y, v_factors.x, 1.0, translucency,
                        v_emissive.w > 0.5, 0.0, 0.0, USUAL_REFLECTANCE);
#if LAYERED
    s.coat = v_coat.x * layer_factors().b;
    s.coat_roughness = v_coat.y;
    s.reflectance = square((v_glass.y - 1.0) / (v_glass.y + 1.0));
#endif
#if METAL_ROUGH_MAP
    vec3 packed_texel = texture(metal_rough_map, v_metal_rough_uv).rgb;
    s.roughness *= packed_texel.g;
    s.metallic *= packed_texel.b;
#endif
#if OCCLUSION_MAP == OCCLUSION_WITH_METAL
    s.occlusion = mix(1.0, packed_texel.r, occlusion_strength);
#elif OCCLUSION_MAP
    s.occlusion = mix(1.0, texture(occlusion_map, v_occlusion_uv).r, occlusion_strength);
#endif
#if EMISSIVE_MAP
    s.emissive *= srgb_to_linear(texture(emissive_map, v_emissive_uv).rgb);
#endif
    return s;
}
#endif
