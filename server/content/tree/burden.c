#include "content/tree/burden.h"

#include "base/noise.h"
#include "content/model/snow_mesh.h"

enum { SIDES = 5, MOST_BOUGHS = 1000 };

// Each level has fewer and larger lumps, and the last has none. The first has a ridge between them.
static const struct {
    float error;
    int lumps; // on a bough
} LEVELS[] = {{0, 7}, {0.025F, 2}, {0.06F, 0}};

struct lump {
    vec3s center, along, across; // the last two to its edge
    float depth, sway;
};

static void add_vertex(const struct lump *lump, vec3s position, float lift, vec3s normal,
                       struct mesh_builder *snow)
{
    const float packed = 1.25F; // needles hold it together
    uint32_t vertex = snow_vertex(snow, position, lift, normal, false);
    snow->vertices.items[vertex].sway = lump->sway;
    snow_fray(snow, vertex, packed * lift);
}

// A low dome, whose skirt hangs as the twigs under it do.
static void add_lump(const struct lump *lump, uint32_t *random, struct mesh_builder *snow)
{
    uint32_t top = (uint32_t)snow->vertices.count;
    add_vertex(lump, lump->center, lump->depth, vec3_of(0, 1, 0), snow);
    for (uint32_t side = 0; side < SIDES; side++) {
        vec3s round =
            glms_vec3_scale(direction_of(360.0 * side / SIDES, 0), mix(0.7F, 1.2F, random_unit(random)));
        vec3s outward = glms_vec3_muladds(lump->across, round.x, glms_vec3_scale(lump->along, -round.z));
        vec3s edge = glms_vec3_add(lump->center, outward);
        edge.y -= 0.55F * fabsf(round.x) * glms_vec3_norm(lump->across);
        add_vertex(lump, edge, 0.35F * lump->depth,
                   glms_vec3_add(glms_vec3_normalize(outward), vec3_of(0, 0.7F, 0)), snow);
    }
    for (uint32_t side = 0; side < SIDES; side++)
        builder_triangle(snow, top, top + 1 + (side + 1) % SIDES, top + 1 + side);
}

// The snow along a bough's spine, which swells and narrows, and hangs down on either side.
static void add_ridge(const struct leaf *bough, const struct crown *crown, uint32_t random,
                      struct mesh_builder *snow)
{
    enum { ROWS = 9, COLUMNS = 5 };
    float length = glms_vec3_norm(bough->along);
    for (int row = 0; row < ROWS; row++) {
        float share = (float)row / (ROWS - 1), along = mix(0.25F, 0.9F, share);
        float girth = sqrtf(4 * share * (1 - share)) * random_between(&random, 0.3F, 1);
        float aside = random_between(&random, -0.04F, 0.04F);
        struct lump lump = {.sway = crown_sway(crown, bough->reach) + 0.08F * along * length};
        for (int column = 0; column < COLUMNS; column++) {
            float across = 2 * (float)column / (COLUMNS - 1) - 1;
            add_vertex(&lump, leaf_point_at(bough, along, aside + 0.2F * girth * across),
                       girth * (0.04F + 0.05F * length) * (1 - 0.9F * across * across) + 0.02F,
                       glms_vec3_muladds(glms_vec3_normalize(bough->across), 1.2F * across, vec3_of(0, 1, 0)),
                       snow);
        }
    }
    builder_grid(snow, COLUMNS, ROWS);
}

static void load_bough(const struct leaf *bough, const struct crown *crown, int lumps, uint32_t random,
                       struct mesh_builder *snow)
{
    float length = glms_vec3_norm(bough->along),
          size = length * (lumps > 2 ? 0.17F : 0.27F) / sqrtf((float)lumps);
    struct leaf narrow = *bough;
    narrow.across = glms_vec3_scale(bough->across, lumps > 2 ? 0.6F : 1);
    if (lumps > 2)
        add_ridge(&narrow, crown, ~random, snow);
    for (int i = 0; i < lumps; i++) {
        float along = mix(0.4F, 0.92F, ((float)i + random_unit(&random)) / (float)lumps);
        float aside = lumps > 2 ? (random_unit(&random) - 0.5F) * 0.5F * (1.05F - along) : 0;
        float grown = size * mix(0.55F, 1.25F, random_unit(&random));
        vec3s center = leaf_point_at(&narrow, along, 2 * aside);
        vec3s heading = glms_vec3_muladds(
            bough->across, 5 * aside,
            glms_vec3_scale(glms_vec3_sub(leaf_point_at(&narrow, along + 0.1F, 2 * aside), center), 10));
        add_lump(&(struct lump){center, glms_vec3_scale_as(heading, 1.35F * grown),
                                glms_vec3_scale_as(glms_vec3_cross(heading, vec3_of(0, 1, 0)), 0.7F * grown),
                                0.03F + 0.55F * grown,
                                crown_sway(crown, bough->reach) + 0.08F * along * length},
                 &random, snow);
    }
}

void burden_build(const struct skeleton *skeleton, const struct crown *crown, struct mesh_builder *snow)
{
    const float steepest = 0.75F; // the sine of a bough's slope
    for (size_t level = 0; level < COUNT_OF(LEVELS); level++) {
        for (size_t i = 0; i < skeleton->leaves.count && i < MOST_BOUGHS && LEVELS[level].lumps; i++) {
            const struct leaf *leaf = &skeleton->leaves.items[i];
            if (leaf->bough && fabsf(leaf->along.y) < steepest * glms_vec3_norm(leaf->along))
                load_bough(leaf, crown, LEVELS[level].lumps, hash32((uint32_t)i), snow);
        }
        builder_end_level(snow, LEVELS[level].error);
    }
}
