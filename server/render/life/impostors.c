// Distant plants, each as one picture that faces the eye. A model is photographed once from a few heights,
// as colour and normals, so its pictures are lit, shadowed and snowed on like any other surface.
#include <stdlib.h>

#include "render/model/draws.h"
#include "render/model/material.h"
#include "render/water/water.h"
#include "world/stage/census.h"

enum { PHOTO_SIZE = 128, PHOTO_ANGLES = 4 };

static const float ANGLE_STEP = 24;        // degrees between the heights that it is photographed from
static const float ONE_TRIANGLE_BELOW = 9; // pixels: setting up a second would cost more than it saves

// Of alpha. Under a half, or mipmaps would thin a distant crown away.
static const float CROWN_CUTOFF = 0.44F, TWIG_CUTOFF = 0.33F;

struct corner {
    vec3s offset;
    float identity;
    vec2s within; // the picture, from -1 to 1
    float photo, shade;
    vec3s leaf_tint;
};

struct page {
    struct texture colors, normals;
    ARRAY(struct corner) corners;
};

struct album {
    struct model *model;  // retained
    struct page pages[2]; // in leaf, and bare
};

struct sighting {
    float distance;
    uint32_t plant;
};

struct impostors {
    ARRAY(struct sighting) sightings;
    ARRAY(struct album) albums;
    struct texture depth;
    struct records records;
};

static const struct attribute attributes[] = {
    {0, 4, .offset = offsetof(struct corner, offset)},
    {0, 4, .offset = offsetof(struct corner, within)},
    {0, 3, .offset = offsetof(struct corner, leaf_tint)},
};
static const struct record_format FORMAT = {attributes, COUNT_OF(attributes), sizeof(struct corner)};

// Half the width and height of the model's picture from one of the angles, with a margin for the mipmaps.
static vec2s photo_reach(const struct model *model, int photo)
{
    vec3s half = glms_vec3_scale(box_size(model->bounds), 0.53F);
    float wide = glm_max(half.x, half.z);
    float angle = (float)radians(ANGLE_STEP * (float)photo);
    return (vec2s){{wide, glm_max(half.y * cosf(angle) + 0.5F * wide * sinf(angle), wide * sinf(angle))}};
}

static void set_photo_axes(struct job *job, struct box bounds, void *context)
{
    (void)bounds;
    gpu_set(job->gpu, "photo_axes", ((mat3s *)context)[0].raw[0]);
    gpu_set(job->gpu, "photo_scale", ((mat3s *)context)[1].raw[0]);
}

static void photograph(struct job *job, struct impostors *impostors, struct model *model, struct dress dress,
                       struct texture *texture, bool normals)
{
    struct texture_desc desc = {
        .format = GL_RGBA8, PHOTO_SIZE * PHOTO_ANGLES, PHOTO_SIZE, .filter = FILTER_TRILINEAR};
    texture_ensure(job->gpu, texture, desc);
    texture_ensure(job->gpu, &impostors->depth,
                   (struct texture_desc){.format = GL_DEPTH_COMPONENT32F, desc.width, desc.height});
    gpu_target(job->gpu, (struct target){texture, &impostors->depth});
    gpu_clear_color(job->gpu, (float[]){0, 0, 0, 0});
    gpu_clear_depth(job->gpu);
    gpu_option(job->gpu, "NORMALS", normals);
    for (int photo = 0; photo < PHOTO_ANGLES; photo++) {
        double angle = ANGLE_STEP * (double)photo;
        vec2s reach = photo_reach(model, photo);
        mat3s settings[2] = {
            {.col = {vec3_of(1, 0, 0), direction_of(180, angle + 90), direction_of(180, angle)}},
            {.col = {vec3_of(1 / reach.x, -1 / reach.y, 0.5F / glms_vec3_norm(box_size(model->bounds)))}},
        };
        draws_begin(job, &(struct draw_list_desc){
                             .viewpoint = {box_center(model->bounds)},
                             .filter = DRAW_SOLID,
                             .pipeline = {"life/photograph.prog", .depth = DEPTH_WRITE},
                             .shaded = true,
                             .dress = &dress,
                             .prepare = set_photo_axes,
                             .context = settings,
                         });
        draws_add(job, &(struct instance){model, glms_mat4_identity(), model->bounds, .shade = 1});
        gpu_target(job->gpu, (struct target){texture, &impostors->depth,
                                             .viewport = {photo * PHOTO_SIZE, 0, PHOTO_SIZE, PHOTO_SIZE}});
        draws_submit(job);
    }
    texture_make_mipmaps(texture);
}

