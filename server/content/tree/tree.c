#include "content/tree/tree.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/noise.h"
#include "content/model/measure.h"
#include "content/model/mesh_builder.h"
#include "content/recipe/fields.h"
#include "content/tree/burden.h"
#include "content/tree/frond.h"
#include "protocol/names.h"

enum { MAX_SIDES = 28, LEVELS = 5, FEWEST_CARDS = 40, FEWEST_FRONDS = 11 };

// Each level keeps this share of the leaves of the one before, enlarged to cover as much.
static const float leaves_kept = 0.42F;
static const float boughs_kept = 0.7F;
static const float leaf_translucency = 0.35F;
static const float root_depth = 0.5F; // below the origin, so that the trunk meets a slope

struct tree {
    const struct tree_recipe *recipe;
    struct skeleton skeleton;
    struct crown crown;
    vec3s leaf_color, leaf_tip_color, wood_color;
    float bark_tile; // metres
};

// A cross-section of a limb.
struct ring {
    vec3s center;
    float radius, reach;
};

typedef ARRAY(struct ring) limb;

// The limb that starts with a branch and runs on through the thickest of each fork.
static void trace_limb(const struct tree *tree, size_t first, limb *rings)
{
    const struct branch *branches = tree->skeleton.branches.items;
    const struct branch *branch = &branches[first];
    float length = glms_vec3_distance(branch->from, branch->to);
    rings->count = 0;
    if (glms_vec3_norm2(branch->from) == 0 && first == 0) { // the trunk flares into its roots
        float flare = fminf(2.5F * branch->radius / length, 0.5F);
        ARRAY_PUSH(rings,
                   (struct ring){glms_vec3_scale_as(branch->to, -root_depth * fminf(1, 4 * branch->radius)),
                                 1.9F * branch->radius, 0});
        ARRAY_PUSH(rings,
                   (struct ring){glms_vec3_scale(branch->to, 0.25F * flare), 1.25F * branch->radius, 0});
        ARRAY_PUSH(rings,
                   (struct ring){glms_vec3_scale(branch->to, flare), 1.03F * branch->radius, flare * length});
    } else {
        ARRAY_PUSH(rings, (struct ring){branch->from, branch->radius, branch->reach - length});
    }
    for (; branch->next >= 0; branch = &branches[branch->next])
        ARRAY_PUSH(rings, (struct ring){branch->to, (branch->radius + branches[branch->next].radius) / 2,
                                        branch->reach});
    ARRAY_PUSH(rings, (struct ring){branch->to, 0, branch->reach});
}

// Leaves out rings that lie near the line between their neighbours, and ends the limb where it gets too thin
// to see.
static void thin_limb(limb *rings, float error)
{
    struct ring *items = rings->items;
    size_t kept = 1;
    for (size_t i = 1; i < rings->count; i++) {
        struct ring ring = items[i];
        if (i + 1 == rings->count || ring.radius < error / 2) {
            ring.radius = 0;
            items[kept++] = ring;
            break;
        }
        const struct ring *before = &items[kept - 1];
        float near = glms_vec3_distance(before->center, ring.center);
        float t = near / fmaxf(near + glms_vec3_distance(ring.center, items[i + 1].center), 1e-6F);
        float strays =
            glms_vec3_distance(ring.center, glms_vec3_lerp(before->center, items[i + 1].center, t)) +
            fabsf(ring.radius - mix(before->radius, items[i + 1].radius, t));
        if (strays > error / 2)
            items[kept++] = ring;
    }
    rings->count = kept;
}

static void shade(const struct tree *tree, struct vertex *vertex, vec3s color, float openness, float reach)
{
    static const float darkest = 0.18F;
    vertex_set_color(vertex, glms_vec3_scale(color, mix(darkest, 1, smoothstep(0.05F, 0.75F, openness))));
    vertex->sway = crown_sway(&tree->crown, reach);
}

// About 0, and the same at both ends of a turn.
static float fluting(float around, float reach)
{
    enum { RIDGES = 7 };
    return noise2(RIDGES * around, 0.2F * reach, RIDGES, 5);
}

