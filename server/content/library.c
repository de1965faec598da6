#include "content/library.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "content/built_in.h"
#include "content/land/cache.h"
#include "content/model/shapes.h"

enum { SHAPE_COUNT = SHAPE_PLANE + 1 };

struct entry {
    char name[NAME_SIZE];
    struct model *model;
};

typedef ARRAY(struct entry) shelf; // by name

struct library {
    pthread_mutex_t lock; // over what follows; never held while a model is generated
    pthread_cond_t generated;
    shelf uploads, built_in;
    shelf begun; // with no models: the names that some thread is generating
    uint64_t generation, withdrawals;
    struct model *shapes[SHAPE_COUNT];
    struct land_cache *lands;
    struct patterns *patterns;
    char *dev_dir;
};

// Also for a bare name, with which an entry begins.
static int compare_entries(const void *left, const void *right)
{
    return strcmp(left, right);
}

static struct entry *shelf_find(const shelf *entries, const char *name)
{
    return entries->count
               ? bsearch(name, entries->items, entries->count, sizeof *entries->items, compare_entries)
               : NULL;
}

static void shelf_finish(shelf *entries)
{
    for (size_t i = 0; i < entries->count; i++)
        model_release(entries->items[i].model);
    free(entries->items);
}

struct library *library_create(const char *dev_dir)
{
    struct library *library = allocate(1, sizeof *library);
    pthread_mutex_init(&library->lock, NULL);
    pthread_cond_init(&library->generated, NULL);
    library->lands = land_cache_create();
    library->patterns = patterns_create();
    library->dev_dir = dev_dir ? duplicate(dev_dir, strlen(dev_dir) + 1, 1) : NULL;
    for (int shape = 0; shape < SHAPE_COUNT; shape++)
        library->shapes[shape] = shape_create(shape);
    return library;
}

void library_destroy(struct library *library)
{
    if (!library)
        return;
    shelf_finish(&library->uploads);
    shelf_finish(&library->built_in);
    shelf_finish(&library->begun);
    patterns_destroy(library->patterns);
    for (int shape = 0; shape < SHAPE_COUNT; shape++)
        model_release(library->shapes[shape]);
    pthread_cond_destroy(&library->generated);
    pthread_mutex_destroy(&library->lock);
    land_cache_destroy(library->lands);
    free(library->dev_dir);
    free(library);
}

bool library_serves_as(const struct model *model, enum field_reference kind)
{
    return kind == REFERS_TO_IMAGE       ? model_is_image(model)
           : kind == REFERS_TO_ELEVATION ? model_is_elevation(model)
           : kind == REFERS_TO_IMAGERY   ? model_is_imagery(model)
           : kind == REFERS_TO_ANIMATION ? model->animation_count > 0
                                         : model->part_count > 0;
}

static struct model *take(struct library *library, const shelf *entries, const char *name,
                          enum field_reference kind)
{
    pthread_mutex_lock(&library->lock);
    const struct entry *entry = shelf_find(entries, name);
    struct model *model = entry && library_serves_as(entry->model, kind) ? model_retain(entry->model) : NULL;
    pthread_mutex_unlock(&library->lock);
    return model;
}

static void shelf_add(shelf *entries, const char *name, struct model *model)
{
    struct entry *entry = ARRAY_PUSH(entries, {0});
    for (; entry > entries->items && compare_entries(entry - 1, name) > 0; entry--)
        *entry = entry[-1];
    entry->model = model_retain(model);
    snprintf(entry->name, sizeof entry->name, "%s", name);
}

static void shelf_remove(shelf *entries, struct entry *entry)
{
    memmove(entry, entry + 1, (entries->items + --entries->count - entry) * sizeof *entry);
}

// Waits for any thread that is generating it. True if that falls to this one.
static bool claim(struct library *library, const char *name)
{
    pthread_mutex_lock(&library->lock);
    while (shelf_find(&library->begun, name))
        pthread_cond_wait(&library->generated, &library->lock);
    bool lacking = !shelf_find(&library->built_in, name);
    if (lacking)
        shelf_add(&library->begun, name, NULL);
    pthread_mutex_unlock(&library->lock);
    return lacking;
}

