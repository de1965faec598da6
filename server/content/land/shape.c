#include "content/land/shape.h"

#include <stdlib.h>

#include "base/noise.h"
#include "content/land/coast.h"

static const float WIDEST_GULLY = 330, CRAG_SIZE = 230; // metres, on an invented mountain
static const float EDGE_FADE = 0.03F; // share of the landforms' square over which they sink away

struct land_shape *land_shape_create(const struct relief *relief, struct land_sources sources, bool a_few)
{
    struct land_shape *shape = allocate(1, sizeof *shape);
    *shape = (struct land_shape){*relief, land_sources_retain(sources), hash32((uint32_t)relief->seed),
                                 landforms_create(relief, !a_few)};
    if (sources.elevation) {
        atlas_init_real(&shape->atlas, sources.elevation, relief, !a_few);
    } else if (relief->coast.height > 0 && !a_few) {
        coast_make(&shape->coast, relief);
        atlas_init(&shape->atlas, &shape->coast, COAST_SPAN);
    }
    return shape;
}

void land_shape_destroy(struct land_shape *shape)
{
    if (!shape)
        return;
    atlas_finish(&shape->atlas);
    image_finish(&shape->coast);
    landforms_destroy(shape->landforms);
    land_sources_release(shape->sources);
    free(shape);
}

static float map_sample(const struct image *image, int x, int y)
{
    size_t at =
        (size_t)glm_min(y, image->height - 1) * (size_t)image->width + (size_t)glm_min(x, image->width - 1);
    if (image->format == IMAGE_GREY16)
        return (float)((const uint16_t *)image->pixels)[at] / 65535;
    if (image->format == IMAGE_RGB32F)
        return saturate(((const float *)image->pixels)[at * 3]);
    return (float)((const uint8_t *)image->pixels)[at * 4] / 255;
}

// Past the picture's edge, its last heights sink to nothing over a tenth of its width.
static float mapped_height(const struct land_shape *shape, float x, float z)
{
    if (!shape->sources.height_map)
        return 0;
    const struct image *image = shape->sources.height_map->images;
    float east = x / (float)shape->relief.height_map_size;
    float south = z / (float)shape->relief.height_map_size;
    float column = saturate(east + 0.5F) * (float)(image->width - 1);
    float row = saturate(south + 0.5F) * (float)(image->height - 1);
    int left = (int)column;
    int top = (int)row;
    float upper = mix(map_sample(image, left, top), map_sample(image, left + 1, top), column - (float)left);
    float lower =
        mix(map_sample(image, left, top + 1), map_sample(image, left + 1, top + 1), column - (float)left);
    float inside = smoothstep(0.6F, 0.5F, glm_max(fabsf(east), fabsf(south)));
    return mix(upper, lower, row - (float)top) * inside * (float)shape->relief.height_map_height;
}

static float bumps(const struct land_shape *shape, struct sample_point at)
{
    return at.spacing < 6 && shape->relief.roughness > 0
               ? (float)shape->relief.roughness * smoothstep(6, 3, at.spacing) * 2.2F *
                     fractal2(at.x / 23, at.z / 23, 0, 4, shape->seed + 50)
               : 0;
}

// Thick beds and thin ones, which dip different ways and come and go along a flank.
static float ledges(const struct land_shape *shape, float height, struct sample_point at)
{
    const float thick = 135, thin = 52, stretch = 420; // metres
    float hardness = saturate(0.75F + 1.2F * noise2(at.x / stretch, at.z / stretch, 0, shape->seed + 62));
    float change = 1.5F * erosion_ledges(at, height + 0.3F * at.x, thick, shape->seed + 60);
    change += 1.6F * erosion_ledges(at, height + change + 0.16F * (at.x + at.z), thin, shape->seed + 61);
    return hardness * change;
}

// What falls from the crags comes to rest on a smooth slope, which fills the gullies low down and leaves the
// spurs.
static float buried(const struct land_shape *shape, struct broad ground, float height)
{
    const float reach = 520, banked = 22, sunk = 110, blend = 4; // metres
    float climb = ground.height / (reach * (float)shape->relief.talus);
    float scree =
        ground.height + ground.rugged * (banked * (float)shape->relief.talus - sunk * climb * climb);
    float overlap = saturate(1 - fabsf(scree - height) / blend);
    return glm_max(height, scree) + ground.rugged * overlap * overlap * blend / 4;
}

// Gullies, crags, ledges and scree, on invented ground.
static float weathered(const struct land_shape *shape, struct broad ground, struct sample_point at)
{
    if (!(ground.rugged > 0))
        return ground.height;
    struct gullies gullies = {WIDEST_GULLY, (float)shape->relief.erosion * ground.rugged, ground.lean,
                              shape->seed, (float)shape->relief.rounding};
    float cut = erosion_gullies(gullies, at),
          height = ground.height + cut +
                   (float)shape->relief.roughness * ground.rugged * ground.rugged *
                       erosion_crags(at, CRAG_SIZE, gullies.rounding, shape->seed + 40);
    float bedded =
        (float)shape->relief.ledges * ground.rugged * smoothstep(-14, 6, cut); // gullies run through them
    if (bedded > 0)
        height += bedded * ledges(shape, height, at);
    return shape->relief.talus > 0 ? buried(shape, ground, height) : height;
}

