// Strews things over the squares of server/render/life/squares.h.

#include "land/grid.glsl"

#if defined(VERTEX)
layout(location = 0) in vec2 square_corner;

ivec2 square_id() { return ivec2(round(square_corner / float(SQUARE_SIZE))); }

// On the ground, by the R2 sequence: however few of the first are drawn, they are spread evenly.
vec3 strewn(int index, vec2 shift)
{
    const vec2 R2_STEP = vec2(0.7548777, 0.5698403); // 1 / the plastic number, and its square
    vec2 within = fract(unpackUnorm2x16(hash(square_id())) + float(index) * R2_STEP + shift);
    vec2 place = square_corner + within * float(SQUARE_SIZE);
    return vec3(place.x, land_height(place), place.y);
}
#endif
