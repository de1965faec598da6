#include "world/stage/stage.h"

#include <stdlib.h>
#include <string.h>

#include "content/model/measure.h"
#include "world/stage/provision.h"
#include "world/stage/scatter.h"
#include "world/stage/walker.h"

const struct instance *stage_object(const struct stage *stage, size_t member)
{
    struct berth berth =
        member < stage->berths.count ? stage->berths.items[member] : (struct berth){STAGE_SETS};
    return berth.set == STAGE_SETS ? NULL : &stage->sets[berth.set].instances.items[berth.index];
}

size_t stage_place_of(const struct stage *stage, const struct model *model)
{
    size_t place = 0;
    while (place < stage->held.count && stage->held.items[place] != model)
        place++;
    return place;
}

// Takes over a reference, and keeps one for each model.
static struct model *hold(struct stage *stage, struct model *model)
{
    if (model && stage_place_of(stage, model) == stage->held.count)
        ARRAY_PUSH(&stage->held, model);
    else
        model_release(model);
    return model;
}

static unsigned traits_of_model(const struct model *model)
{
    unsigned traits = 0;
    for (const struct material *material = model->materials;
         material < model->materials + model->material_count; material++) {
        traits |= material->alpha_mode == ALPHA_BLEND ? TRAIT_SEE_THROUGH : 0;
        traits |= material->transmission > 0 ? TRAIT_SEE_THROUGH | TRAIT_REFRACTING : 0;
        traits |= material->clearcoat > 0 || material->ior != USUAL_IOR ? TRAIT_LAYERED : 0;
        traits |= material->metallic > 0.5F ? TRAIT_METAL : 0;
    }
    return traits | (model->mesh_count > 0 && model->meshes[model->mesh_count - 1].points ? TRAIT_POINTS : 0);
}

static unsigned traits_of_finish(const struct finish *finish)
{
    return (finish->metallic > 0.5 ? TRAIT_METAL : 0) | (finish->opacity < 1 ? TRAIT_SEE_THROUGH : 0) |
           (finish->transmission > 0 ? TRAIT_SEE_THROUGH | TRAIT_REFRACTING : 0) |
           (finish->clearcoat > 0 || !isnan(finish->ior) ? TRAIT_LAYERED : 0);
}

bool stage_has(const struct stage *stage, enum trait trait)
{
    unsigned traits = 0;
    for (int set = 0; set < STAGE_SETS; set++)
        traits |= stage->sets[set].traits;
    return traits & trait;
}

static void index_set(struct instance_set *set)
{
    set->bvh.items.count = 0;
    set->traits = 0;
    for (uint32_t i = 0; i < set->instances.count; i++) {
        const struct instance *instance = &set->instances.items[i];
        ARRAY_PUSH(&set->bvh.items, {instance->bounds, i});
        set->traits |= traits_of_model(instance->model) |
                       (instance->object ? traits_of_finish(&instance->object->material) : 0);
    }
    bvh_build(&set->bvh);
    set->version++;
}

static struct placement place_now(struct stage *stage, const struct instance *instance,
                                  const struct state *state)
{
    const struct milestones *milestones =
        instance->object->path.points.count > 0 ? &stage->milestones.items[instance->milestones] : NULL;
    return placement_of(instance->object, instance->model, instance->animation, milestones,
                        &(struct surroundings){state, stage->land, &stage->waves});
}

bool stage_axes(struct stage *stage, const struct state *state, const char *id, mat4s *axes)
{
    size_t member = collection_place(stage->objects, id);
    const struct instance *instance =
        member < collection_count(stage->objects) ? stage_object(stage, member) : NULL;
    if (instance)
        *axes = place_now(stage, instance, state).axes;
    return instance;
}

static void move_instance(struct stage *stage, struct instance *instance, const struct state *state)
{
    instance->transform = place_now(stage, instance, state).transform;
    instance->bounds = box_transform(model_reach(instance->model, instance->animation), instance->transform);
}