// Where both stand, the higher wins, as among the landforms' own mountains.
static struct broad with_coast(const struct land_shape *shape, struct broad ground, struct sample_point at)
{
    struct atlas_ground coast = atlas_at(&shape->atlas, at);
    if (coast.height <= 0)
        return ground;
    float own = glm_pow2(glm_pow2(glm_max(ground.height, 0))),
          other = glm_pow2(glm_pow2(coast.height)) + FLT_MIN, share = other / (own + other);
    return (struct broad){sqrtf(sqrtf(own + other)) + glm_min(ground.height, 0),
                          .lean = glms_vec2_lerp(ground.lean, coast.rise, share),
                          .rugged = glm_max(ground.rugged, landforms_rugged(coast.height))};
}

// A file's heights, and between them what its cells are too large to show. That dies away toward each cell's
// middle and toward a shore, so the file's heights and its coast stay where they are.
static float real_height(const struct land_shape *shape, struct sample_point at)
{
    const float gully_width = 1.5F, crag_size = 0.8F, bed = 1.05F; // cells
    const float largest_cell = 110, bumpy_cell = 30, shore = 6;    // metres
    struct atlas_ground ground = atlas_at(&shape->atlas, at);
    float cell = glm_min(shape->atlas.cell, largest_cell);
    if (at.spacing > cell / 2 || cell < 4)
        return ground.height;
    float steepness = glms_vec2_norm(ground.rise),
          rough = 2 * (float)shape->relief.roughness * smoothstep(0.45F, 1, steepness);
    float detail = erosion_gullies((struct gullies){gully_width * cell, 0.55F * (float)shape->relief.erosion,
                                                    ground.rise, shape->seed},
                                   at) +
                   bumps(shape, at) * saturate(cell / bumpy_cell) * mix(0.25F, 0.8F, saturate(3 * steepness));
    if (rough > 0) {
        detail += 0.6F * rough *
                  erosion_crags(at, crag_size * cell, (float)shape->relief.rounding, shape->seed + 40);
        detail += saturate(rough) * erosion_ledges(at, ground.height + detail, bed * cell, shape->seed + 60);
    }
    return ground.height + detail * ground.freedom * saturate(fabsf(ground.height) / shore);
}

float land_shape_sample(const struct land_shape *shape, struct sample_point at, vec2s share)
{
    struct broad ground = landforms_raise(shape->landforms, share, at.x, at.z);
    float base = (float)shape->relief.base, mapped = mapped_height(shape, at.x, at.z);
    float within = smoothstep(0, EDGE_FADE, 0.5F - glm_max(fabsf(share.x - 0.5F), fabsf(share.y - 0.5F)));
    if (!land_shape_is_endless(shape))
        return mix(base,
                   landforms_level(shape->landforms,
                                   base + weathered(shape, ground, at) + mapped + bumps(shape, at), at.x,
                                   at.z),
                   within);
    ground.height *= within;
    ground.rugged *= within;
    float height = shape->sources.elevation
                       ? real_height(shape, at) + weathered(shape, ground, at)
                       : base + weathered(shape, with_coast(shape, ground, at), at) + bumps(shape, at);
    return landforms_level(shape->landforms, height + mapped, at.x, at.z);
}

float land_shape_height(const struct land_shape *shape, float x, float z)
{
    return land_shape_sample(
        shape, (struct sample_point){x, z, 1},
        (vec2s){{landforms_share(shape->landforms, x), landforms_share(shape->landforms, z)}});
}

float land_shape_use(const struct land_shape *shape, struct sample_point at)
{
    const float forest_size = 700, glade_size = 70; // metres
    float worn = landforms_worn(shape->landforms, at.x, at.z), woods = (float)shape->relief.woods;
    if (worn > 0 || woods == 0)
        return worn;
    float favour =
        1.4F * (woods - 0.5F) + smoothstep(forest_size, forest_size / 3, at.spacing) *
                                    fractal2(at.x / forest_size, at.z / forest_size, 0, 2, shape->seed + 70);
    if (at.spacing < glade_size && fabsf(favour) < 0.7F)
        favour += 0.4F * smoothstep(glade_size, glade_size / 3, at.spacing) *
                  noise2(at.x / glade_size, at.z / glade_size, 0, shape->seed + 72);
    float thickness = smoothstep(-0.3F, 0.3F, favour) * saturate(10 * woods);
    return thickness > 0 ? -thickness * landforms_wildness(shape->landforms, at.x, at.z) : 0;
}
