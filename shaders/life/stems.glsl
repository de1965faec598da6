// The few stems and leaves of a tuft that arch across its fan. `within` is as `v_within` in grass.prog, `foot` is the
// ground's height there, and `pixel` is the width of one.

struct Stem {
    float cover; // the share of the pixel
    float along; // from 0 at the root to 1 at the tip
    float plume; // 1 in a head of seed
    vec4 chance;
};

float line_cover(float distance, float half_width, float pixel)
{
    return saturate((half_width - distance) / pixel + 0.5) * saturate(2.0 * half_width / pixel);
}

// A stalk that nods under a feathery head.
Stem seed_stalk(vec2 within, float foot, float pixel, vec4 chance)
{
    const float HALF_WIDTH = 0.004, PLUME_FROM = 0.83, PLUME_WIDTH = 0.022, SPIKELETS = 70.0;
    float top = mix(0.68, 1.0, chance.x), along = (within.y - foot) / (top - foot);
    float lean = 0.7 * (chance.y - 0.5), nod = 0.3 * sign(lean) * chance.z + 0.1;
    float off = within.x - top * (lean * along + nod * pow5(along));
    float head = ramp(PLUME_FROM, 1.0, along), spread = PLUME_WIDTH * (0.4 + chance.w) * 2.6 * sqrt(head) * (1.0 - head);
    vec2 spikelet = unpackUnorm4x8(hash(ivec2(SPIKELETS * (along - 3.0 * abs(off)), 999.0 * chance.x + sign(off)))).xy;
    float plume = ramp(spread * (0.3 + spikelet.x) + pixel, 0.0, abs(off)) * saturate(spread / pixel) *
                  (0.35 + 0.8 * spikelet.y);
    float cover = max(line_cover(abs(off), HALF_WIDTH, pixel), plume);
    return Stem(along < 1.0 ? cover : 0.0, along, step(PLUME_FROM, along), chance);
}

// A leaf that rises, turns over and hangs.
Stem hanging_leaf(vec2 within, float foot, float pixel, vec4 chance)
{
    const float HALF_WIDTH = 0.004;
    float rise = mix(0.15, 0.55, chance.x), reach = (chance.y < 0.5 ? -1.0 : 1.0) * mix(0.2, 0.55, chance.z);
    float out_by = within.x / reach, along = out_by / mix(0.8, 1.5, chance.w), slope = 2.0 * rise * (1.0 - out_by) / reach;
    float off = (within.y - foot - rise * out_by * (2.0 - out_by)) * inversesqrt(1.0 + slope * slope);
    float cover = line_cover(abs(off), HALF_WIDTH * (0.6 + chance.w) * (1.0 - pow5(along)), pixel);
    return Stem(along > 0.0 && along < 1.0 ? cover : 0.0, along, 0.0, chance);
}

// Whichever covers most of the pixel.
Stem stem_at(vec2 within, float foot, float pixel, float seed, bool seeded)
{
    const int STEMS = 5;
    Stem most = Stem(0.0, 0.0, 0.0, vec4(0.0));
    for (int i = 0; i < STEMS; i++) {
        vec4 chance = unpackUnorm4x8(hash(ivec2(seed, -1 - i)));
        Stem stem = seeded ? seed_stalk(within, foot, pixel, chance) : hanging_leaf(within, foot, pixel, chance);
        if (stem.cover > most.cover)
            most = stem;
    }
    return most;
}
