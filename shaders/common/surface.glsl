// A pixel's material, and how it is packed into the canvas's 128 bits.

#include "common/math.glsl"

#pragma option MATTE 1 spare // the surface is purely diffuse, and gives off no light
#pragma option LAYERED 1 // it may have a clear coat, or another index of refraction

const float USUAL_REFLECTANCE = 0.04; // of a non-metal, seen straight on

struct Surface {
    vec3 albedo;
    vec3 normal;
    vec3 emissive;
    float roughness; // as authors give it; GGX's alpha is its square
    float metallic;
    float occlusion;    // the share of the sky's light that reaches it
    float translucency; // the share of light that comes through from behind
    bool unlit;
    float coat, coat_roughness;
    float reflectance; // where it is no metal
};

Surface plain_surface(vec3 albedo, vec3 normal, float roughness)
{
    return Surface(albedo, normal, vec3(0.0), roughness, 0.0, 1.0, 0.0, false, 0.0, 0.0, USUAL_REFLECTANCE);
}

// Sixteen bits, which are zero for a plain surface.
int pack_layers(Surface s)
{
#if LAYERED
    ivec2 coat = ivec2(saturate(vec2(s.coat, sqrt(s.coat_roughness))) * 15.0 + 0.5);
    return coat.x | coat.y << 4 | int(round((sqrt(s.reflectance) - sqrt(USUAL_REFLECTANCE)) * 255.0)) << 8;
#else
    return 0;
#endif
}

// The coat, its roughness and the reflectance.
vec3 unpack_layers(int bits)
{
#if LAYERED
    vec2 coat = vec2(ivec2(bits, bits >> 4) & 15) / 15.0;
    return vec3(coat.x, square(coat.y), square(sqrt(USUAL_REFLECTANCE) + float(bits >> 8) / 255.0));
#else
    return vec3(0.0, 0.0, USUAL_REFLECTANCE);
#endif
}

// Colours are stored as square roots, which spend their bits where the eye does.
uvec4 pack_surface(Surface s)
{
#if MATTE
    s = Surface(s.albedo, s.normal, vec3(0.0), 1.0, 0.0, s.occlusion, s.translucency, false, 0.0, 0.0, s.reflectance);
#endif
    uvec3 glow = uvec3(ivec3(sqrt(s.emissive / (1.0 + s.emissive)) * 1022.0 + 0.5));
    ivec3 small = ivec3(saturate(vec3(s.roughness, s.metallic, s.translucency)) * vec3(127.0, 31.0, 15.0) + 0.5);
    ivec4 color = ivec4(vec4(sqrt(saturate(s.albedo)), saturate(s.occlusion)) * 255.0 + 0.5);
    ivec2 normal = ivec2(to_octahedron(s.normal) * 32767.0 + 32767.5);
    return uvec4(color.r | color.g << 8 | color.b << 16 | color.a << 24,
                 normal.x | normal.y << 16,
                 uint(small.x | small.y << 7 | small.z << 12 | pack_layers(s) << 16),
                 glow.r | glow.g << 10 | glow.b << 20 | (s.unlit ? 1u << 30 : 0u));
}

Surface unpack_surface(uvec4 stored)
{
    ivec4 bits = ivec4(stored.xyz, MATTE == 1 ? 0u : stored.w);
    vec4 color = vec4(bits.xxxx >> ivec4(0, 8, 16, 24) & 255) / 255.0;
    vec3 small = vec3(bits.zzz >> ivec3(0, 7, 12) & ivec3(127, 31, 15)) / vec3(127.0, 31.0, 15.0);
    vec3 glow = vec3(bits.www >> ivec3(0, 10, 20) & 1023) / 1022.0;
    glow *= glow;
    vec3 normal = from_octahedron(vec2(bits.yy >> ivec2(0, 16) & 65535) / 32767.0 - 1.0);
    vec3 layers = unpack_layers(bits.z >> 16);
    return Surface(color.rgb * color.rgb, normal, glow / (1.001 - glow), small.x, small.y, color.a, small.z,
                   bits.w >= 1 << 30, layers.x, layers.y, layers.z);
}
