#include "content/land/cache.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { CACHED_LANDS = 2 }; // of 30 MB each: the live scene's, and a still's or the last scene's

struct entry {
    struct relief relief;
    struct land_sources sources; // retained
    struct land *land;
};

struct land_cache {
    pthread_mutex_t making;             // so that two threads do not make the same land
    pthread_mutex_t lock;               // over the entries
    struct entry entries[CACHED_LANDS]; // most recently used first
};

struct land_cache *land_cache_create(void)
{
    struct land_cache *cache = allocate(1, sizeof *cache);
    pthread_mutex_init(&cache->making, NULL);
    pthread_mutex_init(&cache->lock, NULL);
    return cache;
}

static void entry_finish(struct entry *entry)
{
    land_sources_release(entry->sources);
    land_release(entry->land);
}

void land_cache_destroy(struct land_cache *cache)
{
    if (!cache)
        return;
    for (int i = 0; i < CACHED_LANDS; i++)
        entry_finish(&cache->entries[i]);
    pthread_mutex_destroy(&cache->making);
    pthread_mutex_destroy(&cache->lock);
    free(cache);
}

// Unset fields are NAN, which is unequal to itself.
static bool same(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static bool landform_equal(const struct landform *a, const struct landform *b)
{
    return a->kind == b->kind && a->at[0] == b->at[0] && a->at[1] == b->at[1] && same(a->to[0], b->to[0]) &&
           same(a->to[1], b->to[1]) && a->radius == b->radius && a->height == b->height &&
           same(a->height_to, b->height_to) && a->blend == b->blend;
}

bool relief_equal(const struct relief *a, const struct relief *b)
{
    bool equal = a->seed == b->seed && a->size == b->size && a->base == b->base &&
                 a->roughness == b->roughness && a->erosion == b->erosion && a->rounding == b->rounding &&
                 a->ledges == b->ledges && a->talus == b->talus &&
                 strcmp(a->height_map, b->height_map) == 0 && a->height_map_size == b->height_map_size &&
                 a->height_map_height == b->height_map_height && a->landforms.count == b->landforms.count &&
                 strcmp(a->elevation, b->elevation) == 0 && same(a->origin[0], b->origin[0]) &&
                 same(a->origin[1], b->origin[1]) && a->woods == b->woods &&
                 a->coast.height == b->coast.height && a->coast.seaward == b->coast.seaward &&
                 a->coast.clearing == b->coast.clearing;
    for (size_t i = 0; equal && i < a->landforms.count; i++)
        equal = landform_equal(&a->landforms.items[i], &b->landforms.items[i]);
    return equal;
}

static void move_to_front(struct land_cache *cache, int index)
{
    if (index == 0)
        return;
    struct entry moved = cache->entries[index];
    memmove(&cache->entries[1], &cache->entries[0], (size_t)index * sizeof moved);
    cache->entries[0] = moved;
}

struct land *land_cache_find(struct land_cache *cache, const struct relief *relief,
                             struct land_sources sources)
{
    struct land *land = NULL;
    pthread_mutex_lock(&cache->lock);
    for (int i = 0; i < CACHED_LANDS && !land; i++) {
        const struct entry *entry = &cache->entries[i];
        if (entry->land && entry->sources.height_map == sources.height_map &&
            entry->sources.elevation == sources.elevation && relief_equal(&entry->relief, relief)) {
            land = land_retain(entry->land);
            move_to_front(cache, i);
        }
    }
    pthread_mutex_unlock(&cache->lock);
    return land;
}

struct land *land_cache_get(struct land_cache *cache, const struct relief *relief,
                            struct land_sources sources)
{
    struct land *land = land_cache_find(cache, relief, sources);
    if (land)
        return land;
    pthread_mutex_lock(&cache->making);
    land = land_cache_find(cache, relief, sources);
    if (!land) {
        land = land_create(relief, sources);
        pthread_mutex_lock(&cache->lock);
        struct entry *oldest = &cache->entries[CACHED_LANDS - 1];
        entry_finish(oldest);
        *oldest = (struct entry){*relief, land_sources_retain(sources), land_retain(land)};
        move_to_front(cache, CACHED_LANDS - 1);
        pthread_mutex_unlock(&cache->lock);
    }
    pthread_mutex_unlock(&cache->making);
    return land;
}

void land_cache_forget(struct land_cache *cache, const struct model *upload)
{
    pthread_mutex_lock(&cache->lock);
    for (struct entry *entry = cache->entries; entry < cache->entries + CACHED_LANDS; entry++) {
        if (entry->sources.height_map == upload || entry->sources.elevation == upload) {
            entry_finish(entry);
            *entry = (struct entry){0};
        }
    }
    pthread_mutex_unlock(&cache->lock);
}
