// What is seen through the surface.

#include "water/columns.glsl"
#include "water/medium.glsl"

layout(binding = 0) uniform sampler2D beyond_map;
PARAMETER(vec2, longest_shift) // a tile has no more than its margin to look into

// The lit scene `shift` away in the picture; or at the pixel itself, if what is there is on this side of the water.
vec4 refracted(vec2 uv, vec2 shift, bool diving)
{
    vec2 wanted = clamp(uv + clamp(shift, -longest_shift, longest_shift), 0.0, 0.9999);
    vec2 moved = (floor(wanted / u_pixel_size) + 0.5) * u_pixel_size;
    float crossed = crossing_at(moved).distance;
    bool valid = crossed > 0.0 && crossed < distance_at(moved) && port_depth(moved) > 0.0 == diving;
    return textureLod(beyond_map, valid ? moved : uv, 0.0);
}
