// Members of the state that are keyed by id: views, objects, lights. A collection that has been shared
// never changes, so it is safe on any thread, and while you hold one, the same pointer means the same
// contents. NULL is the empty collection.
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct collection;

struct collection *collection_retain(struct collection *collection);
void collection_release(struct collection *collection);

// Members are ordered by id.
size_t collection_count(const struct collection *collection);
const char *collection_id(const struct collection *collection, size_t index);
const void *collection_at(const struct collection *collection, size_t index);
const void *collection_find(const struct collection *collection, const char *id);

// A member's index, or the count if there is none.
size_t collection_place(const struct collection *collection, const char *id);

// The same member, to be written to: whatever is shared is copied first. NULL if there is none.
void *collection_edit(struct collection **collection, const char *id);
// Adds or replaces a member with a copy, which it gives. Ids are shorter than ID_SIZE, and members hold no
// pointers.
void *collection_put(struct collection **collection, const char *id, const void *value, size_t size);
void collection_remove(struct collection **collection, const char *id);

// Walks the members that two collections do not share. Start with the two set and the rest zeroed.
struct collection_changes {
    const struct collection *from, *to;
    size_t from_index, to_index;
    const char *id;
    const void *before, *after; // NULL where the member is missing
};

bool collection_next_change(struct collection_changes *changes);