// Coral is dead and dark below, and white at its tips, where it grows.
static vec3s coral_color_at(const struct tree *tree, const struct ring *ring)
{
    float alive = smoothstep(0, 0.5F * tree->crown.bounds.max.y, ring->center.y);
    float tip = smoothstep(0.5F, 0.2F, ring->radius / (float)tree->recipe->radius);
    return glms_vec3_scale(glms_vec3_lerp(tree->wood_color, vec3_of(1, 1, 1), tip), mix(0.12F, 1, alive));
}

// Only a birch's stout wood is white, and its foot is not.
static vec3s wood_color_at(const struct tree *tree, const struct ring *ring)
{
    const vec3s young = {{0.13F, 0.09F, 0.08F}}; // a tint
    if (tree->recipe->wood_pattern == PATTERN_CORAL)
        return coral_color_at(tree, ring);
    float thin = smoothstep(0.45F, 0.2F, ring->radius / (float)tree->recipe->radius);
    thin = fmaxf(thin, 0.8F * smoothstep(1.1F, 0.2F, ring->reach));
    return glms_vec3_lerp(tree->wood_color, glms_vec3_mul(tree->wood_color, young),
                          tree->recipe->wood_pattern == PATTERN_BIRCH ? thin : 0);
}

static void add_limb(const struct tree *tree, const limb *rings, float error, struct mesh_builder *builder)
{
    float radius = rings->items[0].radius;
    uint32_t sides = (uint32_t)clampf(GLM_PIf * sqrtf(radius / (2 * error)), 3,
                                      MAX_SIDES); // a chord's sag is r (pi / n)^2 / 2
    float girth = 2 * GLM_PIf * radius / tree->bark_tile;
    // Bark goes round a whole number of times, but that would draw polyps out into streaks.
    girth = tree->recipe->wood_pattern == PATTERN_CORAL ? girth : fmaxf(roundf(girth), 1);
    vec3s side = vec3_of(0.8F, 0.01F, 0.6F);
    float v = 0;
    for (size_t i = 0; i < rings->count; i++) {
        const struct ring *ring = &rings->items[i];
        vec3s before = rings->items[i > 0 ? i - 1 : i].center;
        vec3s axis =
            glms_vec3_normalize(glms_vec3_sub(rings->items[i + 1 < rings->count ? i + 1 : i].center, before));
        side = glms_vec3_normalize(
            glms_vec3_muladds(axis, -glms_vec3_dot(axis, side), side)); // so the bark does not twist
        v -= glms_vec3_distance(before, ring->center) / tree->bark_tile;
        vec3s outward;
        float openness = crown_sample(&tree->crown, ring->center, &outward);
        // An old trunk is fluted, and most where it parts into its roots.
        float gnarled = smoothstep(8, 16, (float)sides) *
                        (0.22F + 0.4F * saturate(ring->radius / radius * 4 - 2.4F) * (ring->reach == 0));
        for (uint32_t s = 0; s <= sides; s++) {
            float around = (float)s / (float)sides;
            vec3s normal = glms_vec3_rotate(side, 2 * GLM_PIf * around, axis);
            float swell = gnarled * fluting(around, ring->reach);
            vec3s position = glms_vec3_muladds(normal, ring->radius * (1 + swell), ring->center);
            float slope = gnarled * fluting(around + 0.01F, ring->reach) - swell;
            normal = glms_vec3_rotate(normal, -atanf(slope / (0.02F * GLM_PIf)), axis);
            struct vertex vertex = vertex_of(position, normal, around * girth, v);
            shade(tree, &vertex, wood_color_at(tree, ring), 0.2F + openness, ring->reach);
            builder_vertex(builder, vertex);
        }
    }
    builder_grid(builder, sides + 1, (uint32_t)rings->count);
}

