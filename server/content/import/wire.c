#include "content/import/wire.h"

#include <stdlib.h>
#include <string.h>

#include "content/model/check.h"
#include "content/model/pose.h"

enum { WIRE_VERSION = 1, MAX_WARNING_BYTES = 1 << 20 };

struct header {
    uint32_t version, layout;
    uint32_t has_model, warning_bytes;
};

// One walk over the model serves both directions, so that they cannot disagree.
struct wire {
    FILE *stream;
    bool reading, failed;
    size_t budget; // bytes that may still be allocated
};

// Tells an importer from another build, whose structs may differ.
static uint32_t layout(void)
{
    return (uint32_t)(sizeof(struct vertex) + 131 * sizeof(struct material) + 16411 * sizeof(struct model) +
                      524309 * sizeof(struct mesh));
}

static void transfer(struct wire *wire, void *bytes, size_t size)
{
    if (wire->failed || size == 0)
        return;
    size_t done = wire->reading ? fread(bytes, size, 1, wire->stream) : fwrite(bytes, size, 1, wire->stream);
    wire->failed = done != 1;
}

#define TRANSFER(wire, value) transfer(wire, &(value), sizeof(value))

// Gives `items` when writing and zeroed memory when reading, or NULL for none or too many.
static void *room(struct wire *wire, void *items, size_t count, size_t size)
{
    if (!wire->reading)
        return items;
    if (count > wire->budget / size)
        wire->failed = true;
    if (wire->failed || count == 0)
        return NULL;
    wire->budget -= count * size;
    return allocate(count, size);
}

// An array whose items hold no pointers.
static void *plain(struct wire *wire, void *items, size_t count, size_t size)
{
    items = room(wire, items, count, size);
    transfer(wire, items, count * size);
    return items;
}

#define PLAIN(wire, array, count) ((array) = plain(wire, array, count, sizeof *(array)))

// A count and room for as many items. After a failure the count is 0, so the model can still be released.
static void *counted(struct wire *wire, void *items, uint32_t *count, size_t size)
{
    TRANSFER(wire, *count);
    items = room(wire, items, *count, size);
    if (wire->reading && !items)
        *count = 0;
    return items;
}

#define COUNTED(wire, array, count) ((array) = counted(wire, array, &(count), sizeof *(array)))
#define LISTED(wire, array, count)                                                                           \
    (COUNTED(wire, array, count), transfer(wire, array, (count) * sizeof *(array)))

static void transfer_mesh(struct wire *wire, struct mesh *mesh)
{
    uint32_t skinned = mesh->joints != NULL;
    TRANSFER(wire, skinned);
    TRANSFER(wire, mesh->morph_count);
    TRANSFER(wire, mesh->levels);
    TRANSFER(wire, mesh->level_count);
    TRANSFER(wire, mesh->material);
    TRANSFER(wire, mesh->true_count);
    TRANSFER(wire, mesh->bounds);
    TRANSFER(wire, mesh->roundness);
    TRANSFER(wire, mesh->points);
    LISTED(wire, mesh->vertices, mesh->vertex_count);
    LISTED(wire, mesh->indices, mesh->index_count);
    PLAIN(wire, mesh->joints, skinned ? mesh->vertex_count : 0);
    PLAIN(wire, mesh->morphs, (size_t)mesh->morph_count * mesh->vertex_count);
}

static void transfer_image(struct wire *wire, struct image *image)
{
    transfer(wire, image, offsetof(struct image, pixels));
    if (!image_is_sound(image))
        wire->failed = true;
    if (!wire->failed)
        image->pixels = plain(wire, image->pixels, image_size(image), 1);
}

static void transfer_channel(struct wire *wire, const struct model *model, struct animation_channel *channel)
{
    TRANSFER(wire, channel->node);
    TRANSFER(wire, channel->path);
    TRANSFER(wire, channel->interpolation);
    LISTED(wire, channel->times, channel->key_count);
    if ((uint32_t)channel->node >= model->node_count)
        wire->failed = true;
    if (!wire->failed)
        PLAIN(wire, channel->values, pose_channel_size(model, channel));
}

