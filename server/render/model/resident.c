#include "render/model/resident.h"

#include <stdlib.h>

#include "content/model/mesh_builder.h"

enum { VERTICES, JOINTS, RECORDS };

// In the order of the inputs of shaders/model/vertex.glsl.
static const struct attribute attributes[] = {
    {VERTICES, 3, .offset = offsetof(struct vertex, position)},
    {VERTICES, 3, .offset = offsetof(struct vertex, normal)},
    {VERTICES, 4, .offset = offsetof(struct vertex, tangent)},
    {VERTICES, 4, .offset = offsetof(struct vertex, uv)},
    {VERTICES, 4, GL_UNSIGNED_SHORT, true, offsetof(struct vertex, color)},
    {VERTICES, 1, .offset = offsetof(struct vertex, sway)},
    {JOINTS, 4, GL_UNSIGNED_SHORT, false, offsetof(struct vertex_joints, joints)},
    {JOINTS, 4, .offset = offsetof(struct vertex_joints, weights)},
    {RECORDS, 4, .offset = offsetof(struct part_record, rows[0])},
    {RECORDS, 4, .offset = offsetof(struct part_record, rows[1])},
    {RECORDS, 4, .offset = offsetof(struct part_record, rows[2])},
    {RECORDS, 4, .offset = offsetof(struct part_record, color)},
    {RECORDS, 4, .offset = offsetof(struct part_record, emissive)},
    {RECORDS, 4, .offset = offsetof(struct part_record, metallic)},
    {RECORDS, 4, .offset = offsetof(struct part_record, opacity)},
    {RECORDS, 4, .offset = offsetof(struct part_record, transmission)},
};

static bool sways(const struct model *model)
{
    for (const struct mesh *mesh = model->meshes; mesh < model->meshes + model->mesh_count; mesh++)
        for (uint32_t i = 0; i < mesh->vertex_count; i++)
            if (mesh->vertices[i].sway > 0)
                return true;
    return false;
}

struct resident *resident_create(struct model *model, image_pool *pool)
{
    struct resident *resident = allocate(1, sizeof *resident);
    resident->model = model_retain(model);
    resident->pool = pool;
    resident->meshes = allocate(model->mesh_count, sizeof *resident->meshes);
    resident->images = allocate(model->image_count, sizeof *resident->images);
    pose_evaluate(&resident->rest, model, NULL, 0);
    resident->sways = sways(model);
    return resident;
}

static struct pooled_image *pooled(const struct resident *resident, const struct image *image)
{
    for (size_t i = 0; i < resident->pool->count; i++)
        if (resident->pool->items[i].pixels == image->pixels)
            return &resident->pool->items[i];
    return ARRAY_PUSH(resident->pool, {image->pixels});
}

static void release_image(struct gpu *gpu, struct resident *resident, uint32_t index)
{
    const struct image *image = &resident->model->images[index];
    struct pooled_image *shared =
        image->borrowed && resident->images[index].id ? pooled(resident, image) : NULL;
    if (shared && --shared->users > 0)
        return;
    if (shared)
        *shared = resident->pool->items[--resident->pool->count];
    texture_finish(gpu, &resident->images[index]);
}

void resident_destroy(struct gpu *gpu, struct resident *resident)
{
    for (uint32_t i = 0; i < resident->model->mesh_count; i++) {
        struct resident_mesh *mesh = &resident->meshes[i];
        layout_finish(gpu, &mesh->layout);
        buffer_finish(gpu, &mesh->vertices);
        buffer_finish(gpu, &mesh->joints);
        buffer_finish(gpu, &mesh->morphs);
        buffer_finish(gpu, &mesh->indices);
    }
    for (uint32_t i = 0; i < resident->model->image_count; i++)
        release_image(gpu, resident, i);
    pose_finish(&resident->rest);
    model_release(resident->model);
    free(resident->meshes);
    free(resident->images);
    free(resident);
}