static void build_wood(const struct tree *tree, struct mesh_builder *builder)
{
    static const float coarsening = 2.4F;
    float noticed_share = tree->skeleton.leaves.count > 0 ? 0.45F : 1; // leaves hide the twigs that go
    const struct branch *branches = tree->skeleton.branches.items;
    float error = 0.0012F * tree->crown.reach;
    limb rings = {0};
    for (int level = 0; level < LEVELS; level++, error *= coarsening) {
        for (size_t i = 0; i < tree->skeleton.branches.count; i++) {
            if (branches[i].follows || (level > 0 && i > 0 && branches[i].radius < error))
                continue;
            trace_limb(tree, i, &rings);
            thin_limb(&rings, level == 0 ? fminf(error, branches[i].radius / 2)
                              : i == 0   ? fminf(error, branches[i].radius)
                                         : error);
            add_limb(tree, &rings, error, builder);
        }
        builder_end_level(builder, level == 0 ? 0 : error * noticed_share);
    }
    free(rings.items);
}

// Upward along its middle, where snow lies, and level at its hanging edges.
static vec3s bough_normal(const struct leaf *leaf, vec2s uv)
{
    vec3s normal = glms_vec3_add(glms_vec3_normalize(leaf->along),
                                 glms_vec3_scale_as(leaf->across, 1.4F * (uv.x - 0.5F)));
    normal.y = mix(0.85F, -0.15F, fabsf(2 * uv.x - 1));
    return normal;
}

static bool is_fir_bough(const struct tree *tree, const struct leaf *leaf)
{
    return leaf->bough && tree->recipe->leaf_pattern == PATTERN_NEEDLES;
}

static bool is_frond(const struct tree *tree, const struct leaf *leaf)
{
    return leaf->bough && tree->recipe->leaf_pattern == PATTERN_PALM;
}

// Foliage is lit as the crown's rounded mass more than as flat cards, which would glitter.
static vec3s leaf_normal(const struct tree *tree, const struct leaf *leaf, vec2s uv, vec3s outward)
{
    if (leaf->bough)
        return is_frond(tree, leaf) ? frond_normal_at(leaf, 1 - uv.y, uv.x - 0.5F) : bough_normal(leaf, uv);
    vec3s face = glms_vec3_normalize(glms_vec3_cross(leaf->across, leaf->along));
    face = glms_vec3_scale(face, copysignf(0.7F, glms_vec3_dot(face, outward)));
    return glms_vec3_add(glms_vec3_add(outward, face), vec3_of(0, 0.01F, 0));
}

static void add_leaf_vertex(const struct tree *tree, const struct leaf *leaf, vec3s position, vec2s uv,
                            struct mesh_builder *builder)
{
    vec3s outward;
    float openness = crown_sample(&tree->crown, position, &outward);
    struct vertex vertex =
        vertex_of(position, glms_vec3_normalize(leaf_normal(tree, leaf, uv, outward)), uv.x, uv.y);
    vec3s patch = glms_vec3_scale(leaf->stem, 6 / tree->crown.reach);
    float fresh =
        saturate(openness - 0.2F +
                 0.8F * noise2(patch.x + patch.y, patch.z - patch.y, 0, (uint32_t)tree->recipe->seed));
    float tone = mix(0.7F, 1.15F, hash_unit(seed_from(leaf->stem.x)));
    vec3s color = glms_vec3_lerp(tree->leaf_color, tree->leaf_tip_color, fresh);
    bool palm = tree->recipe->leaf_pattern == PATTERN_PALM;
    if (palm)
        color = frond_color(leaf, color);
    shade(tree, &vertex, glms_vec3_scale(color, tone), openness, leaf->reach);
    vertex.sway += (palm ? 0.42F * (1 - uv.y) : 0.08F) * (1 - uv.y) * glms_vec3_norm(leaf->along);
    builder_vertex(builder, vertex);
}

static void add_card(const struct tree *tree, const struct leaf *leaf, uint32_t rows,
                     struct mesh_builder *builder)
{
    uint32_t columns = is_frond(tree, leaf) && rows > 3 ? 5 : leaf->bough ? 3 : 2;
    for (uint32_t row = 0; row < rows; row++)
        for (uint32_t column = 0; column < columns; column++) {
            float along = (float)row / (float)(rows - 1);
            float across = (float)column / (float)(columns - 1) - 0.5F;
            vec3s position = (is_frond(tree, leaf) ? frond_point_at : leaf_point_at)(leaf, along, across);
            add_leaf_vertex(tree, leaf, position, (vec2s){{across + 0.5F, 1 - along}}, builder);
        }
    builder_grid(builder, columns, rows);
}

