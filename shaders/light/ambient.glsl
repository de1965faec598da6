// The sky's light from each direction.

#include "common/frame.glsl"
#include "common/surface.glsl"

#if defined(READ_AMBIENT_DIRECTLY)
DIRECT_BLOCK(ambient_block, BLOCK_AMBIENT, AMBIENT_CONSTANTS)
#else
BLOCK(ambient_block, BLOCK_AMBIENT, AMBIENT_CONSTANTS)
#endif

layout(binding = SLOT_ENVIRONMENT) uniform sampler2DArray environment_map;

// What a white, matt surface with this normal gives off.
vec3 ambient_light(vec3 n)
{
    vec3 light = u_ambient_1 + n.x * u_ambient_x + n.y * u_ambient_y + n.z * u_ambient_z +
                 (3.0 * n.y * n.y - 1.0) * u_ambient_yy;
#if !MATTE
    light += n.x * (n.y * u_ambient_xy + n.z * u_ambient_xz) + n.y * n.z * u_ambient_yz +
             (n.x * n.x - n.z * n.z) * u_ambient_xx_zz;
#endif
    return max(light, 0.0);
}

vec3 environment_light(vec3 direction, float roughness)
{
    vec2 uv = octahedron_uv(direction);
    float slice = roughness * float(ENVIRONMENT_SLICES - 1);
#if FINE
    vec3 sharper = textureLod(environment_map, vec3(uv, floor(slice)), 0.0).rgb;
    return mix(sharper, textureLod(environment_map, vec3(uv, ceil(slice)), 0.0).rgb, fract(slice));
#else
    return textureLod(environment_map, vec3(uv, slice), 0.0).rgb;
#endif
}
