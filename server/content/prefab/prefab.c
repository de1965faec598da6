#include "content/prefab/prefab.h"

#include <stdlib.h>
#include <string.h>

#include "base/noise.h"
#include "content/model/measure.h"
#include "content/model/occlusion.h"
#include "content/prefab/drift.h"
#include "content/prefab/fitting.h"
#include "content/prefab/rig.h"
#include "content/prefab/rounded.h"
#include "content/prefab/snow.h"
#include "content/prefab/solid.h"
#include "content/recipe/fields.h"
#include "protocol/json_text.h"
#include "protocol/names.h"
#include "protocol/value.h"

static const float level_errors[MESH_MAX_LEVELS] = {0, 0.025F, 0.06F, 0.13F, 0.27F, 0.6F};
enum {
    OCCLUDING_LEVEL = 1,
    COARSEST_BORROWED = 2, // the level to which built-in prefabs may be held, to fit in another
    MERGED_LEVEL =
        3, // from here on a texture is a blur, so plain matt pieces all join one mesh to save draws
};

// Pieces whose surfaces differ only in colour and tile share a mesh, and so a draw.
struct batch {
    const struct surface *surface;
    struct mesh_builder builder;
    ARRAY(struct vertex_joints) joints;
};

// A box that hides whatever lies inside it.
struct block {
    const struct piece *piece;
    mat4s to_piece;
    struct box bounds; // in the piece's space
    struct box reach;  // and in the model's
};

struct assembly {
    const json_t *json;
    struct model *model;
    piece_list pieces;
    ARRAY(struct batch) batches;
    ARRAY(struct block) blocks;
    ARRAY(const struct block *) touching; // those that may hide some of the piece in hand
    const struct surface *host;           // whose mesh they join, or NULL
    struct occlusion occlusion;
    struct mesh_builder scratch;
    float borrowed_error; // the least that their pieces are built with
};

static bool is_drawn(const struct piece *piece)
{
    return piece->part.shape < PIECE_LIGHT;
}

static bool is_see_through(const struct surface *surface)
{
    return surface->opacity < 1 || surface->pattern >= PATTERN_LEAVES;
}

static bool glows(const struct surface *surface)
{
    return glms_vec3_max(linear_from_color(surface->emissive)) > 0;
}

static bool same_material(const struct surface *a, const struct surface *b)
{
    return a->pattern == b->pattern && a->roughness == b->roughness && a->metallic == b->metallic &&
           a->opacity == b->opacity && a->translucency == b->translucency &&
           glms_vec3_eqv(linear_from_color(a->emissive), linear_from_color(b->emissive)) &&
           a->emissive_strength == b->emissive_strength && a->glows_at_night == b->glows_at_night &&
           a->double_sided == b->double_sided;
}

static bool can_merge(const struct piece *piece)
{
    const struct surface *surface = &piece->surface;
    return is_drawn(piece) && !is_see_through(surface) && !glows(surface) && !surface->double_sided &&
           surface->metallic == 0 && surface->roughness >= 0.5 && pattern_tile(surface->pattern) > 0 &&
           surface->pattern != PATTERN_CHECKER;
}

// The surface of the bulkiest piece that can merge, if that is a box.
static const struct surface *choose_host(const piece_list *pieces)
{
    const struct surface *host = NULL;
    float most = 0;
    for (size_t i = 0; i < pieces->count; i++) {
        vec3s size = box_size(piece_bounds(&pieces->items[i]));
        if (pieces->items[i].part.shape == PIECE_BOX && can_merge(&pieces->items[i]) &&
            size.x * size.y * size.z > most) {
            host = &pieces->items[i].surface;
            most = size.x * size.y * size.z;
        }
    }
    return host;
}

static struct batch *batch_for(struct assembly *assembly, const struct surface *surface)
{
    for (size_t i = 0; i < assembly->batches.count; i++)
        if (same_material(assembly->batches.items[i].surface, surface))
            return &assembly->batches.items[i];
    return ARRAY_PUSH(&assembly->batches, (struct batch){surface});
}

