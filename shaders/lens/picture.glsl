// What every lens pass starts from: the picture so far.

#include "common/fullscreen.glsl"

layout(binding = 0) uniform sampler2D picture;
PARAMETER(vec2, texel) // the size of one of its pixels

vec3 picture_at(vec2 uv) { return textureLod(picture, uv, 0.0).rgb; }

#if defined(FRAGMENT)
vec4 own_pixel() { return texelFetch(picture, ivec2(gl_FragCoord.xy), 0); }

// Past the picture's edge, the edge's own pixel.
vec4 neighbour(int x, int y)
{
    return texelFetch(picture, clamp(ivec2(gl_FragCoord.xy) + ivec2(x, y), ivec2(0), ivec2(1.0 / texel - 0.5)), 0);
}
#endif