// A leaf grows about its middle and sinks into the crown, and a bough only widens: both keep the outline.
static struct leaf enlarged(const struct tree *tree, struct leaf leaf, int level)
{
    if (leaf.bough) {
        leaf.across = glms_vec3_scale(leaf.across, powf(boughs_kept, -0.85F * (float)level));
        return leaf;
    }
    float growth = powf(leaves_kept, -0.46F * (float)level);
    vec3s outward;
    crown_sample(&tree->crown, leaf.stem, &outward);
    leaf.stem = glms_vec3_muladds(leaf.along, (1 - growth) / 2, leaf.stem);
    leaf.stem = glms_vec3_muladds(outward, 0.15F * (1 - growth) * glms_vec3_norm(leaf.along), leaf.stem);
    leaf.along = glms_vec3_scale(leaf.along, growth);
    leaf.across = glms_vec3_scale(leaf.across, growth);
    return leaf;
}

// From near by a bough is sprays that hang from either side of its spine, and none lies as another does.
static void add_sprays(const struct tree *tree, const struct leaf *bough, struct mesh_builder *builder)
{
    enum { SPRAYS = 6 };
    uint32_t random = seed_from(bough->stem.y + bough->along.x);
    float length = glms_vec3_norm(bough->along);
    for (int i = 0; i < SPRAYS; i++) {
        float along = 0.12F + 0.62F * ((float)i + random_unit(&random)) / SPRAYS, way = i % 2 ? 1 : -1;
        vec3s heading =
            glms_vec3_add(glms_vec3_normalize(bough->along), glms_vec3_scale_as(bough->across, 0.8F * way));
        heading.y -= mix(0.2F, 1.1F, random_unit(&random));
        struct leaf spray = *bough;
        spray.stem = leaf_point_at(bough, along, 0);
        spray.along = glms_vec3_scale_as(heading, length * (0.52F - 0.3F * along));
        spray.across = glms_vec3_scale_as(glms_vec3_cross(heading, vec3_of(way * random_unit(&random), 1, 0)),
                                          0.72F * glms_vec3_norm(spray.along));
        add_card(tree, &spray, 2, builder);
    }
}

static void build_foliage(const struct tree *tree, struct mesh_builder *builder)
{
    // Multiples of an irrational thin a list evenly. Not the golden ratio, which plants turn by: one side
    // would go bare.
    static const double stride = M_SQRT2;
    bool palm = tree->recipe->leaf_pattern == PATTERN_PALM;
    float noticed_share = palm ? 0.45F : 0.07F; // of a card's growth: a crown hides most of the change
    size_t count = SIZE_MAX, fewest = palm ? FEWEST_FRONDS : FEWEST_CARDS;
    for (int level = 0; level < LEVELS && count > fewest; level++) {
        float growth = 0;
        count = 0;
        for (size_t i = 0; i < tree->skeleton.leaves.count; i++) {
            const struct leaf *leaf = &tree->skeleton.leaves.items[i];
            if (wrap((double)i * stride, 1) >= powf(leaf->bough ? boughs_kept : leaves_kept, (float)level))
                continue;
            struct leaf card = enlarged(tree, *leaf, level);
            if (level == 0 && is_fir_bough(tree, leaf)) {
                card.across = glms_vec3_scale(card.across, 0.6F);
                add_sprays(tree, &card, builder);
            }
            int rows = is_frond(tree, leaf) ? 7 - 2 * level : leaf->bough ? 3 - level : 2;
            add_card(tree, &card, (uint32_t)MAX(rows, is_frond(tree, leaf) ? 3 : 2), builder);
            growth += level ? glms_vec3_distance(card.across, leaf->across) : 0;
            count++;
        }
        builder_end_level(builder, count ? noticed_share * growth / (float)count : 0);
    }
}