static vec3s turn_normal(mat4s transform, vec3s normal)
{
    return glms_vec3_normalize(
        glms_mat3_mulv(glms_mat3_transpose(glms_mat3_inv(glms_mat4_pick3(transform))), normal));
}

// `height` is how far up the piece the vertex is, from 0 to 1.
static struct vertex place_vertex(const struct piece *piece, struct vertex vertex, float height)
{
    vec3s position = glms_mat4_mulv3(piece->local, vec3_from_floats(vertex.position), 1);
    vec3s normal = turn_normal(piece->local, vec3_from_floats(vertex.normal));
    float along = position.z - piece->local.m32;
    position.y += (float)piece->part.bend * along * along;
    normal.z -= 2 * (float)piece->part.bend * along * normal.y;

    const struct surface *surface = &piece->surface;
    vec2s uv = {{vertex.uv[0][0], vertex.uv[0][1]}};
    if (pattern_tile(surface->pattern) > 0) {
        uv = glms_vec2_divs(uv, isnan(surface->tile) ? pattern_tile(surface->pattern) : (float)surface->tile);
        if (surface->pattern == PATTERN_WOOD || surface->pattern == PATTERN_LIMESTONE ||
            surface->pattern == PATTERN_ROCK) // repeats must not look alike
            uv = glms_vec2_adds(uv, hash_unit(piece->seed));
    }
    vec3s tone = vertex_color(&vertex);
    if (surface->pattern == PATTERN_WOOD) // each length of it has weathered in its own way
        tone = glms_vec3_scale(tone, 1 - 0.35F * glm_pow2(hash_unit(hash32(piece->seed))));
    vertex = vertex_of(glms_mat4_mulv3(piece->placement, position, 1), turn_normal(piece->placement, normal),
                       uv.x, uv.y);
    vertex_set_color(&vertex, glms_vec3_mul(tone, linear_from_color(surface->color)));
    vertex.uv[1][1] = hash_unit(piece->seed);
    vertex.sway = (float)piece->part.sway * height * height;
    return vertex;
}

// A rock, a coral and a bent piece pass their bounds, so any block may hide those.
static void find_touching(struct assembly *assembly, const struct piece *piece)
{
    const float margin = 0.01F;
    struct box reach = box_transform(piece_bounds(piece), piece_transform(piece));
    reach = (struct box){glms_vec3_subs(reach.min, margin), glms_vec3_adds(reach.max, margin)};
    bool strays = piece->part.bend != 0 || piece_is_radial(piece);
    assembly->touching.count = 0;
    for (size_t i = 0; i < assembly->blocks.count; i++) {
        const struct block *block = &assembly->blocks.items[i];
        if ((strays || box_touches(reach, block->reach)) && block->piece != piece &&
            strcmp(block->piece->part.joint, piece->part.joint) == 0)
            ARRAY_PUSH(&assembly->touching, block);
    }
}

static bool is_buried(const struct assembly *assembly, const struct vertex *const corners[3])
{
    static const float clearance = 0.004F;
    for (size_t i = 0; i < assembly->touching.count; i++) {
        const struct block *block = assembly->touching.items[i];
        bool inside = true;
        for (int c = 0; c < 3 && inside; c++) {
            vec3s point = glms_vec3_muladds(vec3_from_floats(corners[c]->normal), clearance,
                                            vec3_from_floats(corners[c]->position));
            inside = box_distance(block->bounds, glms_mat4_mulv3(block->to_piece, point, 1)) < clearance / 2;
        }
        if (inside)
            return true;
    }
    return false;
}

