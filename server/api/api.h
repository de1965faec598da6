// The routes under /api/v1, the same for HTTP and WebSocket and with no knowledge of either. The API owns the
// world and the state directory, and steps the world on the loop. Everything here runs on the loop's thread.
#pragma once

#include <jansson.h>
#include <uv.h>

#include "api/backend.h"
#include "world/world.h"

enum {
    API_MAX_JSON_BYTES = 16 << 20, // of a body or a WebSocket message
    API_MAX_HEADERS = 4,
};

// What a token allows.
enum access { ACCESS_VIEW, ACCESS_CONTROL };

struct api;

struct api_desc {
    uv_loop_t *loop;
    struct library *library; // outlives the API
    const char *dev_dir;     // as for resource_read
    const char *state_dir;   // NULL for the default
    const char *scene;       // a name or a file; NULL unless the user gave one
    const json_t *overrides; // a merge patch for whichever state is started from, or NULL
    struct api_backend backend;
};

struct api *api_create(const struct api_desc *desc, struct problem *problem);
// Saves the state. Cancel every call and destroy every client first, and run the loop to its end afterwards.
void api_destroy(struct api *api);

const struct world *api_world(const struct api *api);

// Appends the world's and the store's figures in Prometheus's text format.
void api_write_metrics(const struct api *api, FILE *stream);

// All borrowed for the length of a call.
struct api_request {
    const char *method;  // HEAD counts as GET
    const char *path;    // below /api/v1, and percent-decoded: "/objects/chair"
    const json_t *query; // an object of strings, without `token`; or NULL
    struct bytes body;
    enum access access;
};

struct api_reply {
    int status;
    const char *content_type; // static; NULL when there is no body
    struct bytes body;        // the receiver frees it
    struct {
        const char *name; // static
        char value[768];
    } headers[API_MAX_HEADERS]; // Fjord-Revision, Fjord-Camera, Allow, Retry-After
    int header_count;
};

// The problem+json reply for a problem.
struct api_reply api_reply_of(const struct problem *problem);

// Judges a request by its method, path and access, before its body is read. Either gives the most bytes that
// its body may have, or returns false with the reply: 403, 404, 405, or 204 with Allow for OPTIONS.
bool api_admit(const struct api_request *request, size_t *body_limit, struct api_reply *reply);

struct api_call;
typedef void api_reply_callback(void *context, struct api_reply *reply);

// Calls `done` once. If that was before returning, the result is NULL. Otherwise the reply comes on a later
// turn of the loop, and until then the call can be cancelled, after which `done` is not called.
struct api_call *api_handle(struct api *api, const struct api_request *request, api_reply_callback *done,
                            void *context);
void api_cancel(struct api_call *call);

// The text side of one WebSocket: commands and their replies, state and tick messages, held input, and views
// made with `PUT /views/{id}?private=1`, which end with it.
struct api_client;

struct api_client_desc {
    const char *view; // the one that its input steers, unless an input message names another
    enum access access;
    // One text message, to be copied. No message may be skipped, so close a connection that falls too far
    // behind, but do not destroy the client from within this call.
    void (*send)(void *context, const char *text, size_t size);
    void (*acknowledge)(void *context, uint64_t seq); // for {"type": "ack"}
    void *context;
};

// Sends the whole state before it returns.
struct api_client *api_client_create(struct api *api, const struct api_client_desc *desc);
void api_client_destroy(struct api_client *client);
void api_client_receive(struct api_client *client, struct bytes text);
