#include "content/model/check.h"

#include <jansson.h>
#include <string.h>

#include "content/model/limits.h"
#include "content/model/pose.h"

// Far beyond any model, and small enough that squares stay finite.
static const float largest_number = 1e15F;

static bool numbers_sound(const void *floats, size_t count)
{
    bool sound = true;
    for (size_t i = 0; i < count; i++)
        sound &= fabsf(((const float *)floats)[i]) <= largest_number;
    return sound;
}

#define NUMBERS_SOUND(member) numbers_sound(&(member), sizeof(member) / (sizeof(float)))

static bool within(int index, uint32_t count)
{
    return (uint32_t)index < count;
}

// A bool that arrived as bytes may hold neither true nor false.
static bool flag_sound(const bool *flag)
{
    return *(const unsigned char *)flag <= 1;
}

static bool box_sound(struct box box)
{
    return NUMBERS_SOUND(box) && box.min.x <= box.max.x && box.min.y <= box.max.y && box.min.z <= box.max.z;
}

bool image_is_sound(const struct image *image)
{
    if (image->width < 1 || image->width > IMPORT_MAX_IMAGE_SIDE || image->height < 1 ||
        image->height > IMPORT_MAX_IMAGE_SIDE || !within((int)image->format, IMAGE_HEIGHTS + 1))
        return false;
    int full_chain = 32 - __builtin_clz((unsigned)(image->width | image->height));
    if (image->faces == 6)
        return image->width == image->height && image->levels == 1 && image->format != IMAGE_HEIGHTS;
    bool chained = image->format == IMAGE_RGBA8 || image->format == IMAGE_HEIGHTS;
    return image->faces == 1 && image->levels == (chained ? full_chain : 1);
}

static bool levels_sound(const struct mesh *mesh)
{
    if (mesh->level_count < 1 || mesh->level_count > MESH_MAX_LEVELS)
        return false;
    for (int i = 0; i < mesh->level_count; i++) {
        const struct mesh_level *level = &mesh->levels[i];
        bool may_be_empty = i > 0 && i == mesh->level_count - 1;
        if ((uint64_t)level->first + level->count > mesh->index_count ||
            (level->count % 3 != 0 && !mesh->points) || (level->count == 0 && !may_be_empty) ||
            level->count > 3 * IMPORT_MAX_TRIANGLES || !NUMBERS_SOUND(level->error) || level->error < 0)
            return false;
    }
    return true;
}

static bool mesh_sound(const struct model *model, const struct mesh *mesh)
{
    bool sound = flag_sound(&mesh->points) && NUMBERS_SOUND(mesh->roundness) && levels_sound(mesh) &&
                 within(mesh->material, model->material_count) && box_sound(mesh->bounds) &&
                 mesh->morph_count <= IMPORT_MAX_MORPHS && mesh->true_count <= mesh->vertex_count;
    for (uint32_t i = 0; i < mesh->index_count; i++)
        sound &= mesh->indices[i] < mesh->vertex_count;
    for (uint32_t i = 0; i < mesh->vertex_count && sound; i++) {
        const struct vertex *vertex = &mesh->vertices[i];
        sound = numbers_sound(vertex, offsetof(struct vertex, color) / sizeof(float)) &&
                NUMBERS_SOUND(vertex->sway) && (!mesh->joints || NUMBERS_SOUND(mesh->joints[i].weights));
    }
    size_t morph_floats = sizeof(struct vertex_morph) / sizeof(float);
    return sound && numbers_sound(mesh->morphs, morph_floats * mesh->morph_count * mesh->vertex_count);
}

static bool map_sound(const struct model *model, const struct material_map *map)
{
    if (map->image != -1 &&
        (!within(map->image, model->image_count) || model->images[map->image].faces != 1 ||
         model->images[map->image].format != IMAGE_RGBA8))
        return false;
    return within(map->uv_set, 2) && NUMBERS_SOUND(map->transform) && flag_sound(&map->nearest) &&
           within((int)map->wrap[0], WRAP_MIRROR + 1) && within((int)map->wrap[1], WRAP_MIRROR + 1);
}

