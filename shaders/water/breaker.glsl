// One of server/render/water/breakers.h, and where its foam is on their map.

#include "common/frame.glsl"

#if defined(VERTEX) && defined(BREAKERS)
layout(location = 0) in vec4 site;  // relative to the eye; w is the metres that its highest bursts rise, or 0 at sea
layout(location = 1) in vec4 burst; // the present one's height, its age from 0 to 1, its period, and the site's seed
#endif

// The map moves with the eye in whole texels, so that the foam does not shimmer.
vec2 churn_uv(vec2 offset)
{
    const float TEXEL = 2.0; // metres
    return (u_eye.xz / TEXEL - floor(u_focus.xz / TEXEL) + offset / TEXEL) / float(CHURN_TEXELS) + 0.5;
}
