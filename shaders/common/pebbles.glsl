// The picture of server/render/grain/gravel.h, which serves for any blobs of all sizes.

#include "common/frame.glsl"

// About 0: slopes in xy, a height in z and a chance for each blob in w. One repeat is `size` metres across, and `blur`
// is log2 of the metres that a pixel covers.
vec4 pebbles_at(vec2 metres, float size, float blur)
{
    const float SHARPER = 0.5;
    return textureLod(gravel_map, metres / size, blur + log2(GRAVEL_TEXELS / size) - SHARPER) - 0.5;
}
