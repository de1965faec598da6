// JSON Merge Patch (RFC 7396) onto the structs that field tables describe.
#pragma once

#include <jansson.h>

#include "base/memory.h"
#include "base/problem.h"
#include "protocol/field.h"

// Where a plain field lies in a document.
struct place {
    const struct field *collection; // NULL outside collections
    char id[ID_SIZE];               // of the collection's member
    size_t offset;                  // in that member, or else in the document
    const struct field *field;
    bool snaps;
};

// The plain fields that patches wrote to, changed or not. Lists are left out.
struct writes {
    ARRAY(struct place) places;
};

// Gives every field of a struct its default.
void table_init(const struct field_table *table, void *object);

// Stops at the first mistake with part of the patch applied, so patch a copy. Momentary values are checked
// and otherwise left to the caller. `writes` may be NULL.
bool table_patch(const struct field_table *table, void *object, const json_t *patch, struct writes *writes,
                 struct problem *problem);
