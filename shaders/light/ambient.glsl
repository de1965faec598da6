// The sky's light on a surface.

#include "common/frame.glsl"
#include "light/brdf.glsl"

#if defined(READ_AMBIENT_DIRECTLY)
DIRECT_BLOCK(ambient_block, BLOCK_AMBIENT, AMBIENT_CONSTANTS)
#else
BLOCK(ambient_block, BLOCK_AMBIENT, AMBIENT_CONSTANTS)
#endif

layout(binding = SLOT_ENVIRONMENT) uniform sampler3D environment_map;
layout(binding = SLOT_BRDF) uniform sampler2D brdf_table;

// What a white, matt surface with this normal gives off.
vec3 ambient_light(vec3 n)
{
    return max(u_ambient_1 + n.x * (u_ambient_x + n.y * u_ambient_xy + n.z * u_ambient_xz) +
                   n.y * (u_ambient_y + n.z * u_ambient_yz) + n.z * u_ambient_z +
                   (3.0 * n.y * n.y - 1.0) * u_ambient_yy + (n.x * n.x - n.z * n.z) * u_ambient_xx_zz,
               0.0);
}

vec3 environment_light(vec3 direction, float roughness)
{
    float slice = (roughness * float(ENVIRONMENT_SLICES - 1) + 0.5) / float(ENVIRONMENT_SLICES);
    return textureLod(environment_map, vec3(to_octahedron(direction) * 0.5 + 0.5, slice), 0.0).rgb;
}

// What is mirrored is taken from what is diffused, so no surface gives back more than it gets.
vec3 respond_to_sky(Surface s, vec3 to_eye)
{
    vec3 ambient = ambient_light(s.normal);
#if PHONG
    return s.albedo * ambient * s.occlusion;
#else
    vec2 table = textureLod(brdf_table, vec2(abs(dot(s.normal, to_eye)), s.roughness), 0.0).rg;
    vec3 reflectance = reflectance_of(s);
    vec3 mirrored = (reflectance * table.x + table.y) * sheen_of(s);
    // Light that bounces between a rough surface's facets, after Fdez-Agüera 2019.
    float missed = 1.0 - table.x - table.y;
    vec3 bounced = mirrored * missed * reflectance / (1.0 - missed * reflectance);
    vec3 diffused = s.albedo * (1.0 - s.metallic) * (1.0 - mirrored - bounced);
    vec3 lobe = mix(reflect(-to_eye, s.normal), s.normal, 0.7 * square(s.roughness) * s.roughness);
    return (ambient * (diffused + bounced) + environment_light(lobe, s.roughness) * mirrored) * s.occlusion;
#endif
}