static void transfer_animation(struct wire *wire, const struct model *model, struct animation *animation)
{
    TRANSFER(wire, animation->name);
    TRANSFER(wire, animation->duration);
    TRANSFER(wire, animation->stance);
    TRANSFER(wire, animation->reach);
    COUNTED(wire, animation->channels, animation->channel_count);
    for (uint32_t i = 0; i < animation->channel_count && !wire->failed; i++)
        transfer_channel(wire, model, &animation->channels[i]);
}

static void transfer_model(struct wire *wire, struct model *model)
{
    TRANSFER(wire, model->bounds);
    TRANSFER(wire, model->heaps);
    TRANSFER(wire, model->origin);
    TRANSFER(wire, model->chart);
    LISTED(wire, model->materials, model->material_count);
    LISTED(wire, model->nodes, model->node_count);
    LISTED(wire, model->parts, model->part_count);
    LISTED(wire, model->lights, model->light_count);
    LISTED(wire, model->emitters, model->emitter_count);
    LISTED(wire, model->colliders, model->collider_count);
    LISTED(wire, model->weights, model->weight_count);
    LISTED(wire, model->named, model->named_count);
    COUNTED(wire, model->meshes, model->mesh_count);
    for (uint32_t i = 0; i < model->mesh_count && !wire->failed; i++)
        transfer_mesh(wire, &model->meshes[i]);
    COUNTED(wire, model->images, model->image_count);
    for (uint32_t i = 0; i < model->image_count && !wire->failed; i++)
        transfer_image(wire, &model->images[i]);
    COUNTED(wire, model->skins, model->skin_count);
    for (uint32_t i = 0; i < model->skin_count && !wire->failed; i++)
        LISTED(wire, model->skins[i].joints, model->skins[i].joint_count);
    COUNTED(wire, model->animations, model->animation_count);
    for (uint32_t i = 0; i < model->animation_count && !wire->failed; i++)
        transfer_animation(wire, model, &model->animations[i]);
}

bool wire_write(FILE *stream, const struct import_result *result)
{
    struct wire wire = {.stream = stream};
    char *warnings = json_dumps(result->warnings, JSON_COMPACT);
    struct header header = {WIRE_VERSION, layout(), result->model != NULL, (uint32_t)strlen(warnings)};
    struct problem problem = result->problem;
    TRANSFER(&wire, header);
    transfer(&wire, warnings, header.warning_bytes);
    free(warnings);
    if (result->model)
        transfer_model(&wire, result->model);
    else
        TRANSFER(&wire, problem);
    return fflush(stream) == 0 && !wire.failed;
}

static json_t *read_warnings(struct wire *wire, size_t size)
{
    char *text = size <= MAX_WARNING_BYTES ? plain(wire, NULL, size, 1) : NULL;
    json_t *warnings = text && !wire->failed ? json_loadb(text, size, 0, NULL) : NULL;
    free(text);
    wire->failed = !json_is_array(warnings);
    for (size_t i = 0; i < json_array_size(warnings); i++)
        if (!json_is_string(json_array_get(warnings, i)))
            wire->failed = true;
    return warnings;
}

static void read_problem(struct wire *wire, struct problem *problem)
{
    struct problem told = {0};
    TRANSFER(wire, told);
    // Both texts go through problem_set, which makes them valid UTF-8.
    problem_set(problem, 0, "%.*s", (int)sizeof told.pointer - 1, told.pointer);
    memcpy(problem->pointer, problem->detail, strlen(problem->detail) + 1);
    int status =
        told.status == 400 || told.status == 413 || told.status == 500 || told.status == STATUS_FOR_TERRAIN
            ? told.status
            : 422;
    problem_set(problem, status, "%.*s", (int)sizeof told.detail - 1, told.detail);
}

bool wire_read(FILE *stream, size_t max_bytes, struct import_result *result)
{
    struct wire wire = {.stream = stream, .reading = true, .budget = max_bytes};
    struct header header = {0};
    TRANSFER(&wire, header);
    if (wire.failed || header.version != WIRE_VERSION || header.layout != layout())
        return false;
    result->warnings = read_warnings(&wire, header.warning_bytes);
    if (!header.has_model) {
        read_problem(&wire, &result->problem);
        return !wire.failed;
    }
    struct model *model = model_create();
    transfer_model(&wire, model);
    if (wire.failed || model_fault(model)) {
        model_release(model);
        return false;
    }
    result->model = model;
    return true;
}