static void album_finish(struct gpu *gpu, struct album *album)
{
    for (struct page *page = album->pages; page < album->pages + COUNT_OF(album->pages); page++) {
        texture_finish(gpu, &page->colors);
        texture_finish(gpu, &page->normals);
        free(page->corners.items);
    }
    model_release(album->model);
}

// Leaves one empty album for each of the stage's models, in the stage's order.
static void match_albums(const struct job *job, struct impostors *impostors)
{
    size_t count = job->stage->held.count;
    for (size_t i = 0; i < count; i++) {
        size_t found = i;
        while (found < impostors->albums.count &&
               impostors->albums.items[found].model != job->stage->held.items[i])
            found++;
        if (found == impostors->albums.count)
            ARRAY_PUSH(&impostors->albums, {model_retain(job->stage->held.items[i])});
        struct album album = impostors->albums.items[found];
        album.pages[0].corners.count = album.pages[1].corners.count = 0;
        impostors->albums.items[found] = impostors->albums.items[i];
        impostors->albums.items[i] = album;
    }
    while (impostors->albums.count > count)
        album_finish(job->gpu, &impostors->albums.items[--impostors->albums.count]);
}

struct gathering {
    const struct job *job;
    struct impostors *impostors;
    struct viewpoint viewpoint;
};

static void sight_plant(void *context, uint32_t index)
{
    const struct gathering *gathering = context;
    const struct instance *plant = &gathering->job->stage->sets[STAGE_PLANTS].instances.items[index];
    if (draws_wants(gathering->job, plant) &&
        plant_form(gathering->job, &gathering->viewpoint, plant) == PLANT_IMPOSTOR)
        ARRAY_PUSH(&gathering->impostors->sightings,
                   {box_distance(plant->bounds, gathering->viewpoint.position), index});
}

static int compare_near_to_far(const void *a, const void *b)
{
    const struct sighting *first = a;
    const struct sighting *second = b;
    return first->distance != second->distance ? (first->distance > second->distance ? 1 : -1)
                                               : (int)first->plant - (int)second->plant;
}

static void add_plant(const struct gathering *gathering, uint32_t index)
{
    static const vec2s outlines[] = {
        {{-1, -1}},    {{1, -1}},    {{-1, 1}},   {{-1, 1}}, {{1, -1}}, {{1, 1}}, // a quad
        {{-1.8F, -1}}, {{1.8F, -1}}, {{0, 2.1F}}, // a triangle round most of it
    };
    const struct job *job = gathering->job;
    const struct instance *plant = &job->stage->sets[STAGE_PLANTS].instances.items[index];
    struct dress dress = seasonal_leaves(job, plant);
    if (dress.bare && model_has_substance(plant->model, SUBSTANCE_HERBS))
        return;
    eye_note_mark(job->eye, MARK_MATTE, plant->bounds);
    vec3s center = glms_vec3_sub(box_center(plant->bounds), job->eye->position);
    bool parallel = eye_is_parallel(job->eye);
    vec3s toward = glms_vec3_normalize(glms_vec3_negate(parallel ? job->eye->axis : center));
    int photo =
        (int)clampf((float)degrees(asinf(clampf(toward.y, -1, 1))) / ANGLE_STEP + 0.5F, 0, PHOTO_ANGLES - 1);
    vec2s reach = glms_vec2_mul(photo_reach(plant->model, photo),
                                (vec2s){{glms_vec4_norm(plant->transform.col[0]), plant->transform.m11}});
    vec3s right = glms_vec3_normalize(vec3_of(toward.z + 1e-6F, 0, -toward.x));
    vec3s up = photo == 0 ? vec3_of(0, 1, 0) : glms_vec3_cross(toward, right);
    // It is brought forward along the ray, out of the shadow of the crown that it stands for.
    float forward = 0.7F * reach.x, nearer = glm_max(1 - forward / glms_vec3_norm(center), 0.5F);
    float identity = (float)census_identity(job->stage, plant);
    float mirror = index % 2 ? 1 : -1;

    struct album *album = &gathering->impostors->albums.items[stage_place_of(job->stage, plant->model)];
    bool small = viewpoint_pixels(&gathering->viewpoint, plant->bounds) < ONE_TRIANGLE_BELOW;
    for (size_t i = small ? 6 : 0; i < (small ? 9 : 6); i++) {
        vec3s offset = glms_vec3_muladds(right, outlines[i].x * reach.x,
                                         glms_vec3_muladds(up, outlines[i].y * reach.y, center));
        offset = parallel ? glms_vec3_muladds(toward, forward, offset) : glms_vec3_scale(offset, nearer);
        ARRAY_PUSH(&album->pages[dress.bare].corners,
                   {offset, identity, outlines[i], (float)photo, plant->shade * mirror, dress.leaf_tint});
    }
}

