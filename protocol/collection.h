// Members of the state that are keyed by id: views, objects, lights. A collection that has been shared
// never changes, so it is safe on any thread, and while you hold one, the same pointer means the same
// contents. NULL is the empty collection.
#pragma once

#include <stddef.h>

struct collection;

struct collection *collection_retain(struct collection *collection);
void collection_release(struct collection *collection);

// Members are ordered by id.
size_t collection_count(const struct collection *collection);
const char *collection_id(const struct collection *collection, size_t index);
const void *collection_at(const struct collection *collection, size_t index);
const void *collection_find(const struct collection *collection, const char *id);