static bool material_sound(const struct model *model, const struct material *material)
{
    for (int slot = 0; slot < MAP_COUNT; slot++)
        if (!map_sound(model, &material->maps[slot]))
            return false;
    return material->ior >= 1 &&
           numbers_sound(material, offsetof(struct material, alpha_mode) / sizeof(float)) &&
           within((int)material->alpha_mode, ALPHA_BLEND + 1) && NUMBERS_SOUND(material->alpha_cutoff) &&
           within((int)material->substance, SUBSTANCE_DRIFT + 1) &&
           (material->substance != SUBSTANCE_LEAVES || within(material->bare_image, model->image_count)) &&
           flag_sound(&material->double_sided) && flag_sound(&material->unlit) &&
           flag_sound(&material->glows_at_night);
}

static bool node_sound(const struct model *model, const struct node *node)
{
    return node->parent >= -1 && node->parent < node - model->nodes && NUMBERS_SOUND(node->translation) &&
           NUMBERS_SOUND(node->scale) && NUMBERS_SOUND(node->rotation) &&
           (uint64_t)node->first_weight + node->weight_count <= model->weight_count;
}

static bool skin_sound(const struct model *model, const struct skin *skin)
{
    for (uint32_t i = 0; i < skin->joint_count; i++)
        if (!within(skin->joints[i].node, model->node_count) || !NUMBERS_SOUND(skin->joints[i].inverse_bind))
            return false;
    return skin->joint_count >= 1 && skin->joint_count <= IMPORT_MAX_JOINTS;
}

static bool part_sound(const struct model *model, const struct part *part)
{
    if (!within(part->mesh, model->mesh_count) || !within(part->node, model->node_count))
        return false;
    const struct mesh *mesh = &model->meshes[part->mesh];
    if (mesh->morph_count > model->nodes[part->node].weight_count)
        return false;
    if (part->skin == -1)
        return true;
    if (!within(part->skin, model->skin_count) || !mesh->joints)
        return false;
    for (uint32_t i = 0; i < mesh->vertex_count; i++)
        for (int j = 0; j < 4; j++)
            if (mesh->joints[i].joints[j] >= model->skins[part->skin].joint_count)
                return false;
    return true;
}

static bool channel_sound(const struct model *model, const struct animation_channel *channel)
{
    if (!within(channel->node, model->node_count) || !within((int)channel->path, PATH_WEIGHTS + 1) ||
        !within((int)channel->interpolation, INTERPOLATE_CUBIC + 1) || channel->key_count == 0)
        return false;
    for (uint32_t i = 1; i < channel->key_count; i++)
        if (channel->times[i] < channel->times[i - 1])
            return false;
    size_t size = pose_channel_size(model, channel);
    return size > 0 && numbers_sound(channel->times, channel->key_count) &&
           numbers_sound(channel->values, size);
}

static bool animation_sound(const struct model *model, const struct animation *animation)
{
    json_t *name = memchr(animation->name, 0, sizeof animation->name) ? json_string(animation->name) : NULL;
    bool sound = name && NUMBERS_SOUND(animation->duration) && animation->duration >= 0 &&
                 box_sound(animation->stance) && box_sound(animation->reach);
    json_decref(name);
    for (uint32_t i = 0; i < animation->channel_count && sound; i++)
        sound = channel_sound(model, &animation->channels[i]);
    return sound;
}

static bool light_sound(const struct model *model, const struct model_light *light)
{
    return within(light->node, model->node_count) && NUMBERS_SOUND(light->position) &&
           NUMBERS_SOUND(light->direction) && NUMBERS_SOUND(light->cone) && NUMBERS_SOUND(light->color) &&
           NUMBERS_SOUND(light->lumens) && NUMBERS_SOUND(light->range) && light->lumens >= 0 &&
           light->range >= 0 && NUMBERS_SOUND(light->flicker) && flag_sound(&light->at_night) &&
           flag_sound(&light->shadows);
}

static bool emitter_sound(const struct emitter *emitter)
{
    return within((int)emitter->kind, EMITTER_SMOKE + 1) && NUMBERS_SOUND(emitter->position) &&
           NUMBERS_SOUND(emitter->radius) && emitter->radius > 0;
}

