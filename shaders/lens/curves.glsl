// From exposed light to sRGB. server/darkroom/tone.h has the same curves.

#include "common/frame.glsl"

#pragma option CURVE 2 // AgX, PBR Neutral, none

PARAMETER(float, exposure)

// AgX (Sobotka): primaries are drawn inward, so that bright colours bleach as on film, and an S-curve runs over
// their logarithm. This curve is steeper than the base one, as its "punchy" look is. The result is sRGB.
vec3 agx(vec3 color)
{
    const mat3 INSET = mat3(0.8425, 0.0423, 0.0424, 0.0784, 0.8785, 0.0784, 0.0792, 0.0792, 0.8791);
    const mat3 OUTSET = mat3(1.1969, -0.0529, -0.0530, -0.0980, 1.1519, -0.0980, -0.0990, -0.0990, 1.1511);
    vec3 stops = quick_log2(max(INSET * color, 1e-5) / AGX_GREY);
    vec3 rise = stops * (AGX_SLOPE + AGX_BEND * clamp(stops, -AGX_BENT, AGX_BENT));
    vec3 room = mix(vec3(AGX_SHOULDER - AGX_GREY_SHOWN), vec3(AGX_GREY_SHOWN + AGX_TOE), lessThan(rise, vec3(0.0)));
    vec3 shown = OUTSET * (AGX_GREY_SHOWN + rise * inversesqrt(1.0 + rise * rise / (room * room)));
    shown.g -= AGX_UNGREEN * max(min(shown.b - shown.g, shown.g - shown.r), 0.0);
    return shown;
}

// Khronos PBR Neutral, which leaves base colours as authored up to 0.8 and compresses only above that.
vec3 neutral(vec3 color)
{
    const float START = 0.76, DESATURATION = 0.15; // these and the toe below are the standard's own
    float least = min(color.r, min(color.g, color.b));
    color -= least < 0.08 ? least - 6.25 * least * least : 0.04;
    float peak = max(largest(color), START);
    float shown = 1.0 - square(1.0 - START) / (peak + 1.0 - 2.0 * START);
    return mix(vec3(shown), color * shown / peak, 1.0 / (DESATURATION * (peak - shown) + 1.0));
}

vec3 toned(vec3 light)
{
#if CURVE == 0
    return agx(light * exposure);
#elif CURVE == 1
    return linear_to_srgb(neutral(light * exposure));
#else
    return linear_to_srgb(light);
#endif
}
