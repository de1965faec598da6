// The four ways to filter a shadow map, for the key light and for a lamp alike. Texels are compared one by
// one with the receiver's own plane, so a wide filter needs no wide bias.

#include "common/math.glsl"

#define FILTER_HARD 0
#define FILTER_PCF 1
#define FILTER_POISSON 2
#define FILTER_PCSS 3

// Lengths are in texels. A greater depth is nearer to the light.
struct Receiver {
    vec2 at;
    float layer;
    float size; // of the map
    float depth;
    vec2 slope;  // of the depth across the map
    float widen; // the penumbra's radius for each unit of depth between blocker and receiver
};

// How much nearer to the light than the receiver each of the four texels round a corner is.
vec4 blocker_gaps(sampler2DArray map, Receiver r, vec2 corner)
{
    vec4 depths = textureGather(map, vec3(corner / r.size, r.layer));
    vec2 away = corner - r.at;
    return depths - (r.depth + (away.x + vec4(-0.5, 0.5, 0.5, -0.5)) * r.slope.x + (away.y + vec4(0.5, 0.5, -0.5, -0.5)) * r.slope.y);
}

// `across` and `down` weigh the left and right, and the upper and lower, of those texels.
float lit_share(sampler2DArray map, Receiver r, vec2 corner, vec2 across, vec2 down)
{
    return dot(step(blocker_gaps(map, r, corner), vec4(0.0)), across.xyyx * down.yyxx);
}

float lit_bilinear(sampler2DArray map, Receiver r, vec2 at)
{
    vec2 corner = round(at);
    vec2 share = at - corner + 0.5;
    return lit_share(map, r, corner, vec2(1.0 - share.x, share.x), vec2(1.0 - share.y, share.y));
}

// A square of 3 x 3 texels that slides smoothly over a grid of 4 x 4.
float lit_square(sampler2DArray map, Receiver r)
{
    vec2 corner = round(r.at);
    vec2 share = r.at - corner + 0.5;
    vec2 left = vec2(1.0 - share.x, 1.0), right = vec2(1.0, share.x);
    vec2 upper = vec2(1.0 - share.y, 1.0), lower = vec2(1.0, share.y);
    return (lit_share(map, r, corner + vec2(-1.0, -1.0), left, upper) + lit_share(map, r, corner + vec2(1.0, -1.0), right, upper) +
            lit_share(map, r, corner + vec2(-1.0, 1.0), left, lower) + lit_share(map, r, corner + vec2(1.0, 1.0), right, lower)) / 9.0;
}

float lit_disc(sampler2DArray map, Receiver r, float radius, vec2 turn)
{
    const int TAPS = 12;
    float sum = 0.0;
    for (int i = 0; i < TAPS; i++)
        sum += lit_bilinear(map, r, r.at + radius * disc_point(i, TAPS, turn));
    return sum / float(TAPS);
}

// Percentage-closer soft shadows (Fernando 2005): the mean gap to what blocks the light sets the disc's radius.
float lit_softly(sampler2DArray map, Receiver r, vec2 turn)
{
    const int TAPS = 8;
    const float WIDEST = 14.0;
    vec2 found = vec2(0.0, 1e-6);
    for (int i = 0; i < TAPS; i++) {
        vec2 away = disc_point(i, TAPS, turn) * WIDEST * float(i) / float(TAPS - 1); // crowded, to find thin poles
        vec4 gaps = blocker_gaps(map, r, round(r.at + away));
        vec4 blocking = step(max(length(away) - 2.0, 1e-4), gaps * r.widen);
        found += vec2(dot(blocking, gaps), dot(blocking, vec4(1.0)));
    }
    return lit_disc(map, r, clamp(found.x / found.y * r.widen, 0.7, WIDEST), turn);
}

// `mode` is a constant, so only one of these is compiled. `noise` turns the discs.
float lit(sampler2DArray map, Receiver r, const int mode, float noise)
{
    if (mode == FILTER_HARD)
        return step(textureLod(map, vec3(r.at / r.size, r.layer), 0.0).r, r.depth + dot(floor(r.at) + 0.5 - r.at, r.slope));
    if (mode == FILTER_PCF)
        return lit_square(map, r);
    if (mode == FILTER_POISSON)
        return lit_disc(map, r, 3.0, turn_by(noise));
    return lit_softly(map, r, turn_by(noise));
}
