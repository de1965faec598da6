// What is seen through the surface.

#include "water/medium.glsl"

layout(binding = 0) uniform sampler2D beyond_map;

// The lit scene `shift` away in the picture; or at the pixel itself, if what is there is on this side of the water.
vec4 refracted(vec2 uv, vec2 shift, bool diving)
{
    vec2 moved = clamp(uv + shift, 0.5 * u_pixel_size, 1.0 - 0.5 * u_pixel_size);
    vec2 pixel = moved / u_pixel_size;
    bool valid = crossing_at(pixel).distance > 0.0 && port_depth(pixel) > 0.0 == diving;
    return texelFetch(beyond_map, ivec2(valid ? pixel : uv / u_pixel_size), 0);
}

// Where a ray from the eye falls in the picture.
vec2 picture_uv(vec3 ray)
{
    vec3 flat_ray = ray / max(dot(ray, u_forward), 1e-3) - u_forward;
    return 0.5 + 0.5 * vec2(dot(flat_ray, u_right) / dot(u_right, u_right), dot(flat_ray, u_down) / dot(u_down, u_down));
}
