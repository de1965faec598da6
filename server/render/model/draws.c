#include "render/model/draws.h"

#include <stdlib.h>
#include <string.h>

#include "world/stage/census.h"
#include "world/stage/foresight.h"

static const float THINNED_TWIGS = 0.52F;  // a cutoff, where no averaging would make a haze of them
static const float SHADOW_OPACITY = 0.5F;  // below this a blended surface casts no shadow
static const float VISIBLE_OPACITY = 0.1F; // below this it is in no depth or tag picture
static const float SMALLEST_PART = 0.3F;   // pixels

static const float GLASS_CLARITY = 0.75F; // of its transmission, as those two see it
static const float COARSE_PIXEL = 0.06F;  // metres

enum { CHECKPOINT_INSTANCES = 1024 };

struct draws *draws_create(struct gpu *gpu)
{
    struct draws *draws = allocate(1, sizeof *draws);
    draws->gpu = gpu;
    return draws;
}

void draws_destroy(struct draws *draws)
{
    draws_keep(draws, &(struct stage){0});
    buffer_finish(draws->gpu, &draws->record_buffer);
    buffer_finish(draws->gpu, &draws->deformer_buffer);
    pose_finish(&draws->pose);
    pose_finish(&draws->next_pose);
    free((void *)draws->residents.items);
    free(draws->pool.items);
    free(draws->items.items);
    free(draws->records.items);
    free(draws->sorted.items);
    free(draws->deformers.items);
    free(draws);
}

void draws_keep(struct draws *draws, const struct stage *stage)
{
    size_t kept = 0;
    for (size_t i = 0; i < draws->residents.count; i++) {
        struct resident *resident = draws->residents.items[i];
        if (stage_place_of(stage, resident->model) < stage->held.count)
            draws->residents.items[kept++] = resident;
        else
            resident_destroy(draws->gpu, resident);
    }
    draws->residents.count = kept;
}

static struct resident *resident_of(struct draws *draws, struct model *model)
{
    for (size_t i = 0; i < draws->residents.count; i++)
        if (draws->residents.items[i]->model == model)
            return draws->residents.items[i];
    return *ARRAY_PUSH(&draws->residents, resident_create(model, &draws->pool));
}

struct viewpoint viewpoint_of_eye(const struct eye *eye)
{
    return (struct viewpoint){eye->position,
                              eye_frustum(eye),
                              eye_is_parallel(eye) ? 0 : eye->pixel_angle,
                              eye->pixel_angle * eye->apparent_range,
                              eye->mirrored,
                              eye->canvas != NULL,
                              eye->coarseness};
}

bool draws_wants(const struct job *job, const struct instance *instance)
{
    return !job->covering || job->covering[census_identity(job->stage, instance)];
}

struct acuity plant_acuity(const struct job *job, const struct viewpoint *viewpoint)
{
    float pixels = job->smallest_plant * PLANT_DARKEST;
    return (struct acuity){viewpoint->position, pixels * viewpoint->pixel_size,
                           pixels * viewpoint->pixel_angle};
}

// Pixels. A slender plant may be taller, as far as its picture has the rows for it.
static float impostor_height(const struct job *job, struct box bounds)
{
    const float most = 1.55F;
    vec3s size = box_size(bounds);
    return job->tier->impostor_height * clampf(size.y / glm_max(size.x, size.z) * 1.3F, 1, most);
}

enum plant_form plant_form(const struct job *job, const struct viewpoint *viewpoint,
                           const struct instance *plant)
{
    if (plant->wild && viewpoint->impostors && box_distance(plant->bounds, viewpoint->position) == 0)
        return PLANT_UNSEEN; // nobody chose to put it round the camera
    float pixels = viewpoint_pixels(viewpoint, plant->bounds);
    if (pixels < job->smallest_plant * plant->shade) // `shade` staggers it, so that a forest thins out
        return PLANT_UNSEEN;
    bool distant = viewpoint->impostors && pixels < impostor_height(job, plant->bounds);
    // A crown looks alike from every side, so one picture can stand for it. A rock does not.
    return distant && model_has_foliage(plant->model) ? PLANT_IMPOSTOR : PLANT_MESH;
}

void draws_begin(struct job *job, const struct draw_list_desc *desc)
{
    struct draws *draws = job->draws;
    draws->desc = *desc;
    draws->items.count = draws->records.count = draws->deformers.count = 0;
}

