#include "api/call.h"

#include <assert.h>
#include <inttypes.h>
#include <stdarg.h>

enum { STATUSES_PER_CLASS = 100 };

static const char *title_of(int status)
{
    static const struct {
        int status;
        const char *title;
    } titles[] = {
        {400, "Bad Request"},
        {401, "Unauthorized"},
        {403, "Forbidden"},
        {404, "Not Found"},
        {405, "Method Not Allowed"},
        {408, "Request Timeout"},
        {409, "Conflict"},
        {413, "Content Too Large"},
        {422, "Unprocessable Content"},
        {426, "Upgrade Required"},
        {500, "Internal Server Error"},
        {503, "Service Unavailable"},
        {507, "Insufficient Storage"},
    };
    for (size_t i = 0; i < COUNT_OF(titles); i++)
        if (titles[i].status == status)
            return titles[i].title;
    return "Error";
}

json_t *problem_print(const struct problem *problem)
{
    return json_pack("{ss si ss ss}", "title", title_of(problem->status), "status", problem->status, "detail",
                     problem->detail, "pointer", problem->pointer);
}

// Takes the reference.
static void set_json(struct api_reply *reply, int status, json_t *json, enum json_layout layout)
{
    reply->status = status;
    if (!json)
        return;
    reply->content_type = status >= 400 ? "application/problem+json" : "application/json";
    reply->body = json_write(json, layout);
    json_decref(json);
}

struct api_reply api_reply_of(const struct problem *problem)
{
    struct api_reply reply = {0};
    set_json(&reply, problem->status, problem_print(problem), LAYOUT_READABLE);
    return reply;
}

void call_add_header(struct api_call *call, const char *name, const char *format, ...)
{
    struct api_reply *reply = &call->reply;
    assert(reply->header_count < API_MAX_HEADERS);
    reply->headers[reply->header_count].name = name;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reply->headers[reply->header_count++].value, sizeof reply->headers->value, format, arguments);
    va_end(arguments);
}

static void deliver(struct api_call *call)
{
    call_add_header(call, "Fjord-Revision", "%" PRIu64,
                    call->of_the_past ? call->revision : world_revision(call->api->world));
    call->api->replies[call->reply.status / STATUSES_PER_CLASS % COUNT_OF(call->api->replies)]++;
    call->answered = true;
    call->done(call->context, &call->reply);
    if (call->deferred)
        free(call);
}

void call_reply_json(struct api_call *call, int status, json_t *json)
{
    set_json(&call->reply, status, json, call->client ? LAYOUT_COMPACT : LAYOUT_READABLE);
    deliver(call);
}

void call_reply_bytes(struct api_call *call, const char *content_type, struct bytes body)
{
    call->reply.status = 200;
    call->reply.content_type = content_type;
    call->reply.body = body;
    deliver(call);
}

void call_fail(struct api_call *call, const struct problem *problem)
{
    call->reply.header_count = 0;
    if (problem->status == 503)
        call_add_header(call, "Retry-After", "1");
    call_reply_json(call, problem->status, problem_print(problem));
}

bool call_read_request(struct api_call *call, const struct field_table *table, void *request)
{
    struct problem problem = {0};
    table_init(table, request);
    if (table_patch(table, request, call->json, NULL, &problem))
        return true;
    call_fail(call, &problem);
    return false;
}

void api_cancel(struct api_call *call)
{
    call->cancel(call);
    free(call);
}
