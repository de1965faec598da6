// Names that users type: which are allowed, pointers to them, and help when one is not known.
#pragma once

#include <jansson.h>

#include "base/problem.h"
#include "protocol/collection.h"

// Checks the id of a member, an asset or a scene, which must fit in `size` bytes with its NUL.
bool name_check(const char *name, size_t size, struct problem *problem);

// Puts a key or an index in front of a problem's pointer, as a failure is handed up a document. Returns
// false.
bool problem_inside(struct problem *problem, const char *key);
bool problem_inside_item(struct problem *problem, size_t index);

// Gathers the known names for an error message. Start with `typed` set and the rest zeroed.
struct suggestion {
    const char *typed;
    const char *nearest; // borrowed from an offer; NULL while none is near
    size_t distance;
    size_t count;
    char known[600];
};

void suggestion_offer(struct suggestion *suggestion, const char *name);

// Fails with: unknown `noun` "typed"; did you mean ...? Known: ...
bool suggestion_fail(const struct suggestion *suggestion, int status, const char *noun,
                     struct problem *problem);

// The same for a name that is not among an object's keys, or a collection's ids.
bool unknown_member(const json_t *object, const char *name, int status, const char *noun,
                    struct problem *problem);
bool unknown_id(const struct collection *collection, const char *id, int status, const char *noun,
                struct problem *problem);