// Whether the list takes a part, and if so its alpha test's cutoff.
static bool admit(enum draw_filter filter, const struct instance *instance, const struct material *material,
                  float *cutoff)
{
    float opacity = (instance->object ? (float)instance->object->material.opacity : 1) *
                    (1 - GLASS_CLARITY * record_transmission(instance, material));
    bool see_through = material->alpha_mode == ALPHA_BLEND;
    bool blended = see_through || opacity < 1;
    float least = filter == DRAW_SOLID ? SHADOW_OPACITY : VISIBLE_OPACITY;
    *cutoff = material->alpha_mode == ALPHA_MASK ? material->alpha_cutoff : 0;
    if (filter == DRAW_OPAQUE || filter == DRAW_BLENDED)
        return blended == (filter == DRAW_BLENDED) && opacity > 0;
    if (filter == DRAW_GLASS && !blended)
        return false;
    if (see_through && opacity > 0)
        *cutoff = least / opacity;
    return opacity * (see_through ? material->base_color[3] : 1) >= least;
}

// Herbs and snow come and go. Snow is drawn as opaque, so none lies on what can be seen through.
static bool is_there(const struct job *job, const struct instance *instance, const struct material *material)
{
    if (material->substance < SUBSTANCE_SNOW)
        return material->substance != SUBSTANCE_HERBS || !job->draws->dress.bare;
    const struct finish *finish = instance->object ? &instance->object->material : NULL;
    if (finish && (finish->opacity < 1 || finish->transmission > 0 || finish->unlit || finish->mirror))
        return false;
    if (job->tier->quality == QUALITY_LOW && job->eye->kind != EYE_CAMERA)
        return false; // in so coarse a reflection, white will do
    const struct dress *dress = &job->draws->dress;
    return dress->snow_depth > 0 &&
           (material->substance == SUBSTANCE_SNOW || (dress->drifted && !job->covering));
}

static void add_rows(struct draws *draws, mat4s transform)
{
    mat4s rows = glms_mat4_transpose(transform);
    for (int row = 0; row < 3; row++)
        ARRAY_PUSH(&draws->deformers, rows.col[row]);
}

static void add_deformers(struct draws *draws, const struct model *model, const struct part *part,
                          const struct pose *pose)
{
    const struct node *node = &model->nodes[part->node];
    for (uint32_t i = 0; i < model->meshes[part->mesh].morph_count; i++)
        ARRAY_PUSH(&draws->deformers, {{i < node->weight_count ? pose->weights[node->first_weight + i] : 0}});
    for (uint32_t i = 0; part->skin >= 0 && i < model->skins[part->skin].joint_count; i++) {
        const struct joint *joint = &model->skins[part->skin].joints[i];
        add_rows(draws, glms_mat4_mul(pose->nodes[joint->node], joint->inverse_bind));
    }
}

// NULL if its motion is not wanted, or it has none.
static const struct prospect *prospect_of(const struct job *job, const struct instance *instance)
{
    const struct prospect *prospect =
        job->draws->desc.motion && instance->object ? &job->prospects[instance->member] : NULL;
    return prospect && prospect->moves ? prospect : NULL;
}

// Gives a part_record's `next`.
static float add_next(const struct job *job, const struct instance *instance, const struct part *part,
                      bool skinned)
{
    struct draws *draws = job->draws;
    const struct prospect *prospect = prospect_of(job, instance);
    if (!prospect)
        return -1;
    size_t first = draws->deformers.count;
    mat4s transform = skinned ? prospect->transform
                              : glms_mat4_mul(prospect->transform, draws->next_pose.nodes[part->node]);
    transform.col[3] = glms_vec4_sub(transform.col[3], glms_vec4(draws->desc.viewpoint.position, 0));
    add_rows(draws, transform);
    add_deformers(draws, instance->model, part, &draws->next_pose);
    return (float)first;
}

