#include "render/model/draw_list.h"

#include <stdlib.h>

#include "render/model/material.h"

float viewpoint_metres_per_pixel(const struct viewpoint *viewpoint, struct box box)
{
    return viewpoint->pixel_size +
           viewpoint->pixel_angle * (box_distance(box, viewpoint->position) + EYE_NEAR);
}

float viewpoint_pixels(const struct viewpoint *viewpoint, struct box box)
{
    return glms_vec3_max(box_size(box)) / viewpoint_metres_per_pixel(viewpoint, box);
}

static int compare_items(const void *a, const void *b)
{
    const struct draw_item *first = a;
    const struct draw_item *second = b;
    if (first->key != second->key)
        return first->key < second->key ? -1 : 1;
    return first->record < second->record ? -1 : 1;
}

static bool same_batch(const struct draw_item *a, const struct draw_item *b)
{
    return a->resident == b->resident && a->mesh == b->mesh && a->level == b->level &&
           a->texture == b->texture && a->skinned == b->skinned && a->flipped == b->flipped &&
           a->distant == b->distant && a->matte == b->matte && a->layered == b->layered &&
           a->cutoff == b->cutoff;
}

static struct pipeline pipeline_for(const struct draw_list_desc *desc, const struct draw_item *item,
                                    const struct material *material)
{
    struct pipeline pipeline = desc->pipeline;
    pipeline.clockwise = item->flipped != desc->viewpoint.mirrored;
    pipeline.cull = material->double_sided || !desc->shaded ? CULL_NONE : CULL_BACK;
    pipeline.mark = item->mark;
    pipeline.blend = item->glass ? BLEND_THROUGH : pipeline.blend;
    pipeline.depth = item->thick ? DEPTH_WRITE : pipeline.depth;
    return pipeline;
}

static void set_options(struct gpu *gpu, const struct draw_item *item, const struct mesh *mesh)
{
    gpu_option(gpu, "MATTE", item->matte);
    gpu_option(gpu, "LAYERED", item->layered);
    gpu_option(gpu, "GLASS", item->glass);
    gpu_option(gpu, "SKINNED", item->skinned);
    gpu_option(gpu, "MORPHED", mesh->morph_count > 0);
    gpu_option(gpu, "POINTS", mesh->points);
}

// Samples that are averaged can take finer textures than those that are blended with the last frame's.
// Twigs take finer ones still, or they would run together into dots.
static float sharpening_of(const struct job *job, const struct draw_item *item)
{
    const float twigs = 2.1F;
    return fmaxf(job->eye->sharpening,
                 item->bare ? twigs : job->tier->sharpening * (job->averaging ? 2.0F : 1));
}

// Its cards are of strands finer than a pixel.
static bool is_wispy(const struct draw_item *item, const struct material *material)
{
    return item->bare || material->substance == SUBSTANCE_FRONDS || material->substance == SUBSTANCE_HERBS;
}

static void draw_batch(struct job *job, const struct draw_item *item, unsigned first, unsigned count)
{
    struct draws *draws = job->draws;
    struct gpu *gpu = job->gpu;
    const struct mesh *mesh = &item->resident->model->meshes[item->mesh];
    const struct resident_mesh *uploaded =
        resident_mesh(gpu, item->resident, item->mesh, item->level, &draws->record_buffer);
    const struct material *material = &item->resident->model->materials[mesh->material];
    struct material_use use = {item->resident,
                               item->texture,
                               material,
                               item->cutoff,
                               draws->desc.shaded,
                               job->tier->texture_filter,
                               item->distant,
                               draws->desc.marks ? sharpening_of(job, item) : 0,
                               item->bare,
                               is_wispy(item, material) && draws->desc.marks && tier_averages(job->tier),
                               job->tier->quality > QUALITY_LOW};
    struct pipeline pipeline = pipeline_for(&draws->desc, item, material);
    set_options(gpu, item, mesh);
    if (item->glass == GLASS_BENDING)
        draws->desc.copy_behind(job, item->bounds, draws->desc.context);
    if (mesh->morph_count)
        glBindBufferBase(GL_SHADER_STORAGE_BUFFER, STORAGE_MORPHS, uploaded->morphs.id);

    // A blended shell shows its inside through its outside, so that is drawn first.
    bool two_steps = draws->desc.filter == DRAW_BLENDED && pipeline.cull == CULL_NONE && !mesh->points;
    for (int step = 0; step <= two_steps; step++) {
        if (two_steps)
            pipeline.cull = step == 0 ? CULL_FRONT : CULL_BACK;
        material_use(gpu, &use, pipeline);
        GPU_SET(gpu, "morph_counts", (float)mesh->morph_count, (float)mesh->vertex_count);
        GPU_SET(gpu, "pixel_metres", draws->desc.viewpoint.pixel_size, draws->desc.viewpoint.pixel_angle);
        GPU_SET(gpu, "roundness", mesh->roundness);
        if (draws->desc.prepare)
            draws->desc.prepare(job, item->bounds, draws->desc.context);
        const struct mesh_level *level = &mesh->levels[item->level];
        float across = viewpoint_pixels(&draws->desc.viewpoint, item->bounds); // of the nearest
        gpu_draw(gpu, (struct draw){&uploaded->layout, .indexed = true, level->first - uploaded->skipped,
                                    level->count, first, count, across * across, mesh->points});
    }
}

bool draws_submit(struct job *job)
{
    struct draws *draws = job->draws;
    struct draw_item *items = draws->items.items;
    unsigned count = (unsigned)draws->items.count;
    if (count == 0 || gpu_halted(job->gpu))
        return false;
    qsort(items, count, sizeof *items, compare_items);
    draws->sorted.count = 0;
    for (unsigned i = 0; i < count; i++)
        ARRAY_PUSH(&draws->sorted, draws->records.items[items[i].record]);
    buffer_write(job->gpu, &draws->record_buffer, draws->sorted.items, count * sizeof *draws->sorted.items);
    if (draws->deformers.count) {
        buffer_write(job->gpu, &draws->deformer_buffer, draws->deformers.items,
                     draws->deformers.count * sizeof(vec4s));
        glBindBufferBase(GL_SHADER_STORAGE_BUFFER, STORAGE_DEFORMERS, draws->deformer_buffer.id);
    }
    gpu_option(job->gpu, "MOTION", draws->desc.motion && draws->deformers.count > 0);
    for (unsigned first = 0, end = 1; first < count && !gpu_halted(job->gpu); first = end++) {
        while (draws->desc.filter != DRAW_BLENDED && end < count && same_batch(&items[first], &items[end]))
            end++;
        draw_batch(job, &items[first], first, end - first);
    }
    set_options(job->gpu, &(struct draw_item){0}, &(struct mesh){0});
    return true;
}
