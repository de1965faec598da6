// A pretend GPU, for trying the paths that llvmpipe never takes: frames that finish later and overlap, a
// frame that fails, and a reset. It also lets the benchmark time encoding and sending with no rendering in
// the way.
//
// STAND_IN_PICTURE names a file of RGBX pixels, which is the picture of each frame of that size; any other
// frame is as grey as the fog is thick. STAND_IN_SECONDS is what a frame takes. Full lightning resets the
// GPU, in a frame or a still, and full rain fails a frame. The reset reaches the real gpu/health.c in the way
// of GL_KHR_robustness: it is reported once, and only on its own context.
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/timing.h"
#include "gpu/device_list.h"
#include "gpu/health.h"
#include "render/renderer.h"

struct pending {
    int width, height, grey;
    double ready;
};

struct renderer {
    struct bytes picture;
    double frame_seconds, busy_until;
    struct pending pending[RENDERER_IN_FLIGHT];
    int count;
    struct health health;
};

static _Thread_local bool reset_untold;

static GLenum tell_reset(void)
{
    bool untold = reset_untold;
    reset_untold = false;
    return untold ? GL_UNKNOWN_CONTEXT_RESET : GL_NO_ERROR;
}

static GLenum tell_no_error(void)
{
    return GL_NO_ERROR;
}

__attribute__((constructor)) static void replace_driver(void)
{
    epoxy_glGetGraphicsResetStatus = tell_reset;
    epoxy_glGetError = tell_no_error;
}

bool gpu_devices_list(struct gpu_devices *devices, struct problem *problem)
{
    (void)problem;
    *devices = (struct gpu_devices){{{.renderer = "stand-in", .version = "4.5", .usable = true}}, 1};
    return true;
}

const struct gpu_device *gpu_devices_choose(const struct gpu_devices *devices, const char *choice,
                                            bool require_gpu, struct problem *problem)
{
    (void)choice, (void)require_gpu, (void)problem;
    return devices->items;
}

struct renderer *renderer_create(const struct renderer_desc *desc, struct problem *problem)
{
    (void)desc;
    const char *path = getenv("STAND_IN_PICTURE"), *seconds = getenv("STAND_IN_SECONDS");
    struct renderer renderer = {.frame_seconds = seconds ? strtod(seconds, NULL) : 0};
    if (path && !file_read(path, SIZE_MAX, &renderer.picture, problem))
        return NULL;
    return duplicate(&renderer, 1, sizeof renderer);
}

void renderer_destroy(struct renderer *renderer)
{
    if (renderer)
        free(renderer->picture.data);
    free(renderer);
}

bool renderer_submit(struct renderer *renderer, struct frame *frame, struct problem *problem)
{
    const struct weather *weather = &frame->state.weather;
    reset_untold |= weather->lightning == 1;
    if (weather->rain == 1)
        return problem_set(problem, 500, "the stand-in fails in the rain");
    double now = timing_monotonic(), area = frame->inner_scale * frame->inner_scale;
    renderer->busy_until =
        (now > renderer->busy_until ? now : renderer->busy_until) + renderer->frame_seconds * area;
    renderer->pending[renderer->count++] =
        (struct pending){frame->width, frame->height, (int)(weather->fog * 255), renderer->busy_until};
    return true;
}

bool renderer_collect(struct renderer *renderer, bool wait, struct pixels *pixels, struct negative *negative,
                      struct render_statistics *statistics)
{
    struct pending frame = renderer->pending[0];
    negative->width = 0;
    double left = frame.ready - timing_monotonic();
    if (renderer->count == 0 || !health_poll(&renderer->health) || (left > 0 && !wait))
        return false;
    if (left > 0)
        usleep((useconds_t)(left * 1e6));
    *statistics = (struct render_statistics){.draws = renderer->count}; // so that tests can see the overlap
    memmove(renderer->pending, renderer->pending + 1, --renderer->count * sizeof frame);

    size_t size = (size_t)frame.width * frame.height * 4;
    void *data = reserve(pixels->data, &pixels->capacity, size, 1);
    *pixels = (struct pixels){frame.width, frame.height, PIXELS_RGBX8, data, pixels->capacity};
    if (renderer->picture.size == size)
        memcpy(data, renderer->picture.data, size);
    else
        memset(data, frame.grey, size);
    return true;
}

static bool only_streams(struct problem *problem)
{
    return problem_set(problem, 500, "the stand-in only streams");
}

bool renderer_still(struct renderer *renderer, struct frame *frame, struct layers *layers,
                    struct problem *problem)
{
    (void)layers;
    reset_untold |= frame->state.weather.lightning == 1;
    return !renderer_lost(renderer, problem) && only_streams(problem);
}

bool renderer_pick(struct renderer *renderer, struct frame *frame, double x, double y, struct pick *pick,
                   struct problem *problem)
{
    (void)renderer, (void)frame, (void)x, (void)y, (void)pick;
    return only_streams(problem);
}

bool renderer_check(struct renderer *renderer, struct problem *problem)
{
    (void)renderer;
    return only_streams(problem);
}

void renderer_let_go(struct renderer *renderer)
{
    (void)renderer;
}

bool renderer_lost(struct renderer *renderer, struct problem *problem)
{
    return !health_poll(&renderer->health) && !health_explain(&renderer->health, problem);
}
