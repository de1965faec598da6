// One request on its way through a handler. A handler answers exactly once, at once or on a later turn of the
// loop, and the call is gone when it has.
#pragma once

#include "api/service.h"
#include "protocol/json_text.h"

enum { MAX_RESOURCE_DEPTH = 3 };

// What a path names.
struct target {
    const char *keys[MAX_RESOURCE_DEPTH + 1]; // from the state's root to the resource, ending with NULL
    const char *name;                         // of a member, an asset or a scene; the last of the path
};

struct api_call {
    struct api *api;
    struct api_client *client; // NULL over HTTP

    // Good only until the handler returns.
    struct target target;
    json_t *json;     // a JSON route's body
    struct bytes raw; // any other route's
    double transition;
    bool private_view;

    // Set by a handler that answers later.
    void (*cancel)(struct api_call *call);
    void *job;
    bool of_the_past; // the reply shows the world as it was at `revision`
    uint64_t revision;

    struct api_reply reply;
    api_reply_callback *done;
    void *context;
    bool deferred, answered;
};

__attribute__((format(printf, 3, 4))) void call_add_header(struct api_call *call, const char *name,
                                                           const char *format, ...);

// Each takes over what it is given. Without JSON the reply has no body.
void call_reply_json(struct api_call *call, int status, json_t *json);
void call_reply_bytes(struct api_call *call, const char *content_type, struct bytes body);
void call_fail(struct api_call *call, const struct problem *problem);

// Reads the body into a request's struct, or else fails the call.
bool call_read_request(struct api_call *call, const struct field_table *table, void *request);

// RFC 9457. A new reference.
json_t *problem_print(const struct problem *problem);