static struct vertex_joints joints_at(const struct assembly *assembly, const struct piece *piece,
                                      float height)
{
    int upper = rig_joint(assembly->json, piece->part.joint);
    int lower = piece->part.lower_joint[0] ? rig_joint(assembly->json, piece->part.lower_joint) : upper;
    return (struct vertex_joints){{(uint16_t)upper, (uint16_t)lower}, {height, 1 - height}};
}

// In its own space. It lasts until the next call.
static const struct mesh_builder *build_piece(struct assembly *assembly, const struct piece *piece,
                                              float error)
{
    struct mesh_builder *solid = &assembly->scratch;
    solid->vertices.count = solid->indices.count = 0;
    error = fmaxf(error, piece->borrowed ? assembly->borrowed_error : 0);
    solid_build(piece, error / glms_vec3_max(glms_decompose_scalev(piece_transform(piece))), solid);
    return solid;
}

// Appends a piece in the model's space, without the triangles that nobody could see.
static void add_piece(struct assembly *assembly, const struct piece *piece, float error, struct batch *batch)
{
    const struct mesh_builder *solid = build_piece(assembly, piece, error);
    find_touching(assembly, piece);
    struct box bounds = piece_bounds(piece);
    uint32_t first = (uint32_t)batch->builder.vertices.count;
    for (size_t i = 0; i < solid->vertices.count; i++) {
        float height = saturate((solid->vertices.items[i].position[1] - bounds.min.y) /
                                fmaxf(box_size(bounds).y, 1e-6F));
        builder_vertex(&batch->builder, place_vertex(piece, solid->vertices.items[i], height));
        if (assembly->model->skin_count > 0)
            ARRAY_PUSH(&batch->joints, joints_at(assembly, piece, height));
    }
    for (const uint32_t *at = solid->indices.items; at && at < solid->indices.items + solid->indices.count;
         at += 3) {
        const struct vertex *placed = batch->builder.vertices.items + first;
        if (!is_buried(assembly,
                       (const struct vertex *const[]){placed + at[0], placed + at[1], placed + at[2]}))
            builder_triangle(&batch->builder, first + at[0], first + at[1], first + at[2]);
    }
}

static void batch_finish(struct batch *batch)
{
    free(batch->builder.vertices.items);
    free(batch->builder.indices.items);
    free(batch->joints.items);
}

// With those that are hidden. It gives up once past `most`.
static size_t count_triangles(struct assembly *assembly, bool borrowed, size_t most)
{
    size_t triangles = 0;
    for (size_t i = 0; i < assembly->pieces.count && triangles <= most; i++) {
        const struct piece *piece = &assembly->pieces.items[i];
        if (is_drawn(piece) && piece->borrowed == borrowed)
            triangles += build_piece(assembly, piece, 0)->indices.count / 3;
    }
    return triangles;
}

// Built-in prefabs lose detail until they fit beside the rest.
static bool fit_size(struct assembly *assembly, struct problem *problem)
{
    const size_t most = PREFAB_MAX_TRIANGLES, most_borrowed = most * PREFAB_BORROWED_LEEWAY;
    size_t own = count_triangles(assembly, false, most), borrowed = count_triangles(assembly, true, most);
    if (own + borrowed == 0)
        return problem_set(problem, 422, "the prefab has no part that can be seen");
    for (int level = 1; level <= COARSEST_BORROWED && own <= most && own + borrowed > most; level++) {
        assembly->borrowed_error = level_errors[level];
        borrowed = count_triangles(assembly, true, level < COARSEST_BORROWED ? most : most_borrowed);
    }
    return (own <= most && borrowed <= most_borrowed) ||
           problem_set(problem, 413, "a prefab may have at most %d triangles", PREFAB_MAX_TRIANGLES);
}

