#include "store/keeper.h"

#include <string.h>
#include <sys/stat.h>

#include "base/log.h"
#include "base/noise.h"
#include "base/timing.h"
#include "base/worker.h"
#include "protocol/json_text.h"
#include "store/saved_world.h"

#define STATE_FILE "state.json"

// Seconds from the start of one save to the next, at the least.
static const double pause_after_command = 0.25, pause_while_drifting = 30, pause_after_failure = 2;

struct keeper {
    struct store *store;
    char started_with[16];      // a hash of --scene
    uint64_t revision, version; // of the world at the last save
    double last_start;
    struct keeper_statistics statistics;
    bool failing;

    // A save has a thread to itself, since a pool's may all be busy for longer than a command can wait.
    struct worker *worker;
    bool saving;
    struct journey journey;
    struct saved_world_writer writer;
    struct problem problem; // its status is 0 after a success
};

// A scene file that has been edited counts as another scene.
static void identify(const char *scene, char *identity, size_t size)
{
    struct bytes text = {0};
    struct problem ignored = {0};
    uint32_t hash = 0;
    struct stat facts; // a pipe can be read only once
    if (!catalog_scene_is_built_in(scene) && stat(scene, &facts) == 0 && S_ISREG(facts.st_mode) &&
        file_read(scene, MAX_SCENE_FILE_BYTES, &text, &ignored))
        for (size_t i = 0; i < text.size; i++)
            hash = hash32(hash + (unsigned char)text.data[i]);
    for (const char *at = scene; *at; at++)
        hash = hash32(hash + (unsigned char)*at);
    free(text.data);
    snprintf(identity, size, "%08x", hash);
}

// Leaves the journey empty if there is nothing to resume.
static bool read_saved(struct keeper *keeper, struct journey *journey, struct problem *problem)
{
    json_t *document = store_read_document(keeper->store, SHELF_STATE, STATE_FILE, NULL, problem);
    bool read = document && saved_world_read(document, journey, problem);
    const char *started_with = json_string_value(json_object_get(document, "started_with"));
    if (read && started_with)
        snprintf(keeper->started_with, sizeof keeper->started_with, "%s", started_with);
    json_decref(document);
    return read || problem->status == 404 ||
           (problem->status != 500 && store_set_aside(keeper->store, SHELF_STATE, STATE_FILE, problem));
}

static bool choose_start(struct keeper *keeper, const struct keeper_desc *desc, struct journey *journey,
                         struct problem *problem)
{
    const char *scene = desc->scene ? desc->scene : DEFAULT_SCENE;
    char identity[sizeof keeper->started_with];
    identify(scene, identity, sizeof identity);
    bool saved = journey->state.views;
    if (saved && (!desc->scene || strcmp(identity, keeper->started_with) == 0)) {
        log_info("resuming the saved state of the scene \"%s\"", journey->state.scene);
        return true;
    }
    journey_finish(journey);
    memcpy(keeper->started_with, identity, sizeof identity);
    if (!command_read_scene_or_file(desc->catalog, scene, &journey->state, problem))
        return false;
    log_info("starting from the scene %s, %s", scene,
             saved ? "and not from the saved state, since --scene has changed"
                   : "as there is no saved state");
    return true;
}

static bool apply_overrides(const struct keeper_desc *desc, struct state *state, struct problem *problem)
{
    if (json_object_size(desc->overrides) == 0)
        return true;
    if (!command_apply(desc->catalog, state, desc->overrides, NULL, problem))
        return false;
    struct bytes text = json_write(desc->overrides, LAYOUT_COMPACT);
    log_info("the flags override it with %s", text.data);
    free(text.data);
    return true;
}

struct keeper *keeper_create(const struct keeper_desc *desc, struct journey *journey, struct problem *problem)
{
    struct keeper *keeper = allocate(1, sizeof *keeper);
    keeper->store = desc->store;
    keeper->revision = UINT64_MAX; // so that the start itself is saved
    *journey = (struct journey){0};
    if (read_saved(keeper, journey, problem) && choose_start(keeper, desc, journey, problem) &&
        apply_overrides(desc, &journey->state, problem)) {
        keeper->worker = worker_create("keeper");
        return keeper;
    }
    journey_finish(journey);
    free(keeper);
    return NULL;
}

static void save(void *context)
{
    struct keeper *keeper = context;
    struct bytes text = saved_world_write(&keeper->writer, &keeper->journey, keeper->started_with);
    struct staged_file file;
    keeper->problem = (struct problem){0};
    if (store_stage(keeper->store, text, &file, &keeper->problem))
        store_commit(keeper->store, &file, SHELF_STATE, STATE_FILE, &keeper->problem);
    store_flush(keeper->store);
    free(text.data);
    journey_finish(&keeper->journey);
}

static void end_save(struct keeper *keeper)
{
    worker_wait(keeper->worker);
    keeper->saving = false;
    bool failed = keeper->problem.status != 0;
    if (failed && !keeper->failing)
        log_error("the state is not being saved: %s", keeper->problem.detail);
    if (!failed && keeper->failing)
        log_info("the state is being saved again");
    keeper->failing = failed;
    keeper->statistics.failures += failed;
    keeper->statistics.saves += !failed;
}

static void begin_save(struct keeper *keeper, const struct world *world)
{
    journey_copy(&keeper->journey, world_journey(world));
    state_finish(&keeper->journey.state);
    world_copy_targets(world, &keeper->journey.state);
    keeper->revision = world_revision(world);
    keeper->version = world_version(world);
    keeper->last_start = timing_monotonic();
    keeper->saving = true;
    worker_begin(keeper->worker, save, NULL, keeper);
}

void keeper_poll(struct keeper *keeper, const struct world *world)
{
    if (keeper->saving && !worker_is_busy(keeper->worker))
        end_save(keeper);
    double pause = keeper->failing                             ? pause_after_failure
                   : keeper->revision != world_revision(world) ? pause_after_command
                   : keeper->version != world_version(world)   ? pause_while_drifting
                                                               : INFINITY;
    if (!keeper->saving && timing_monotonic() - keeper->last_start >= pause)
        begin_save(keeper, world);
}

void keeper_destroy(struct keeper *keeper, const struct world *world)
{
    if (!keeper)
        return;
    if (keeper->saving)
        end_save(keeper);
    begin_save(keeper, world);
    end_save(keeper);
    worker_destroy(keeper->worker);
    saved_world_writer_finish(&keeper->writer);
    free(keeper);
}

struct keeper_statistics keeper_statistics(const struct keeper *keeper)
{
    return keeper->statistics;
}