static struct model *generate(struct library *library, const char *name)
{
    if (!claim(library, name))
        return take(library, &library->built_in, name, REFERS_TO_MODEL);
    struct problem problem = {0};
    struct model *model = built_in_generate(library->dev_dir, name, library->patterns, &problem);
    if (!model)
        log_error("cannot generate %s: %s %s", name, problem.pointer, problem.detail);
    pthread_mutex_lock(&library->lock);
    if (model)
        shelf_add(&library->built_in, name, model);
    shelf_remove(&library->begun, shelf_find(&library->begun, name));
    pthread_cond_broadcast(&library->generated);
    pthread_mutex_unlock(&library->lock);
    return model;
}

struct model *library_ready_model(struct library *library, const char *name)
{
    struct model *model = take(library, &library->uploads, name, REFERS_TO_MODEL);
    return model ? model : take(library, &library->built_in, name, REFERS_TO_MODEL);
}

struct model *library_model(struct library *library, const char *name)
{
    struct model *model = library_ready_model(library, name);
    return model || !built_in_exists(name) ? model : generate(library, name);
}

struct model *library_shape(struct library *library, enum shape shape)
{
    return shape == SHAPE_UNSET ? NULL : model_retain(library->shapes[shape]);
}

struct model *library_image(struct library *library, const char *name)
{
    return take(library, &library->uploads, name, REFERS_TO_IMAGE);
}

struct model *library_clips(struct library *library, const char *name)
{
    return take(library, &library->uploads, name, REFERS_TO_ANIMATION);
}

struct model *library_map(struct library *library, const char *name, enum field_reference kind)
{
    return take(library, &library->uploads, name, kind);
}

struct land_sources library_land_sources(struct library *library, const struct relief *relief)
{
    return (struct land_sources){library_image(library, relief->height_map),
                                 library_map(library, relief->elevation, REFERS_TO_ELEVATION)};
}

static struct land *find_land(struct library *library, const struct terrain *terrain, bool wait)
{
    if (terrain->kind != TERRAIN_SHAPED)
        return NULL;
    struct land_sources sources = library_land_sources(library, &terrain->relief);
    struct land *land = (wait ? land_cache_get : land_cache_find)(library->lands, &terrain->relief, sources);
    land_sources_release(sources);
    return land;
}

struct land *library_land(struct library *library, const struct terrain *terrain)
{
    return find_land(library, terrain, true);
}

struct land *library_ready_land(struct library *library, const struct terrain *terrain)
{
    return find_land(library, terrain, false);
}

bool library_has(struct library *library, const char *name, enum field_reference kind)
{
    struct model *model = take(library, &library->uploads, name, kind);
    if (!model && kind == REFERS_TO_MODEL)
        model = take(library, &library->built_in, name, REFERS_TO_MODEL);
    bool found = model || (kind == REFERS_TO_MODEL && built_in_exists(name));
    model_release(model);
    return found;
}

struct model *library_put(struct library *library, const char *name, struct model *model)
{
    shelf *uploads = &library->uploads;
    pthread_mutex_lock(&library->lock);
    struct entry *entry = shelf_find(uploads, name);
    struct model *replaced = entry ? entry->model : NULL;
    if (entry)
        shelf_remove(uploads, entry);
    if (model)
        shelf_add(uploads, name, model);
    library->generation += model != NULL;
    library->withdrawals += replaced != NULL;
    pthread_mutex_unlock(&library->lock);
    if (replaced)
        land_cache_forget(library->lands, replaced);
    return replaced;
}

uint64_t library_generation(struct library *library)
{
    pthread_mutex_lock(&library->lock);
    uint64_t generation = library->generation;
    pthread_mutex_unlock(&library->lock);
    return generation;
}

uint64_t library_withdrawals(struct library *library)
{
    pthread_mutex_lock(&library->lock);
    uint64_t withdrawals = library->withdrawals;
    pthread_mutex_unlock(&library->lock);
    return withdrawals;
}