// Only the blocks that are still whole at this error.
static void find_blocks(struct assembly *assembly, float error)
{
    assembly->blocks.count = 0;
    for (size_t i = 0; i < assembly->pieces.count; i++) {
        const struct piece *piece = &assembly->pieces.items[i];
        vec3s size =
            glms_vec3_mul(vec3_from_doubles(piece->part.size), glms_decompose_scalev(piece_transform(piece)));
        if (piece_is_plain_box(piece) && piece->part.bend == 0 && !is_see_through(&piece->surface) &&
            !piece_too_narrow(glms_vec3_min(size), error))
            ARRAY_PUSH(&assembly->blocks,
                       (struct block){piece, glms_mat4_inv(piece_transform(piece)), piece_bounds(piece),
                                      box_transform(piece_bounds(piece), piece_transform(piece))});
    }
}

static void find_occluders(struct assembly *assembly)
{
    struct batch all = {0};
    for (size_t i = 0; i < assembly->pieces.count; i++) {
        const struct piece *piece = &assembly->pieces.items[i];
        int level = OCCLUDING_LEVEL + piece_is_radial(piece); // which is still dense at that one
        if (is_drawn(piece) && !is_see_through(&piece->surface))
            add_piece(assembly, piece, level_errors[level], &all);
    }
    occlusion_add(&assembly->occlusion, &all.builder);
    batch_finish(&all);
}

// A level that saves nothing over the one before is taken back.
static void add_level(struct assembly *assembly, struct batch *batch, int level)
{
    struct mesh_builder *builder = &batch->builder;
    size_t first_vertex = builder->vertices.count;
    size_t first_index = builder->indices.count;
    for (size_t i = 0; i < assembly->pieces.count; i++) {
        const struct piece *piece = &assembly->pieces.items[i];
        bool merged = level >= MERGED_LEVEL && assembly->host && can_merge(piece);
        if (is_drawn(piece) && same_material(merged ? assembly->host : &piece->surface, batch->surface))
            add_piece(assembly, piece, level_errors[level], batch);
    }
    size_t count = builder->indices.count - first_index;
    if (level > 0 && level != MERGED_LEVEL && count >= builder->levels[builder->level_count - 1].count) {
        builder->vertices.count = batch->joints.count = first_vertex;
        builder->indices.count = first_index;
        return;
    }
    if (!glows(batch->surface))
        occlusion_bake(&assembly->occlusion, builder, first_vertex, first_index,
                       level <= OCCLUDING_LEVEL ? 0.3F : 0.7F);
    builder_end_level(builder, level_errors[level]);
}

static struct material material_of(const struct surface *surface, struct patterns *patterns,
                                   struct model *model)
{
    struct material material = material_plain();
    material.base_color[3] = (float)surface->opacity;
    material.alpha_mode = surface->opacity < 1 ? ALPHA_BLEND : ALPHA_OPAQUE;
    material.roughness = (float)surface->roughness;
    material.metallic = (float)surface->metallic;
    material.translucency = (float)surface->translucency;
    material.double_sided = surface->double_sided;
    material.glows_at_night = surface->glows_at_night;
    glm_vec3_scale(linear_from_color(surface->emissive).raw, (float)surface->emissive_strength,
                   material.emissive);
    patterns_apply(patterns, surface->pattern, model, &material);
    return material;
}

static void build_meshes(struct assembly *assembly, struct patterns *patterns)
{
    struct model *model = assembly->model;
    for (size_t i = 0; i < assembly->pieces.count; i++)
        if (is_drawn(&assembly->pieces.items[i]))
            batch_for(assembly, &assembly->pieces.items[i].surface);
    assembly->host = choose_host(&assembly->pieces);
    find_occluders(assembly);
    for (int level = 0; level < MESH_MAX_LEVELS; level++) {
        find_blocks(assembly, level_errors[level]);
        for (size_t i = 0; i < assembly->batches.count; i++)
            add_level(assembly, &assembly->batches.items[i], level);
    }
    for (size_t i = 0; i < assembly->batches.count; i++) {
        struct batch *batch = &assembly->batches.items[i];
        uint32_t mesh = model->mesh_count;
        if (model->skin_count == 0) // or the joints would no longer match
            builder_weld(&batch->builder);
        builder_finish(
            &batch->builder, model,
            MODEL_ADD(model, materials, material_count, material_of(batch->surface, patterns, model)));
        if (model->mesh_count > mesh && model->skin_count > 0) {
            model->meshes[mesh].joints =
                duplicate(batch->joints.items, batch->joints.count, sizeof *batch->joints.items);
            model->parts[mesh].skin = 0;
        }
    }
}