static void place_object(struct stage *stage, const struct state *state, struct library *library,
                         const struct object *object)
{
    struct berth *berth = ARRAY_PUSH(&stage->berths, {STAGE_SETS});
    struct model *model = hold(stage, object->model[0] ? library_model(library, object->model)
                                                       : library_shape(library, object->shape));
    if (!model)
        return;
    struct instance instance = {
        .model = model,
        .object = object,
        .member = (uint32_t)stage->berths.count - 1,
        .texture = object->material.texture[0] ? hold(stage, library_image(library, object->material.texture))
                                               : NULL,
        .animation = repertoire_find(stage->repertoire, library, model, object->animation),
        .milestones = (uint32_t)stage->milestones.count,
        .shade = 1,
    };
    if (object->path.points.count > 0)
        path_measure(&object->path, ARRAY_PUSH(&stage->milestones, {0}));
    if (!placement_moves(object))
        move_instance(stage, &instance, state);
    bool moving = object == &stage->walker || instance.animation || placement_moves(object);
    berth->set = moving ? STAGE_MOVING : STAGE_FIXED;
    berth->index = (uint32_t)stage->sets[berth->set].instances.count;
    ARRAY_PUSH(&stage->sets[berth->set].instances, instance);
}

static void list_featured(struct stage *stage, const struct instance_set *set)
{
    for (size_t i = 0; i < set->instances.count; i++) {
        const struct instance *instance = &set->instances.items[i];
        const struct object *object = instance->object;
        if (instance->model->light_count || instance->model->emitter_count || object->material.mirror ||
            object->material.view[0] || !isnan(object->outline.r))
            ARRAY_PUSH(&stage->featured, instance);
    }
}

static bool proceed(struct stage *stage, struct checkpoint checkpoint)
{
    stage->unfinished = stage->unfinished || !checkpoint_pass(checkpoint);
    return !stage->unfinished;
}

static void place_objects(struct stage *stage, const struct state *state, struct library *library,
                          struct checkpoint checkpoint)
{
    struct instance_set *fixed = &stage->sets[STAGE_FIXED];
    struct instance_set *moving = &stage->sets[STAGE_MOVING];
    fixed->instances.count = moving->instances.count = stage->featured.count = 0;
    stage->berths.count = stage->milestones.count = 0;
    uint32_t count = (uint32_t)collection_count(stage->objects);
    for (uint32_t member = 0; member < count && proceed(stage, checkpoint); member++)
        place_object(stage, state, library, collection_at(stage->objects, member));
    if (stage->walker.model[0] && !stage->unfinished)
        place_object(stage, state, library, &stage->walker);
    index_set(fixed);
    list_featured(stage, fixed);
    list_featured(stage, moving);
}

static struct model *hold_tree(struct stage *stage, struct library *library, int kind)
{
    return woods_wants(&stage->woods, kind) ? hold(stage, library_model(library, woods_model(kind))) : NULL;
}

static void place_plants(struct stage *stage, struct library *library, bool changed,
                         struct checkpoint checkpoint)
{
    struct instance_set *plants = &stage->sets[STAGE_PLANTS];
    if (changed) {
        plants->instances.count = 0;
        stage->woods = (struct woods_plan){0};
    }
    for (int kind = 0; kind < WOODS_KINDS; kind++)
        hold_tree(stage, library, kind);
    for (size_t i = 0; i < collection_count(stage->scatter) && (!changed || proceed(stage, checkpoint));
         i++) {
        const struct scatter *scatter = collection_at(stage->scatter, i);
        struct model *model = hold(stage, library_model(library, scatter->model));
        if (model && changed)
            scatter_strew(scatter, collection_id(stage->scatter, i), model, stage->land, plants);
        if (changed)
            stage->scatter_ends[i] = (uint32_t)plants->instances.count;
    }
    if (changed)
        index_set(plants);
}

static void release_models(struct model **models, size_t count)
{
    for (size_t i = 0; i < count; i++)
        model_release(models[i]);
    free((void *)models);
}

static void replace_collection(struct collection **held, struct collection *wanted)
{
    collection_retain(wanted);
    collection_release(*held);
    *held = wanted;
}

static bool is_new(const struct stage *stage, struct library *library, const char *name)
{
    struct model *model = library_model(library, name);
    bool unknown = stage_place_of(stage, model) == stage->held.count;
    model_release(model);
    return unknown;
}

// Whether any plant's model is no longer the one that its name gives.
static bool plants_replaced(const struct stage *stage, struct library *library)
{
    bool replaced = false;
    for (size_t i = 0; i < collection_count(stage->scatter) && !replaced; i++)
        replaced = is_new(stage, library, ((const struct scatter *)collection_at(stage->scatter, i))->model);
    for (int kind = 0; kind < WOODS_KINDS && woods_wants(&stage->woods, kind) && !replaced; kind++)
        replaced = is_new(stage, library, woods_model(kind));
    return replaced;
}