// Blended parts go far to near, and thick glass after what it holds. The others go with the unmarked first,
// then by mesh, so that they can be instanced, then near to far. Models are numbered by the stage and not by
// address, so that a picture does not depend on earlier ones.
static uint64_t sort_key(const struct job *job, const struct draw_item *item)
{
    const struct draw_list_desc *desc = &job->draws->desc;
    union {
        float number;
        uint32_t bits; // of a positive float, which order as it does
    } distance = {item->thick ? box_distance(item->bounds, desc->viewpoint.position)
                              : glms_vec3_distance(box_center(item->bounds), desc->viewpoint.position)};
    if (desc->filter == DRAW_BLENDED)
        return ~distance.bits;
    uint64_t model = stage_place_of(job->stage, item->resident->model);
    return (uint64_t)(item->mark != 0) << 63 | (model & 0xfffU) << 51 |
           (item->snow ? 0 : (uint64_t)item->mesh % 0x7fffU + 1) << 36 | (uint64_t)item->level << 33 |
           (uint64_t)item->flipped << 32 | distance.bits;
}

static float largest_scale(mat4s transform)
{
    return glms_vec3_max(glms_decompose_scalev(transform));
}

static void choose_mark(struct job *job, struct draw_item *item, bool matte)
{
    item->matte = matte;
    item->mark = matte || !job_has_matte(job) ? MARK_MATTE : MARK_GLOSSY;
    eye_note_mark(job->eye, item->mark, item->bounds);
    if (item->mark == MARK_MATTE && item->cutoff > 0 && job->eye->layer != LAYER_LIVELY)
        item->mark = 0;
}

static void choose_shading(struct job *job, struct draw_item *item, const struct part_record *record,
                           const struct material *material)
{
    const struct draw_list_desc *desc = &job->draws->desc;
    if (desc->marks)
        choose_mark(job, item, job_has_matte(job) && record_is_matte(record, material));
    item->glass = desc->filter == DRAW_BLENDED ? record_glass(record) : 0;
    item->thick = item->glass && record->thickness > 0;
    item->layered =
        item->glass || (desc->shaded && job->tier->quality > QUALITY_LOW && record_is_layered(record));
}

static void add_part(struct job *job, const struct instance *instance, struct draw_item item,
                     const struct part *part, const struct pose *pose)
{
    struct draws *draws = job->draws;
    const struct viewpoint *viewpoint = &draws->desc.viewpoint;
    const struct mesh *mesh = &instance->model->meshes[part->mesh];
    const struct material *material = &instance->model->materials[mesh->material];
    if (!is_there(job, instance, material) || !admit(draws->desc.filter, instance, material, &item.cutoff))
        return;

    item.skinned = part->skin >= 0 && mesh->joints;
    mat4s transform =
        item.skinned ? instance->transform : glms_mat4_mul(instance->transform, pose->nodes[part->node]);
    item.bounds =
        item.skinned || mesh->morph_count ? instance->bounds : box_transform(mesh->bounds, transform);
    // All of a model's parts change level together, so that a roof does not part from its walls.
    float pixel = viewpoint_metres_per_pixel(viewpoint, instance->model->part_count > 16 ? item.bounds
                                                                                         : instance->bounds);
    float scale = item.skinned ? glms_vec3_max(box_size(item.bounds)) / glms_vec3_max(box_size(mesh->bounds))
                               : largest_scale(transform);
    item.mesh = part->mesh;
    item.snow = material->substance == SUBSTANCE_SNOW;
    // A crown's levels look unlike each other, and would pop whenever the camera starts or stops.
    // Where samples are averaged, a coarse level's enlarged leaves would show, so the finer ones last longer.
    float crown_share = tier_averages(job->tier) && draws->desc.marks ? 0.4F : 1;
    pixel *= model_has_foliage(instance->model) ? crown_share : fmaxf(viewpoint->coarseness, 1);
    item.level = mesh_level_within(mesh, pixel * job->tier->model_error / scale);
    item.distant = job->tier->quality == QUALITY_LOW && pixel > COARSE_PIXEL && pixel > COARSE_PIXEL * scale;
    item.flipped = glms_mat4_det(transform) < 0;
    if (mesh->levels[item.level].count == 0 || glms_vec3_max(box_size(item.bounds)) < SMALLEST_PART * pixel ||
        !frustum_touches(&viewpoint->frustum, item.bounds))
        return;

    struct part_record record = record_describe(job, instance, mesh, transform);
    if (instance->object && instance->object->material.view[0] && !item.texture)
        record.color = (vec4s){{0, 0, 0, 1}}; // a screen with no picture yet
    item.bare = draws->dress.bare && material->substance == SUBSTANCE_LEAVES;
    if (item.bare) {
        item.texture = resident_image(job->gpu, item.resident, material->bare_image);
        item.cutoff = tier_averages(job->tier) ? item.cutoff : THINNED_TWIGS;
    }
    record_dress(&record, &draws->dress, material->substance);
    choose_shading(job, &item, &record, material);
    if (mesh->points)
        record.amount = scale * mesh_point_widening(mesh, item.level);
    record.first_deformer = (float)draws->deformers.count;
    transform.col[3] = glms_vec4_sub(transform.col[3], glms_vec4(viewpoint->position, 0));
    mat4s rows = glms_mat4_transpose(transform);
    for (int row = 0; row < 3; row++)
        record.rows[row] = rows.col[row];
    add_deformers(draws, instance->model, part, pose);
    record.next = add_next(job, instance, part, item.skinned);
    item.record = (uint32_t)draws->records.count;
    item.key = sort_key(job, &item);
    ARRAY_PUSH(&draws->records, record);
    ARRAY_PUSH(&draws->items, item);
}

