#include "world/stage/walker.h"

#include <stdio.h>
#include <string.h>

#include "protocol/patch.h"
#include "world/stage/placement.h"

// A walk cycle at its own speed is taken to cover this many of the figure's heights in a second.
static const double natural_pace = 0.85;
// The animation runs on the world's clock, so each change of its speed skips. Few speeds mean few skips.
static const double speed_step = 0.5, fastest = 3;

bool walker_is_shown(const struct state *state)
{
    for (size_t i = 0; i < collection_count(state->views); i++)
        if (((const struct view *)collection_at(state->views, i))->camera.mode == CAMERA_FOLLOW)
            return !isnan(state->walker.position[0]);
    return false;
}

// Empty if there is none.
static const char *choose_animation(const struct model *model, const char *given, const char *word)
{
    for (uint32_t i = 0; !*given && i < model->animation_count; i++)
        if (strcasestr(model->animations[i].name, word))
            return model->animations[i].name;
    return given;
}

static void animate(const struct walker *walker, const struct model *model, struct object *object)
{
    const char *walk = choose_animation(model, walker->walk_animation, "walk");
    const char *idle = choose_animation(model, walker->idle_animation, "idle");
    if (!*walk && model->animation_count > 0)
        walk = model->animations[0].name;
    snprintf(object->animation, sizeof object->animation, "%s", walker->pace == 0 && *idle ? idle : walk);
    double steps = round(walker->pace / (natural_pace * walker->height) / speed_step);
    object->animation_speed = walker->pace > 0 ? clamp(steps * speed_step, speed_step, fastest)
                              : *idle          ? 1
                                               : 0;
}

static bool burns(struct library *library, const char *name)
{
    struct model *model = library_model(library, name);
    bool found = model && model_has_fire(model);
    model_release(model);
    return found;
}

// An object with a fire within the walker's reach, or NULL.
static const struct object *fire_near(const struct state *state, struct library *library)
{
    const double reach = 2.5; // metres
    const double *feet = state->walker.position;
    for (size_t i = 0; i < collection_count(state->objects); i++) {
        const struct object *object = collection_at(state->objects, i);
        double east = object->position[0] - feet[0], south = object->position[2] - feet[2];
        double up = object->on_ground ? object->position[1] : object->position[1] - feet[1];
        if (east * east + up * up + south * south < reach * reach && object->model[0] &&
            !placement_moves(object) && burns(library, object->model))
            return object;
    }
    return NULL;
}

// One that has stopped by a fire turns to it, if its model has an animation for that.
static void warm(const struct state *state, struct library *library, const struct model *model,
                 struct object *object)
{
    const char *fireside = choose_animation(model, "", "fireside");
    const struct object *fire = *fireside ? fire_near(state, library) : NULL;
    if (!fire)
        return;
    snprintf(object->animation, sizeof object->animation, "%s", fireside);
    object->animation_speed = 1;
    object->rotation[1] =
        degrees(atan2(fire->position[0] - object->position[0], fire->position[2] - object->position[2]));
}

bool walker_object(const struct state *state, struct library *library, struct object *object)
{
    const struct walker *walker = &state->walker;
    struct model *model = walker_is_shown(state) ? library_model(library, walker->model) : NULL;
    if (!model)
        return false;
    table_init(&object_table, object);
    memcpy(object->model, walker->model, sizeof object->model);
    memcpy(object->position, walker->position, sizeof object->position);
    object->rotation[1] = 180 - walker->yaw; // the model faces south
    object->solid = false;
    vec3s size = box_size(model->bounds);
    object->fit = glms_vec3_max(size) * (size.y > 0 ? walker->height / size.y : 1);
    animate(walker, model, object);
    if (walker->pace == 0 && !walker->idle_animation[0])
        warm(state, library, model, object);
    model_release(model);
    return true;
}