static void add_snow(struct assembly *assembly)
{
    struct mesh_builder caps = {0}, drifts = {0};
    bool grounded = assembly->occlusion.grounded;
    assembly->blocks.count = 0;
    for (int level = 0; level < MESH_MAX_LEVELS; level++) {
        for (size_t i = 0; i < assembly->pieces.count; i++) {
            const struct piece *piece = &assembly->pieces.items[i];
            if (piece->part.shape == PIECE_DRIFT)
                drift_add_heap(piece, grounded, level_errors[level], grounded ? &drifts : &caps);
            if (!is_drawn(piece) || is_see_through(&piece->surface) || glows(&piece->surface) ||
                piece->part.sway > 0)
                continue;
            struct batch placed = {0};
            add_piece(assembly, piece, level_errors[level], &placed);
            snow_add_cap(piece, &placed.builder, &assembly->occlusion, level_errors[level], &caps);
            batch_finish(&placed);
            if (grounded)
                drift_add_against(piece, level_errors[level], &drifts);
        }
        builder_end_level(&caps, level_errors[level]);
        builder_end_level(&drifts, level_errors[level]);
    }
    builder_finish_snow(&caps, assembly->model, SUBSTANCE_SNOW);
    builder_finish_snow(&drifts, assembly->model, SUBSTANCE_DRIFT);
}

static bool check_keys(const json_t *json, struct problem *problem)
{
    static const char *const known[] = {"materials", "parts", "joints", "animations", "grounded"};
    const char *key = NULL;
    json_t *value = NULL;
    JSON_EACH (json, key, value) {
        struct suggestion suggestion = {.typed = key};
        bool found = false;
        for (size_t i = 0; i < COUNT_OF(known); i++) {
            suggestion_offer(&suggestion, known[i]);
            found |= strcmp(key, known[i]) == 0;
        }
        if (!found)
            return suggestion_fail(&suggestion, 422, "key", problem) || problem_inside(problem, key);
        if (strcmp(key, "grounded") == 0 && !json_is_boolean(value))
            return value_mismatch("true or false", value, problem) || problem_inside(problem, key);
    }
    return true;
}

struct model *prefab_create(const json_t *json, struct patterns *patterns, const char *dev_dir,
                            struct problem *problem)
{
    struct assembly assembly = {json, model_create(),
                                .occlusion.grounded = !json_is_false(json_object_get(json, "grounded"))};
    bool sound = check_keys(json, problem) && rig_read(json, assembly.model, problem) &&
                 prefab_flatten(json, dev_dir, &assembly.pieces, problem) && fit_size(&assembly, problem);
    for (size_t i = 0; i < assembly.pieces.count && sound; i++)
        sound = fitting_add(assembly.model, json, &assembly.pieces.items[i], problem);
    if (sound) {
        build_meshes(&assembly, patterns);
        if (assembly.model->skin_count == 0)
            add_snow(&assembly);
        model_measure(assembly.model);
    }
    for (size_t i = 0; i < assembly.batches.count; i++)
        batch_finish(&assembly.batches.items[i]);
    batch_finish(&(struct batch){.builder = assembly.scratch});
    occlusion_finish(&assembly.occlusion);
    free(assembly.batches.items);
    free(assembly.blocks.items);
    free((void *)assembly.touching.items);
    free(assembly.pieces.items);
    if (sound)
        return assembly.model;
    model_release(assembly.model);
    return NULL;
}
