// The land's grid, whose cells grow outward from its site. See server/content/land/grid.h.

#include "common/frame.glsl"

#pragma option LAND 1 // the terrain is shaped, not flat

layout(binding = SLOT_LAND_HEIGHTS) uniform sampler2D land_height_map;
layout(binding = SLOT_LAND_MAP) uniform sampler2D land_surface_map;

const float LAND_CELLS = 1024.0; // along a side

vec2 land_uv(vec2 position)
{
    position -= u_land_center;
    vec2 x = abs(position) * u_land_warp.x;
#if defined(VERTEX)
    // The quick one strays by enough to change a tuft at the edge of a path.
    vec2 inverse_sinh = log(x + sqrt(x * x + 1.0));
#else
    vec2 inverse_sinh = quick_log2(vec3(x + sqrt(x * x + 1.0), 1.0)).xy * log(2.0);
#endif
    return mix(inverse_sinh, -inverse_sinh, lessThan(position, vec2(0.0))) * u_land_warp.y + 0.5;
}

vec2 land_position(vec2 uv) { return u_land_center + sinh((uv - 0.5) / u_land_warp.y) / u_land_warp.x; }

float land_height(vec2 position)
{
#if LAND
    return textureLod(land_height_map, (land_uv(position) * LAND_CELLS + 0.5) / (LAND_CELLS + 1.0), 0.0).r;
#else
    return 0.0;
#endif
}

struct Ground {
    vec3 normal;
    float hollow; // -1 on a ridge to 1 in a gully
    float worn;   // 1 on a path
    float wooded; // 1 in thick woods, if its height and slope allow
};

Ground ground_at(vec2 position)
{
    vec4 texel = textureLod(land_surface_map, land_uv(position), 0.0);
    vec4 signed_texel = texel * 2.0 - 1.0;
    float up = sqrt(max(1.0 - dot(signed_texel.xy, signed_texel.xy), 0.003));
    return Ground(vec3(signed_texel.x, up, signed_texel.y), signed_texel.z, ramp(0.01, 1.0, signed_texel.w),
                  ramp(-0.01, -1.0, signed_texel.w));
}