static int add_material(const struct tree_desc *desc, bool foliage, struct model *model)
{
    struct material material = material_plain();
    material.roughness = !foliage ? 0.9F : desc->recipe->leaf_pattern == PATTERN_PALM ? 0.75F : 0.93F;
    material.double_sided = foliage;
    material.translucency = foliage ? leaf_translucency : 0;
    const struct image *picture = foliage ? desc->leaf_image : desc->wood_image;
    if (picture) {
        struct image image = *picture;
        image.pixels = duplicate(image.pixels, image_size(&image), 1);
        material.alpha_mode = foliage ? ALPHA_MASK : ALPHA_OPAQUE;
        image_build_mipmaps(&image, true, foliage ? material.alpha_cutoff : 0);
        material.maps[MAP_BASE_COLOR].image = MODEL_ADD(model, images, image_count, image);
    } else {
        patterns_apply(desc->patterns, foliage ? desc->recipe->leaf_pattern : desc->recipe->wood_pattern,
                       model, &material);
    }
    if (foliage && desc->recipe->leaf_pattern == PATTERN_LEAVES && desc->recipe->leaf_glow == 0) {
        struct material twigs = material_plain();
        patterns_apply(desc->patterns, PATTERN_TWIGS, model, &twigs);
        material.substance = SUBSTANCE_LEAVES;
        material.bare_image = twigs.maps[MAP_BASE_COLOR].image;
    }
    if (foliage && desc->recipe->leaf_glow > 0) {
        glm_vec3_scale(linear_from_color(desc->recipe->leaf_color).raw, (float)desc->recipe->leaf_glow,
                       material.emissive);
        material.maps[MAP_EMISSIVE] = material.maps[MAP_BASE_COLOR];
        material.glows_at_night = true;
    }
    return MODEL_ADD(model, materials, material_count, material);
}

static struct model *build(const struct tree_desc *desc, struct tree *tree)
{
    const struct tree_recipe *recipe = desc->recipe;
    vec3s white = vec3_of(1, 1, 1); // a user's picture has its own colours
    tree->leaf_color = desc->leaf_image ? white : linear_from_color(recipe->leaf_color);
    tree->leaf_tip_color = desc->leaf_image ? white : linear_from_color(recipe->leaf_tip_color);
    tree->wood_color = desc->wood_image ? white : linear_from_color(recipe->wood_color);
    tree->bark_tile = fmaxf(1, 2 * (float)recipe->radius);
    crown_init(&tree->crown, &tree->skeleton);

    struct model *model = model_create();
    struct mesh_builder builder = {0};
    build_wood(tree, &builder);
    builder_finish(&builder, model, add_material(desc, false, model));
    build_foliage(tree, &builder);
    builder_finish(&builder, model, add_material(desc, true, model));
    if (recipe->leaf_pattern == PATTERN_NEEDLES && !desc->leaf_image) {
        burden_build(&tree->skeleton, &tree->crown, &builder);
        builder_finish_snow(&builder, model, SUBSTANCE_SNOW);
    }
    float trunk = tree->skeleton.branches.items[0].radius;
    MODEL_ADD(model, colliders, collider_count,
              (struct box){vec3_of(-trunk, 0, -trunk), vec3_of(trunk, tree->crown.bounds.max.y / 2, trunk)});
    model_measure(model);
    return model;
}

struct model *tree_create(const struct tree_desc *desc, struct problem *problem)
{
    const struct tree_recipe *recipe = desc->recipe;
    struct tree *tree = allocate(1, sizeof *tree);
    tree->recipe = recipe;
    word modules = {0};
    bool grown =
        lsystem_expand(&recipe->system, recipe->iterations, (uint32_t)recipe->seed, &modules, problem) &&
        turtle_walk(recipe, &modules, &tree->skeleton, problem);
    free(modules.items);
    struct model *model = grown ? build(desc, tree) : NULL;
    if (!grown)
        problem_inside(problem, "LSystem");
    skeleton_finish(&tree->skeleton);
    free(tree);
    return model;
}
