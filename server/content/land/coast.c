#include "content/land/coast.h"

#include "base/noise.h"
#include "base/parallel.h"
#include "base/vectorised.h"
#include "content/land/erosion.h"

enum { COAST_CELLS = 1024 };

// Metres.
static const vec2s FJORD_SPACING = {{15000, 6500}}; // toward the sea, and along the coast
static const float FJORD_WIDTH = 900, FJORD_WALL = 1000;
static const float VALLEY_SPACING = 3100, RIDGE_SPACING = 1700;
static const float SHORE_OFFSET = 3000;      // to where the mountains have half their height
static const float SHORE_WIDTH = 4500;       // on each side of that, over which they sink
static const float SEAWARD_CLEARING = 0.25F; // a distance toward the sea counts as this much of itself
static const float SKERRY_WIDTH = 16000, ISLET_HEIGHT = 260;

struct carving {
    const struct coast *coast;
    uint32_t seed;
    vec3s seaward;
    float *heights;
    float rounding;
};

// From a point to the nearest border between cells round scattered centres, one to a unit square that is
// `size` metres. With only a share of them `open`, they branch and end as valleys do, and the heights between
// them meet in sharp ridges.
VECTORISED static float to_border(vec2s point, vec2s size, float open, uint32_t seed)
{
    enum { CELLS = 9, LANES = 16 };
    static const int across[LANES] = {-1, 0, 1, -1, 0, 1, -1, 0, 1},
                     down[LANES] = {-1, -1, -1, 0, 0, 0, 1, 1, 1};
    vec2s place = glms_vec2_div(point, size);
    int left = (int)floorf(place.x), top = (int)floorf(place.y), count = 0, near[CELLS];
    float x[LANES], y[LANES], beyond[LANES], own = INFINITY, least = 0.45F * size.y;
    uint32_t hashes[LANES];
    for (int i = 0; i < LANES; i++) {
        hashes[i] = hash_cell(left + across[i], top + down[i], seed);
        x[i] = (float)(left + across[i]) + 0.1F + 0.8F * hash_unit(hashes[i]) - place.x;
        y[i] = (float)(top + down[i]) + 0.1F + 0.8F * hash_unit(hashes[i] << 16) - place.y;
        beyond[i] = sqrtf(x[i] * x[i] + y[i] * y[i]);
    }
    for (int i = 0; i < CELLS; i++)
        own = glm_min(own, beyond[i]);
    for (int i = 0; i < CELLS; i++) {
        beyond[i] -= own;
        near[count] = i;
        count += beyond[i] < 0.9F;
    }
    // A point is on the border between two cells when neither is farther than the nearest.
    for (const int *i = near; i < near + count; i++)
        for (const int *j = near; j < i; j++) {
            vec2s apart = {{x[*j] - x[*i], y[*j] - y[*i]}};
            float way = 0.5F * glm_max(beyond[*i], beyond[*j]) * glms_vec2_norm(apart) /
                        glms_vec2_norm(glms_vec2_div(apart, size));
            least = glm_min(least, hash_unit(hash32(hashes[*i] ^ hashes[*j])) < open ? way : INFINITY);
        }
    return least;
}

static vec2s bent(vec2s point, float size, float amount, uint32_t seed)
{
    return (vec2s){{point.x + amount * fractal2(point.x / size, point.y / size, 0, 2, seed),
                    point.y + amount * fractal2(point.x / size, point.y / size, 0, 2, seed + 2)}};
}

// 0 in a valley, and about 1 on the highest ridges.
static float massif(vec2s point, float rounding, uint32_t seed)
{
    vec2s at = bent(point, 2300, 450, seed);
    float valley =
        to_border(at, (vec2s){{VALLEY_SPACING, VALLEY_SPACING}}, 0.55F, seed + 4) / (0.45F * VALLEY_SPACING);
    float flank = smoothstep(-0.08F, 0.75F, valley); // a U at the bottom
    return flank *
           (0.42F + 0.66F * erosion_crests(at.x / RIDGE_SPACING, at.y / RIDGE_SPACING, rounding, seed + 5));
}

// Metres over the base.
static float height_at(const struct carving *carving, float x, float z)
{
    uint32_t seed = carving->seed;
    vec2s point = {
        {x * carving->seaward.x + z * carving->seaward.z, z * carving->seaward.x - x * carving->seaward.z}};
    float outward = point.x + 3500 * fractal2(point.x / 14000, point.y / 9000, 0, 2, seed + 4);
    float inland = smoothstep(SHORE_OFFSET + SHORE_WIDTH, SHORE_OFFSET - SHORE_WIDTH, outward);
    float skerries = smoothstep(SHORE_OFFSET + SKERRY_WIDTH, SHORE_OFFSET, outward);
    if (skerries == 0)
        return 0;
    vec2s at = bent(point, 8000, 1700, seed);
    float width =
        FJORD_WIDTH * (mix(1.8F, 0.8F, inland) + 0.7F * noise2(at.x / 4000, at.y / 4000, 0, seed + 6));
    float land = smoothstep(0, 1, (to_border(at, FJORD_SPACING, 0.8F, seed + 7) - width / 2) / FJORD_WALL);
    float stature = inland * (0.85F + 0.35F * noise2(x / 7000, z / 7000, 0, seed + 8));
    float plinth =
        0.22F * inland * smoothstep(0, -14000, outward); // which lifts inland valleys out of the sea
    float share = land > 0 ? stature * land * mix(massif(point, carving->rounding, seed + 10), 1, plinth) : 0;
    share = share < 0.8F ? share : 0.8F + 0.2F * tanhf(5 * (share - 0.8F));
    float islets =
        inland < 1 ? ISLET_HEIGHT * (1 - inland) *
                         glm_max(fractal2(x / 1300, z / 1300, 0, 3, seed + 20) + 0.6F * skerries - 0.6F, 0)
                   : 0;
    float radius = hypotf(point.x > 0 ? SEAWARD_CLEARING * point.x : point.x, point.y) *
                   (1 + 0.25F * noise2(x / 1900, z / 1900, 0, seed + 30)),
          clearing = (float)carving->coast->clearing;
    return ((float)carving->coast->height * share + islets) *
           smoothstep(clearing, clearing + FJORD_WALL, radius);
}

static void carve_row(void *context, int row)
{
    const struct carving *carving = context;
    for (int column = 0; column < COAST_CELLS; column++)
        carving->heights[row * COAST_CELLS + column] =
            height_at(carving, (((float)column + 0.5F) / COAST_CELLS - 0.5F) * COAST_SPAN,
                      (((float)row + 0.5F) / COAST_CELLS - 0.5F) * COAST_SPAN);
}

void coast_make(struct image *heights, const struct relief *relief)
{
    image_init(heights, COAST_CELLS, COAST_CELLS, IMAGE_HEIGHTS);
    parallel_for(COAST_CELLS, carve_row,
                 &(struct carving){&relief->coast, hash32((uint32_t)relief->seed) + 1000,
                                   direction_of(relief->coast.seaward, 0), heights->pixels,
                                   (float)relief->rounding});
    image_build_pyramid(heights);
}
