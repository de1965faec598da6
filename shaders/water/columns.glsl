// The crossings may be kept in fewer columns than the picture has, each standing for up to two of its pixels.

#include "common/canvas.glsl"

PARAMETER(float, column_width) // in the picture's pixels

#if defined(FRAGMENT)
// Of the pixels that this fragment stands for, the one that sees farthest: its place in xy, and its depth in z.
vec3 farthest_pixel()
{
    vec2 ends = ceil((floor(gl_FragCoord.x) + vec2(0.0, 1.0)) * column_width - 0.5) + vec2(0.5, -0.5);
    vec3 places = vec3(ends, gl_FragCoord.y) * u_pixel_size.xxy;
    float first = textureLod(depth_map, places.xz, 0.0).r;
    float last = textureLod(depth_map, places.yz, 0.0).r;
    return first <= last ? vec3(places.xz, first) : vec3(places.yz, last);
}
#endif
