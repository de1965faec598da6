#include "world/journey.h"

#include <string.h>

#include "world/moving/camera.h"

void journey_copy(struct journey *to, const struct journey *from)
{
    state_copy(&to->state, &from->state);
    to->stack.count = from->stack.count;
    for (size_t i = 0; i < from->stack.count; i++)
        state_copy(&to->stack.items[i], &from->stack.items[i]);
    to->tenures = collection_retain(from->tenures);
}

static void drop_to(struct journey *journey, size_t depth)
{
    while (journey->stack.count > depth)
        state_finish(&journey->stack.items[--journey->stack.count]);
}

void journey_finish(struct journey *journey)
{
    state_finish(&journey->state);
    drop_to(journey, 0);
    collection_release(journey->tenures);
    journey->tenures = NULL;
}

enum view_tenure journey_tenure(const struct journey *journey, const char *view)
{
    const enum view_tenure *tenure = collection_find(journey->tenures, view);
    return tenure ? *tenure : VIEW_OF_SCENE;
}

void journey_note_views(struct journey *journey, const struct state *before, enum view_tenure tenure)
{
    for (struct collection_changes change = {before->views, journey->state.views};
         collection_next_change(&change);) {
        if (!change.before || !change.after)
            collection_remove(&journey->tenures, change.id);
        if (!change.before)
            collection_put(&journey->tenures, change.id, &tenure, sizeof tenure);
    }
}

void journey_strip_views(const struct journey *journey, struct state *state, enum view_tenure from)
{
    for (size_t i = 0; i < collection_count(journey->tenures); i++)
        if (*(const enum view_tenure *)collection_at(journey->tenures, i) >= from)
            collection_remove(&state->views, collection_id(journey->tenures, i));
}

// Takes over `next`.
static bool arrive(struct journey *journey, struct state *next, struct problem *problem)
{
    const struct collection *views = journey->state.views;
    for (size_t i = 0; i < collection_count(views); i++) {
        const char *id = collection_id(views, i);
        const struct view *view = collection_at(views, i);
        if (journey_tenure(journey, id) != VIEW_OF_SCENE) {
            struct view *kept = state_edit_view(next, id);
            *kept = *view;
            camera_leave_path(&kept->camera); // its bookmarks stay behind
            camera_dismount(&kept->camera);
        } else if (collection_find(next->views, id)) {
            state_edit_view(next, id)->stream = view->stream;
        }
    }
    next->render.quality = journey->state.render.quality;
    state_move(&journey->state, next);
    return collection_count(journey->state.views) <= MAX_VIEWS ||
           problem_set(problem, 413,
                       "with this scene's own there would be more than %d views; delete some first",
                       MAX_VIEWS);
}

// The stack's size if the scene is not on it.
static size_t depth_of(const struct journey *journey, const char *scene)
{
    size_t depth = 0;
    while (depth < journey->stack.count && strcmp(journey->stack.items[depth].scene, scene) != 0)
        depth++;
    return depth;
}

static bool unwind(struct journey *journey, size_t depth, struct problem *problem)
{
    bool arrived = arrive(journey, &journey->stack.items[depth], problem);
    drop_to(journey, depth);
    return arrived;
}

bool journey_load(struct journey *journey, const struct catalog *catalog, const char *scene,
                  struct problem *problem)
{
    struct state next;
    drop_to(journey, depth_of(journey, scene));
    return command_read_scene(catalog, scene, &next, problem) && arrive(journey, &next, problem);
}

bool journey_push(struct journey *journey, const struct catalog *catalog, const char *scene,
                  struct problem *problem)
{
    size_t depth = depth_of(journey, scene);
    if (depth < journey->stack.count)
        return unwind(journey, depth, problem);
    if (depth == MAX_STACKED_SCENES)
        return problem_set(problem, 413, "at most %d scenes can wait on the stack; pop some first",
                           MAX_STACKED_SCENES);
    struct state next;
    if (!command_read_scene(catalog, scene, &next, problem))
        return false;
    struct state *left = &journey->stack.items[journey->stack.count++];
    state_copy(left, &journey->state);
    journey_strip_views(journey, left, VIEW_OF_CLIENT);
    return arrive(journey, &next, problem);
}

bool journey_pop(struct journey *journey, struct problem *problem)
{
    if (journey->stack.count == 0)
        return problem_set(problem, 409, "no scene waits on the stack, so there is none to go back to");
    return unwind(journey, journey->stack.count - 1, problem);
}
