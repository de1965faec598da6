#include "content/land/erosion.h"

#include "base/noise.h"
#include "base/vectorised.h"

enum { GULLY_OCTAVES = 6 };

// Ridges one unit apart that run at right angles to `sideways`, as a height from -1 to 1 and its slope along
// `sideways`. Each corner of a unit grid starts its own set, and they are blended.
static vec2s ridges(float x, float z, vec2s sideways, uint32_t seed)
{
    int left = (int)x - (x < 0);
    int top = (int)z - (z < 0);
    float east = smoothstep(0, 1, x - (float)left);
    float south = smoothstep(0, 1, z - (float)top);
    const float weights[4] = {(1 - east) * (1 - south), east * (1 - south), (1 - east) * south, east * south};
    static const int across[4] = {0, 1, 0, 1}, down[4] = {0, 0, 1, 1};
    float heights[4], slopes[4];
    for (int corner = 0; corner < 4; corner++) {
        int i = left + across[corner], j = top + down[corner];
        float phase =
            (x - (float)i) * sideways.x + (z - (float)j) * sideways.y + hash_unit(hash_cell(i, j, seed)) + 4;
        float from_floor = 2 * (phase - (float)(int)phase) - 1;
        // Half V and half U, so the crests are sharp and the floors less so.
        heights[corner] = weights[corner] * (fabsf(from_floor) + from_floor * from_floor - 0.83F);
        slopes[corner] = weights[corner] * (copysignf(2, from_floor) + 4 * from_floor);
    }
    return (vec2s){
        {heights[0] + heights[1] + heights[2] + heights[3], slopes[0] + slopes[1] + slopes[2] + slopes[3]}};
}

// Water cuts gullies straight down a slope, and smaller ones down the sides of those: each octave follows
// the slope that the octaves before it left, so they branch as real drainage does.
VECTORISED float erosion_gullies(struct gullies gullies, struct sample_point at)
{
    const float narrowest = 5; // metres
    vec2s lean = gullies.lean;
    float strength = gullies.strength * smoothstep(-0.2F, 0.7F, glms_vec2_norm(lean));
    // Where a flank levels out toward its summit, a spur that kept its height would stand as a horn.
    float spurs = 1 - 0.55F * gullies.rounding * smoothstep(1.15F, 0.35F, glms_vec2_norm(lean));
    float change = 0, width = gullies.width;
    for (uint32_t octave = 0;
         octave < GULLY_OCTAVES && width > glm_max(2 * at.spacing, narrowest) && strength > 0; octave++) {
        float steepness = glms_vec2_norm(lean) + 1e-6F;
        vec2s sideways = {{-lean.y / steepness, lean.x / steepness}};
        float depth = 0.3F * strength * smoothstep(0.05F, 1.1F, steepness) *
                      smoothstep(2 * at.spacing, 4 * at.spacing, width);
        vec2s gully = ridges(at.x / width, at.z / width, sideways, gullies.seed + octave);
        change += gully.x * depth * width * (gully.x > 0 ? spurs : 1);
        lean = glms_vec2_muladds(sideways, gully.y * depth, lean);
        width *= 0.47F;
        strength *= 0.84F;
    }
    return change;
}

// 1 along a line. Two sharp ones that cross make a thorn.
static float crest(float x, float z, float rounding, uint32_t seed)
{
    float worn = 0.08F * rounding;
    return 1 + worn / 3 - sqrtf(glm_pow2(noise2(x, z, 0, seed)) + worn * worn);
}

float erosion_crests(float x, float z, float rounding, uint32_t seed)
{
    float wide = crest(x, z, rounding, seed), narrow = crest(x * 2.3F, z * 2.3F, rounding, seed + 1);
    return wide * wide * (0.7F + 0.3F * narrow * narrow);
}

float erosion_crags(struct sample_point at, float size, float rounding, uint32_t seed)
{
    const float teeth = 64.0F / 230, notches = 12.0F / 230, notch_size = 50.0F / 230; // shares of the size
    float x = at.x / size, z = at.z / size, coarseness = at.spacing / size, sum = 0;
    if (coarseness < 0.6F)
        sum += smoothstep(0.6F, 0.3F, coarseness) * teeth * (erosion_crests(x, z, rounding, seed) - 0.5F);
    if (coarseness < 0.2F)
        sum += smoothstep(0.2F, 0.1F, coarseness) * notches *
               fractal2(x / notch_size, z / notch_size, 0, 2, seed + 2);
    return sum * size;
}

float erosion_ledges(struct sample_point at, float height, float bed, uint32_t seed)
{
    const float wander = 9; // beds across which their level changes
    if (at.spacing > bed / 2)
        return 0;
    float phase = height / bed + 0.8F * noise2(at.x / (wander * bed), at.z / (wander * bed), 0, seed) + 2000;
    float within = phase - (float)(int)phase, hardness = hash_unit(hash_cell((int)phase, 0, seed));
    return smoothstep(bed / 2, bed / 5, at.spacing) * hardness * hardness * bed *
           (smoothstep(0.2F, 0.8F, within) - within);
}