static void upload_mesh(struct gpu *gpu, struct resident_mesh *uploaded, const struct mesh *source)
{
    size_t count = source->vertex_count;
    buffer_write(gpu, &uploaded->vertices, source->vertices, count * sizeof *source->vertices);
    buffer_write(gpu, &uploaded->indices, source->indices, source->index_count * sizeof *source->indices);
    if (source->joints)
        buffer_write(gpu, &uploaded->joints, source->joints, count * sizeof *source->joints);
    if (source->morph_count)
        buffer_write(gpu, &uploaded->morphs, source->morphs,
                     count * source->morph_count * sizeof *source->morphs);
}

// Most of a mesh is its finest level, which most models are never near enough for. A large one goes whole,
// since sending it twice would hold up a frame.
static void upload_levels(struct gpu *gpu, struct resident_mesh *uploaded, const struct mesh *source,
                          int level)
{
    enum { MOST_VERTICES = 100000 };
    bool coarse = level > 0 && !source->joints && !source->morph_count && !source->points &&
                  source->vertex_count <= MOST_VERTICES;
    uint32_t skipped =
        coarse && source->levels[level].first >= source->levels[1].first ? source->levels[1].first : 0;
    struct mesh tail = skipped ? mesh_tail(source, skipped) : (struct mesh){0};
    upload_mesh(gpu, uploaded, skipped ? &tail : source);
    free(tail.vertices);
    free(tail.indices);
    uploaded->skipped = gpu_halted(gpu) ? UINT32_MAX : skipped;
}

const struct resident_mesh *resident_mesh(struct gpu *gpu, struct resident *resident, int mesh, int level,
                                          const struct buffer *records)
{
    struct resident_mesh *uploaded = &resident->meshes[mesh];
    const struct mesh *source = &resident->model->meshes[mesh];
    if (uploaded->layout.id && source->levels[level].first >= uploaded->skipped)
        return uploaded;
    upload_levels(gpu, uploaded, source, level);
    layout_ensure(gpu, &uploaded->layout,
                  &(struct layout_desc){
                      attributes,
                      COUNT_OF(attributes),
                      .sources = {{&uploaded->vertices, sizeof(struct vertex)},
                                  {source->joints ? &uploaded->joints : NULL, sizeof(struct vertex_joints)},
                                  {records, sizeof(struct part_record), .per_instance = true}},
                      .indices = &uploaded->indices,
                  });
    return uploaded;
}

// An uploaded picture may be a height map, or an HDR sky, and have no mipmaps.
static void upload_plain(const struct texture *texture, const struct image *image)
{
    bool grey = image->format == IMAGE_GREY16;
    GLenum channels = grey ? GL_RED : image->format == IMAGE_RGB32F ? GL_RGB : GL_RGBA;
    GLenum type = grey ? GL_UNSIGNED_SHORT : image->format == IMAGE_RGB32F ? GL_FLOAT : GL_UNSIGNED_BYTE;
    texture_upload_layer(texture, 0, 0, channels, type, image->pixels);
    if (grey)
        texture_make_grey(texture);
    texture_make_mipmaps(texture);
}

// sRGB is decoded in the shader, after filtering: llvmpipe would decode every texel that it blends.
static void upload(struct gpu *gpu, struct texture *texture, const struct image *image)
{
    if (!texture_ensure(gpu, texture,
                        (struct texture_desc){
                            .format = GL_RGBA8, image->width, image->height, .filter = FILTER_TRILINEAR}))
        return;
    if (image->format != IMAGE_RGBA8 || image->levels == 1)
        upload_plain(texture, image);
    else
        for (int level = 0; level < image->levels; level++)
            texture_upload(texture, level, image_level(image, level));
}

const struct texture *resident_image(struct gpu *gpu, struct resident *resident, int image)
{
    struct texture *texture = &resident->images[image];
    const struct image *source = &resident->model->images[image];
    if (!texture->id && source->borrowed) {
        struct pooled_image *shared = pooled(resident, source);
        upload(gpu, &shared->texture, source);
        shared->users += shared->texture.id != 0;
        *texture = shared->texture;
    }
    upload(gpu, texture, source);
    return texture;
}