static void draw_page(struct job *job, struct impostors *impostors, struct album *album, bool bare)
{
    struct page *page = &album->pages[bare];
    if (page->corners.count == 0)
        return;
    struct dress dress = {bare, SUMMER_DRESS.leaf_tint};
    if (!page->colors.id)
        photograph(job, impostors, album->model, dress, &page->colors, false);
    if (!page->normals.id && job->tier->quality > QUALITY_LOW) // which takes every crown to be round
        photograph(job, impostors, album->model, dress, &page->normals, true);
    records_write(job->gpu, &impostors->records, &FORMAT, page->corners.items, page->corners.count);
    job_target_surfaces(job);
    gpu_use(job->gpu, (struct pipeline){"life/impostor.prog",
                                        .depth = job->covering ? DEPTH_IGNORE : DEPTH_WRITE, .clip = true});
    gpu_bind_sharpened(job->gpu, 0, &page->colors, job->tier->texture_filter, 0, 0, job->eye->sharpening);
    gpu_bind_sharpened(job->gpu, 1, &page->normals, job->tier->texture_filter, 0, 0, job->eye->sharpening);
    GPU_SET(job->gpu, "photos", PHOTO_ANGLES);
    GPU_SET(job->gpu, "crown_hold", bare ? TWIG_HOLD : 1);
    bool hazy = bare && tier_averages(job->tier); // twigs then hide their share of what is behind them
    GPU_SET(job->gpu, "crown_cutoff",
            hazy   ? TWIG_HAZE_CUTOFF
            : bare ? TWIG_CUTOFF
                   : CROWN_CUTOFF,
            hazy ? TWIG_HAZE_CHANCE : 0);
    gpu_draw(job->gpu, (struct draw){&impostors->records.layout, .count = (unsigned)page->corners.count});
}

static bool run(struct job *job, void *memory)
{
    struct impostors *impostors = memory;
    match_albums(job, impostors);
    struct gathering gathering = {job, impostors, viewpoint_of_eye(job->eye)};
    gathering.viewpoint.frustum.planes[gathering.viewpoint.frustum.count++] = water_sight_plane(job);
    impostors->sightings.count = 0;
    bvh_visit_seen(&job->stage->sets[STAGE_PLANTS].bvh, &gathering.viewpoint.frustum,
                   plant_acuity(job, &gathering.viewpoint), sight_plant, &gathering);
    if (impostors->sightings.count == 0)
        return false;
    qsort(impostors->sightings.items, impostors->sightings.count, sizeof(struct sighting),
          compare_near_to_far);
    for (size_t i = 0; i < impostors->sightings.count; i++)
        add_plant(&gathering, impostors->sightings.items[i].plant);
    for (size_t i = 0; i < impostors->albums.count; i++) {
        draw_page(job, impostors, &impostors->albums.items[i], false);
        draw_page(job, impostors, &impostors->albums.items[i], true);
    }
    return true;
}

static void finish(struct gpu *gpu, void *memory)
{
    struct impostors *impostors = memory;
    for (size_t i = 0; i < impostors->albums.count; i++)
        album_finish(gpu, &impostors->albums.items[i]);
    free(impostors->albums.items);
    free(impostors->sightings.items);
    texture_finish(gpu, &impostors->depth);
    records_finish(gpu, &impostors->records);
}

const struct pass impostors_pass = {"impostors", sizeof(struct impostors), .run = run, .finish = finish};