static void rebuild(struct stage *stage, const struct state *state, struct library *library, bool anew,
                    struct checkpoint checkpoint)
{
    bool new_plants = anew || stage->scatter != state->scatter || plants_replaced(stage, library);
    replace_collection(&stage->objects, state->objects);
    replace_collection(&stage->scatter, state->scatter);
    __typeof__(stage->held) before = stage->held;
    stage->held = (__typeof__(stage->held)){0};
    if (!stage->repertoire)
        stage->repertoire = repertoire_create();
    if (anew)
        provision_models(state, library, checkpoint);
    place_objects(stage, state, library, checkpoint);
    repertoire_sweep(stage->repertoire);
    place_plants(stage, library, new_plants, checkpoint);
    release_models(before.items, before.count);
}

static void animate(struct stage *stage, const struct state *state, struct library *library)
{
    struct instance_set *moving = &stage->sets[STAGE_MOVING];
    for (size_t i = 0; i < moving->instances.count; i++) {
        struct instance *instance = &moving->instances.items[i];
        const struct object *object = instance->object;
        instance->animation_seconds = state->clock.seconds * object->animation_speed;
        if (object == &stage->walker)
            instance->animation =
                repertoire_find(stage->repertoire, library, instance->model, object->animation);
        if (object == &stage->walker || placement_moves(object))
            move_instance(stage, instance, state);
    }
    index_set(moving);
}

// Says whether the walker has come, gone or changed its model.
static bool update_walker(struct stage *stage, const struct state *state, struct library *library)
{
    struct object walker = {0};
    walker_object(state, library, &walker);
    bool replaced = strcmp(walker.model, stage->walker.model) != 0;
    stage->walker = walker;
    return replaced;
}

void stage_update(struct stage *stage, const struct state *state, struct library *library,
                  struct checkpoint checkpoint)
{
    uint64_t generation = library_generation(library);
    struct land *land = library_land(library, &state->terrain);
    bool anew = land != stage->land || stage->unfinished;
    stage->unfinished = false;
    land_release(stage->land);
    stage->land = land;
    if (update_walker(stage, state, library) || anew || generation != stage->library_generation ||
        stage->objects != state->objects || stage->scatter != state->scatter)
        rebuild(stage, state, library, anew, checkpoint);
    stage->library_generation = generation;
    if (state->water.enabled && !stage->waves)
        stage->waves = waves_create();
    animate(stage, state, library);
}

void stage_grow_woods(struct stage *stage, struct woods_plan plan, struct library *library)
{
    if (memcmp((const char *)&plan, (const char *)&stage->woods, sizeof plan) == 0 || stage->unfinished)
        return;
    struct instance_set *plants = &stage->sets[STAGE_PLANTS];
    size_t scatters = collection_count(stage->scatter), before = plants->instances.count;
    size_t scattered = plants->instances.count = scatters ? stage->scatter_ends[scatters - 1] : 0;
    struct model *models[WOODS_KINDS];
    stage->woods = plan;
    for (int kind = 0; kind < WOODS_KINDS; kind++)
        models[kind] = hold_tree(stage, library, kind);
    woods_strew(&plan, models, stage->land, plants);
    uint64_t version = plants->version;
    if (before > scattered || plants->instances.count > scattered)
        index_set(plants);
    stage->woods_version += plants->version - version;
}

uint64_t stage_resting_version(const struct stage *stage)
{
    return stage->sets[STAGE_FIXED].version + stage->sets[STAGE_PLANTS].version;
}

void stage_finish(struct stage *stage)
{
    for (int set = 0; set < STAGE_SETS; set++) {
        free(stage->sets[set].instances.items);
        bvh_finish(&stage->sets[set].bvh);
    }
    release_models(stage->held.items, stage->held.count);
    free((void *)stage->featured.items);
    repertoire_destroy(stage->repertoire);
    free(stage->milestones.items);
    free(stage->berths.items);
    land_release(stage->land);
    waves_destroy(stage->waves);
    collection_release(stage->objects);
    collection_release(stage->scatter);
    *stage = (struct stage){0};
}
