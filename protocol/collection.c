#include "protocol/collection.h"

#include <stdalign.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "protocol/field.h"

// Members are shared between versions too, so changing one of thousands copies only pointers.
struct member {
    atomic_int references;
    size_t size;
    char id[ID_SIZE];
    alignas(max_align_t) char value[];
};

struct collection {
    atomic_int references;
    size_t count, capacity;
    struct member **members;
    size_t last_edited; // edits mostly go through the members in order, and each step of a search misses the
                        // cache
};

static struct member *member_create(const char *id, const void *value, size_t size)
{
    struct member *member = reallocate(NULL, 1, sizeof *member + size);
    memcpy(member->value, value, size);
    memset(member->id, 0, sizeof member->id);
    atomic_init(&member->references, 1);
    member->size = size;
    memcpy(member->id, id, strnlen(id, sizeof member->id - 1));
    return member;
}

static void member_release(struct member *member)
{
    if (atomic_fetch_sub(&member->references, 1) == 1)
        free(member);
}

struct collection *collection_retain(struct collection *collection)
{
    if (collection)
        atomic_fetch_add(&collection->references, 1);
    return collection;
}

void collection_release(struct collection *collection)
{
    if (!collection || atomic_fetch_sub(&collection->references, 1) > 1)
        return;
    for (size_t i = 0; i < collection->count; i++)
        member_release(collection->members[i]);
    free(collection->members);
    free(collection);
}

size_t collection_count(const struct collection *collection)
{
    return collection ? collection->count : 0;
}

const char *collection_id(const struct collection *collection, size_t index)
{
    return collection->members[index]->id;
}

const void *collection_at(const struct collection *collection, size_t index)
{
    return collection->members[index]->value;
}

// Gives the member's index, or else where it would go.
static bool search(const struct collection *collection, const char *id, size_t *index)
{
    size_t low = 0, high = collection_count(collection);
    for (*index = high ? collection->last_edited : 0; *index < high && *index < collection->last_edited + 2;
         ++*index)
        if (strcmp(collection_id(collection, *index), id) == 0)
            return true;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (strcmp(collection_id(collection, middle), id) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    *index = low;
    return low < collection_count(collection) && strcmp(collection_id(collection, low), id) == 0;
}

const void *collection_find(const struct collection *collection, const char *id)
{
    size_t index;
    return search(collection, id, &index) ? collection_at(collection, index) : NULL;
}

size_t collection_place(const struct collection *collection, const char *id)
{
    size_t index;
    return search(collection, id, &index) ? index : collection_count(collection);
}

// Each member is in another page, and whoever reads one usually goes on to the next.
static void fetch_ahead(const struct collection *collection, size_t index)
{
    enum { AHEAD = 4, LINE = 64, HEAD_BYTES = 768 };
    for (size_t at = 0; at < HEAD_BYTES && index + AHEAD < collection_count(collection); at += LINE)
        __builtin_prefetch((const char *)collection->members[index + AHEAD] + at);
}

static struct collection *unshare(struct collection **collection)
{
    struct collection *shared = *collection;
    if (shared && atomic_load(&shared->references) == 1)
        return shared;
    struct collection *own = allocate(1, sizeof *own);
    atomic_init(&own->references, 1);
    own->count = collection_count(shared);
    own->members = reserve(NULL, &own->capacity, own->count, sizeof(struct member *));
    for (size_t i = 0; i < own->count; i++) {
        own->members[i] = shared->members[i];
        atomic_fetch_add(&own->members[i]->references, 1);
    }
    collection_release(shared);
    return *collection = own;
}

void *collection_edit(struct collection **collection, const char *id)
{
    size_t index;
    if (!search(*collection, id, &index))
        return NULL;
    struct member **slot = &unshare(collection)->members[index];
    struct member *shared = *slot;
    (*collection)->last_edited = index;
    fetch_ahead(*collection, index);
    if (atomic_load(&shared->references) > 1) {
        *slot = member_create(shared->id, shared->value, shared->size);
        member_release(shared);
    }
    return (*slot)->value;
}

void *collection_put(struct collection **collection, const char *id, const void *value, size_t size)
{
    struct member *member = member_create(id, value, size);
    size_t index;
    bool replaces = search(*collection, id, &index);
    struct collection *own = unshare(collection);
    if (replaces) {
        member_release(own->members[index]);
        fetch_ahead(own, index);
    } else {
        own->members = reserve(own->members, &own->capacity, own->count + 1, sizeof(struct member *));
        memmove(own->members + index + 1, own->members + index,
                (own->count++ - index) * sizeof(struct member *));
    }
    own->members[own->last_edited = index] = member;
    return member->value;
}

void collection_remove(struct collection **collection, const char *id)
{
    size_t index;
    if (!search(*collection, id, &index))
        return;
    struct collection *own = unshare(collection);
    member_release(own->members[index]);
    memmove(own->members + index, own->members + index + 1, (--own->count - index) * sizeof(struct member *));
}

static const struct member *member_or_null(const struct collection *collection, size_t index)
{
    fetch_ahead(collection, index);
    return index < collection_count(collection) ? collection->members[index] : NULL;
}

bool collection_next_change(struct collection_changes *changes)
{
    if (changes->from == changes->to)
        return false;
    for (;; changes->from_index++, changes->to_index++) {
        const struct member *before = member_or_null(changes->from, changes->from_index);
        const struct member *after = member_or_null(changes->to, changes->to_index);
        if (!before && !after)
            return false;
        if (before == after)
            continue;
        int order = !before ? 1 : !after ? -1 : strcmp(before->id, after->id);
        changes->id = order <= 0 ? before->id : after->id;
        changes->before = order <= 0 ? before->value : NULL;
        changes->after = order >= 0 ? after->value : NULL;
        changes->from_index += order <= 0;
        changes->to_index += order >= 0;
        return true;
    }
}
