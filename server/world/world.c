#include "world/world.h"

#include <math.h>
#include <string.h>

#include "base/timing.h"
#include "protocol/names.h"
#include "world/camera.h"
#include "world/drift.h"
#include "world/transitions.h"

struct world {
    struct world_desc desc;
    struct journey journey;
    struct transitions transitions;
    uint64_t revision, version;
};

struct world *world_create(const struct world_desc *desc, const struct journey *journey)
{
    struct world *world = allocate(1, sizeof *world);
    world->desc = *desc;
    journey_copy(&world->journey, journey);
    return world;
}

void world_destroy(struct world *world)
{
    if (!world)
        return;
    journey_finish(&world->journey);
    transitions_finish(&world->transitions);
    free(world);
}

const struct state *world_state(const struct world *world)
{
    return &world->journey.state;
}

const struct journey *world_journey(const struct world *world)
{
    return &world->journey;
}

void world_copy_targets(const struct world *world, struct state *state)
{
    state_copy(state, world_state(world));
    transitions_settle(&world->transitions, state);
}

uint64_t world_revision(const struct world *world)
{
    return world->revision;
}

uint64_t world_version(const struct world *world)
{
    return world->version;
}

bool world_easing(const struct world *world)
{
    return world->transitions.easings.count > 0;
}

// A command works on a copy, which replaces the world's own only if all went well.
struct draft {
    struct journey journey;
    struct state targets_before;
};

static void draft_begin(const struct world *world, struct draft *draft)
{
    journey_copy(&draft->journey, &world->journey);
    world_copy_targets(world, &draft->targets_before);
}

static bool draft_end(struct world *world, struct draft *draft, bool accepted)
{
    if (accepted) {
        journey_finish(&world->journey);
        journey_copy(&world->journey, &draft->journey);
        world->revision++;
        world->version++;
    }
    journey_finish(&draft->journey);
    if (accepted && world->desc.commanded) {
        struct state targets;
        world_copy_targets(world, &targets);
        world->desc.commanded(world->desc.context, &draft->targets_before, &targets);
        state_finish(&targets);
    }
    state_finish(&draft->targets_before);
    return accepted;
}

bool world_patch(struct world *world, const struct world_patch *patch, struct problem *problem)
{
    struct draft draft;
    draft_begin(world, &draft);
    const struct catalog *catalog = world->desc.catalog;
    const char *scene = patch->erase ? NULL : command_scene(patch->patch);
    if (scene && !journey_load(&draft.journey, catalog, scene, problem))
        return draft_end(world, &draft, problem_inside(problem, "scene"));

    struct state *state = &draft.journey.state, before;
    state_copy(&before, state);
    struct writes writes = {0};
    bool accepted = (!patch->erase || table_patch(&state_table, state, patch->erase, &writes, problem)) &&
                    command_apply(catalog, state, patch->patch, &writes, problem);
    if (accepted) {
        if (scene)
            transitions_finish(&world->transitions);
        transitions_begin(&world->transitions, &writes, &before, state,
                          lround(patch->transition * TICKS_PER_SECOND));
        journey_note_views(&draft.journey, &before, patch->private_views ? VIEW_PRIVATE : VIEW_OF_CLIENT);
    }
    free(writes.places.items);
    state_finish(&before);
    return draft_end(world, &draft, accepted);
}

// Pops if `scene` is NULL. Transitions end at their targets, since those are what was promised.
static bool change_scene(struct world *world, const char *scene, struct problem *problem)
{
    struct draft draft;
    draft_begin(world, &draft);
    transitions_settle(&world->transitions, &draft.journey.state);
    bool accepted = scene ? journey_push(&draft.journey, world->desc.catalog, scene, problem)
                          : journey_pop(&draft.journey, problem);
    if (accepted)
        transitions_finish(&world->transitions);
    return draft_end(world, &draft, accepted);
}

bool world_push_scene(struct world *world, const char *scene, struct problem *problem)
{
    return change_scene(world, scene, problem);
}

bool world_pop_scene(struct world *world, struct problem *problem)
{
    return change_scene(world, NULL, problem);
}

static void advance(struct world *world, struct state *state)
{
    drift_tick(state);
    transitions_tick(&world->transitions, state);
}

bool world_step(struct world *world, int ticks, struct problem *problem)
{
    if (!world_state(world)->clock.paused)
        return problem_set(problem, 409,
                           "only a paused world can be stepped; set clock.paused to true first");
    struct draft draft;
    draft_begin(world, &draft);
    for (int i = 0; i < ticks; i++)
        advance(world, &draft.journey.state);
    return draft_end(world, &draft, true);
}

void world_touch(struct world *world)
{
    struct draft draft;
    draft_begin(world, &draft);
    draft_end(world, &draft, true);
}

void world_tick(struct world *world, const struct steering *held, size_t count)
{
    struct state *state = &world->journey.state;
    (void)held;
    (void)count;
    if (!state->clock.paused) {
        advance(world, state);
        if (state->time.follow_system_clock)
            drift_set_time(&state->time, timing_unix());
        world->version++;
    }
}

void world_turn(struct world *world, const char *view, const double look[2], double zoom)
{
    (void)world, (void)view, (void)look, (void)zoom;
}