static const struct texture *screen_picture(const struct job *job, const char *view)
{
    for (int i = 0; job->screens && i < MAX_SCREENS; i++)
        if (job->screens[i].picture.id && strcmp(job->screens[i].view, view) == 0)
            return &job->screens[i].picture;
    return NULL;
}

static const struct texture *replacement_texture(const struct job *job, const struct instance *instance)
{
    if (instance->object && instance->object->material.view[0])
        return screen_picture(job, instance->object->material.view);
    return instance->texture ? resident_image(job->gpu, resident_of(job->draws, instance->texture), 0) : NULL;
}

void draws_add(struct job *job, const struct instance *instance)
{
    struct draws *draws = job->draws;
    struct draw_item item = {
        .resident = resident_of(draws, instance->model),
        .texture = replacement_texture(job, instance),
    };
    draws->dress = draws->desc.dress ? *draws->desc.dress : seasonal_dress(job, instance);
    const struct pose *pose = &item.resident->rest;
    if (instance->animation) {
        pose_evaluate(&draws->pose, instance->model, instance->animation, instance->animation_seconds);
        pose = &draws->pose;
    }
    const struct prospect *prospect = prospect_of(job, instance);
    if (prospect)
        pose_evaluate(&draws->next_pose, instance->model, prospect->animation, prospect->animation_seconds);
    for (uint32_t i = 0; i < instance->model->part_count; i++)
        add_part(job, instance, item, &instance->model->parts[i], pose);
}

static bool is_in_layer(struct draws *draws, const struct instance *instance)
{
    const struct draw_list_desc *desc = &draws->desc;
    if (desc->layer == LAYERS_BOTH)
        return true;
    bool lively = box_distance(instance->bounds, desc->viewpoint.position) < desc->sway_reach &&
                  resident_of(draws, instance->model)->sways;
    return lively == (desc->layer == LAYER_LIVELY);
}

struct visit {
    struct job *job;
    const struct instance *instances;
    unsigned slice, slices, visited;
};

static void add_visited(void *context, uint32_t index)
{
    struct visit *visit = context;
    const struct instance *instance = &visit->instances[index];
    if (index % visit->slices != visit->slice || gpu_halted(visit->job->gpu) ||
        !draws_wants(visit->job, instance))
        return;
    if (++visit->visited % CHECKPOINT_INSTANCES == 0)
        pace_proceed(&visit->job->gpu->pace);
    if (!is_in_layer(visit->job->draws, instance) || instance == visit->job->draws->desc.except)
        return;
    if (instance->object ||
        plant_form(visit->job, &visit->job->draws->desc.viewpoint, instance) == PLANT_MESH)
        draws_add(visit->job, instance);
}

void draws_add_slice(struct job *job, enum stage_set set, unsigned slice, unsigned slices)
{
    const struct instance_set *instances = &job->stage->sets[set];
    const struct viewpoint *viewpoint = &job->draws->desc.viewpoint;
    bvh_visit_seen(&instances->bvh, &viewpoint->frustum,
                   set == STAGE_PLANTS ? plant_acuity(job, viewpoint) : (struct acuity){0}, add_visited,
                   &(struct visit){job, instances->instances.items, slice, slices});
}

void draws_add_set(struct job *job, enum stage_set set)
{
    draws_add_slice(job, set, 0, 1);
}
