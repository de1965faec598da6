// Users' models and images.
#include "api/handlers.h"
#include "api/uploads.h"
#include "protocol/names.h"

struct download {
    uv_work_t work;
    struct api *api;
    struct api_call *call; // NULL once its client has left
    char name[NAME_SIZE];
    struct bytes content;
    struct problem problem;
};

static bool check_uploaded(const struct api_call *call, struct problem *problem)
{
    return json_object_get(call->api->assets, call->target.name) ||
           unknown_member(call->api->assets, call->target.name, 404, "asset", problem);
}

void assets_get(struct api_call *call)
{
    call_reply_json(call, 200, json_incref(call->api->assets));
}

static void read_file(uv_work_t *work)
{
    struct download *download = work->data;
    store_read(download->api->store, SHELF_ASSETS, download->name, &download->content, &download->problem);
}

static void on_read(uv_work_t *work, int status)
{
    (void)status;
    struct download *download = work->data;
    if (!download->call)
        free(download->content.data);
    else if (download->content.data)
        call_reply_bytes(download->call, "application/octet-stream", download->content);
    else
        call_fail(download->call, &download->problem);
    api_release(download->api);
    free(download);
}

static void cancel_download(struct api_call *call)
{
    struct download *download = call->job;
    download->call = NULL;
    uv_cancel((uv_req_t *)&download->work);
}

void asset_get(struct api_call *call)
{
    struct problem problem = {0};
    if (!check_uploaded(call, &problem)) {
        call_fail(call, &problem);
        return;
    }
    struct download *download = allocate(1, sizeof *download);
    *download = (struct download){.work.data = download, .api = call->api, .call = call};
    snprintf(download->name, sizeof download->name, "%s", call->target.name);
    call->job = download;
    call->cancel = cancel_download;
    api_hold(call->api);
    uv_queue_work(call->api->loop, &download->work, read_file, on_read);
}

void asset_put(struct api_call *call)
{
    if (call->raw.size > 0) {
        uploads_add_asset(call, call->target.name, call->raw);
        return;
    }
    struct problem problem = {0};
    problem_set(&problem, 400, "the body is empty; send the file itself, as curl -T FILE does");
    call_fail(call, &problem);
}

void asset_delete(struct api_call *call)
{
    struct api *api = call->api;
    const char *name = call->target.name;
    struct problem problem = {0};
    if (!check_uploaded(call, &problem) || !uploads_check_unused(api, name, &problem) ||
        !store_remove(api->store, SHELF_ASSETS, name, &problem)) {
        call_fail(call, &problem);
        return;
    }
    library_put(api->catalog.library, name, NULL);
    json_object_del(api->assets, name);
    world_touch(api->world);
    call_reply_json(call, 204, NULL);
}
