// The tracks that wheels leave along a wide path.

#include "common/frame.glsl"

#pragma option ASPHALT 1

#if FINE
uniform vec4 lanes[RUTTED_LANES]; // where each starts, and the way to its end
uniform float lane_radii[RUTTED_LANES];
uniform float lane_count;
#endif

struct Ruts {
    float depth;  // 1 in the bottom of one
    vec2 slope;
    float crown;  // 1 on the strip between them
    float scores; // about 0: the lines that single wheels have drawn
    float driven; // 1 where any wheel runs
    float beside; // 1 on the lane and its verges
    float homely; // 1 within a stroll of it
    vec2 place;   // metres along it, and aside from its middle
    float inset;  // metres within the edge of its asphalt, and negative where there is none
};

// `blur` is log2 of the metres that a pixel covers.
Ruts ruts_at(vec2 place, float blur)
{
#if FINE
    const float HALF_GAUGE = 0.74, HALF_WIDTH = 0.3, WANDER = 0.5, VERGE = 3.5, STROLL = 75.0; // metres
    const float STEEPEST = 0.3, SCORED_WITHIN = 1.7;                // a slope; and metres from the middle
    const vec2 SCORES_SIZE = vec2(47.0, 1.7);                       // metres across one repeat: along, and across
    vec2 apart = vec2(1e3), heading = vec2(1.0, 0.0);
    float inset = -1e3;
    for (int i = 0; i < int(lane_count); i++) {
        vec2 run = lanes[i].zw + 1e-4, offset = place - lanes[i].xy;
        offset -= run * saturate(dot(offset, run) / dot(run, run));
        heading = dot(offset, offset) < dot(apart, apart) ? normalize(run) : heading;
        apart = dot(offset, offset) < dot(apart, apart) ? offset : apart;
#if ASPHALT
        const float SHOULDER = 0.55; // metres beyond the path's radius
        inset = max(inset, lane_radii[i] + SHOULDER - length(offset));
#endif
    }
    vec2 right = vec2(-heading.y, heading.x);
    float side = dot(apart, right) < 0.0 ? -1.0 : 1.0;
    float aside = side * length(apart) + WANDER * (textureLod(noise_map, place / 91.0, 1.0).a - 0.5);
    vec4 scores = textureLod(noise_map, vec2(dot(place, heading), aside) / SCORES_SIZE,
                             blur + log2(NOISE_TEXELS / SCORES_SIZE.y) - 1.5) - 0.5;
    float across = clamp((abs(aside) - HALF_GAUGE) / HALF_WIDTH + 1.5 * scores.a, -1.0, 1.0), within = 1.0 - across * across;
    float scored = ramp(SCORED_WITHIN, HALF_GAUGE, abs(aside));
    return Ruts(within * within, right * (STEEPEST * 2.6 * sign(aside) * across * within + 0.5 * scored * scores.y),
                ramp(0.45, 0.1, abs(aside)), scored * scores.b, sqrt(scored), ramp(VERGE + 1.0, VERGE, abs(aside)),
                ramp(STROLL, 0.7 * STROLL, abs(aside)), vec2(dot(place, heading), aside), inset);
#else
    return Ruts(0.0, vec2(0.0), 0.0, 0.0, 0.0, 0.0, 0.0, vec2(0.0), -1e3);
#endif
}

// The share of a path that stays bare, for noise about 0: grass creeps along its crown.
float left_bare(Ruts ruts, float grain) { return ASPHALT == 1 ? 1.0 : 1.0 - 0.7 * ruts.crown * ramp(-0.12, 0.04, grain); }