static bool counts_sound(const struct model *model)
{
    const uint32_t counts[] = {model->mesh_count,    model->material_count, model->image_count,
                               model->part_count,    model->skin_count,     model->animation_count,
                               model->collider_count};
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        if (counts[i] > IMPORT_MAX_ITEMS)
            return false;
    return model->node_count <= IMPORT_MAX_NODES && model->light_count <= IMPORT_MAX_LIGHTS &&
           model->emitter_count <= IMPORT_MAX_LIGHTS;
}

static bool pixels_sound(const struct image *image)
{
    return image_is_sound(image) &&
           (image->format < IMAGE_RGB32F || numbers_sound(image->pixels, image_size(image) / sizeof(float)));
}

static bool chart_sound(const struct model *model)
{
    const struct chart *chart = &model->chart;
    if (!model_is_elevation(model) && !model_is_imagery(model))
        return true;
    double span[2];
    chart_span(chart, span);
    const float heights[] = {-IMPORT_MAX_DEPTH, chart->lowest,  chart->low,       chart->middle,
                             chart->high,       chart->highest, IMPORT_MAX_HEIGHT};
    bool sound = chart->south >= -90 && chart->north <= 90 && chart->south < chart->north &&
                 fabs(chart->west) <= 180 && fmin(span[0], span[1]) >= 1 && span[0] <= IMPORT_MAX_SPAN &&
                 span[1] <= IMPORT_MAX_SPAN && model->images->faces == 1 &&
                 model->images->format == (model_is_imagery(model) ? IMAGE_RGBA8 : IMAGE_HEIGHTS);
    for (size_t i = 1; i < COUNT_OF(heights); i++)
        sound &= heights[i - 1] <= heights[i];
    return sound;
}

// Whether `test` holds for every `i` below `count`.
#define EVERY(count, test)                                                                                   \
    ({                                                                                                       \
        uint32_t i = 0;                                                                                      \
        while (i < (count) && (test))                                                                        \
            i++;                                                                                             \
        i == (count);                                                                                        \
    })

static const char *surface_fault(const struct model *model)
{
    if (!EVERY(model->image_count, pixels_sound(&model->images[i])) || !chart_sound(model))
        return "an image is malformed";
    if (!EVERY(model->material_count, material_sound(model, &model->materials[i])))
        return "a material holds an impossible value";
    if (!EVERY(model->mesh_count, mesh_sound(model, &model->meshes[i])))
        return "a mesh holds a number that is not finite or an index that is out of range";
    return NULL;
}

static const char *skeleton_fault(const struct model *model)
{
    if (!EVERY(model->node_count, node_sound(model, &model->nodes[i])) ||
        !numbers_sound(model->weights, model->weight_count))
        return "a node's transform is not finite";
    if (!EVERY(model->named_count, model->named[i] < model->node_count))
        return "a name is of a node that is not there";
    if (!EVERY(model->skin_count, skin_sound(model, &model->skins[i])))
        return "a skin is malformed";
    if (!EVERY(model->animation_count, animation_sound(model, &model->animations[i])))
        return "an animation's keys are out of order or not finite";
    return NULL;
}

static const char *fitting_fault(const struct model *model)
{
    if (!EVERY(model->light_count, light_sound(model, &model->lights[i])))
        return "a light holds an impossible value";
    if (!EVERY(model->emitter_count, emitter_sound(&model->emitters[i])) ||
        !EVERY(model->collider_count, box_sound(model->colliders[i])))
        return "an emitter or a collider is malformed";
    return NULL;
}

const char *model_fault(const struct model *model)
{
    if (!counts_sound(model))
        return "it has too many nodes, parts, lights or emitters";
    const char *fault = surface_fault(model);
    fault = fault ? fault : skeleton_fault(model);
    fault = fault ? fault : fitting_fault(model);
    if (fault)
        return fault;
    if (!EVERY(model->part_count, part_sound(model, &model->parts[i])))
        return "a part names a mesh, node or joint that is not there";
    if (model->part_count == 0 && !model_is_image(model) && !model_is_elevation(model) &&
        !model_is_clips(model))
        return "it holds no triangles";
    if (model_triangles(model) > IMPORT_MAX_TRIANGLES || model_points(model) > IMPORT_MAX_POINTS)
        return "it has too many triangles or points";
    return box_sound(model->bounds) && box_sound(model->heaps) &&
                   EVERY(3, fabs(model->origin[i]) <= largest_number)
               ? NULL
               : "its size is not finite";
}
