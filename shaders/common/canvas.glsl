// Reads what the present eye has drawn so far.

#include "common/frame.glsl"
#include "common/surface.glsl"

layout(binding = SLOT_SURFACES) uniform usampler2D surface_map;
layout(binding = SLOT_DEPTH) uniform sampler2D depth_map;

// Both textures are unfiltered, and a lookup by uv is cheaper on llvmpipe than texelFetch, which checks bounds.
Surface surface_at(vec2 uv) { return unpack_surface(textureLod(surface_map, uv, 0.0)); }
Surface surface_at(ivec2 pixel) { return unpack_surface(texelFetch(surface_map, pixel, 0)); }

// Metres along the view axis.
float distance_at(ivec2 pixel) { return distance_of(texelFetch(depth_map, pixel, 0).r); }
float distance_at(vec2 uv) { return distance_of(textureLod(depth_map, uv, 0.0).r); }

// Where a point is in the picture.
vec2 picture_uv(vec3 offset)
{
    vec3 flat_ray = offset / (PARALLEL == 1 ? 1.0 : max(dot(offset, u_axis), 1e-3)) - u_forward;
    return 0.5 + 0.5 * vec2(dot(flat_ray, u_right) / dot(u_right, u_right),
                            dot(flat_ray, u_down) / dot(u_down, u_down));
}
