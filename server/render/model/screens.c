// Renders the views that objects in sight show, as a monitor does. A view that sees its own screen shows its
// last picture there; a still has none, so it starts from black and goes round a few times.
#include <stdio.h>
#include <string.h>

#include "render/model/draws.h"
#include "render/passes.h"

enum { SMALLEST_HEIGHT = 32, STILL_ROUNDS = 3, CPU_INTERVAL = 4 /* live frames */ };
enum { STILL_HEIGHT = 1080 }; // is enough in a still of any size, since a screen's picture has no tiles

struct screen_memory {
    struct pass_memories passes;
    struct canvas canvas;
    struct camera camera; // and what else its picture was drawn from
    uint64_t version;
    int frames_waited;
};

struct screens {
    struct screen shown[MAX_SCREENS];
    struct screen_memory memories[MAX_SCREENS];
};

// How many rows each of the first few views in sight deserves.
struct wanted {
    const char *view;
    int height;
};

static bool shows_a_screen(const struct stage *stage, const struct eye *eye)
{
    for (size_t i = 0; i < stage->featured.count; i++)
        if (stage->featured.items[i]->object->material.view[0] &&
            eye_cover(eye, stage->featured.items[i]->bounds).width > 0)
            return true;
    return false;
}

static int list_wanted(const struct job *job, struct wanted wanted[MAX_SCREENS])
{
    int count = 0, enough = job->live || job->eye->height < STILL_HEIGHT ? job->eye->height : STILL_HEIGHT;
    for (size_t i = 0; i < job->stage->featured.count; i++) {
        const struct instance *instance = job->stage->featured.items[i];
        const char *id = instance->object->material.view;
        const struct view *view = id[0] ? collection_find(job->state->views, id) : NULL;
        struct rectangle cover = view ? eye_cover(job->eye, instance->bounds) : (struct rectangle){0};
        int at = 0;
        while (at < count && strcmp(wanted[at].view, id) != 0)
            at++;
        if (cover.width > 0 && eye_is_warped(job->eye))
            cover.height = (int)viewpoint_pixels(
                &(struct viewpoint){job->eye->position, .pixel_angle = job->eye->pixel_angle},
                instance->bounds);
        if (cover.width == 0 || at == MAX_SCREENS)
            continue;
        if (at == count)
            wanted[count++] = (struct wanted){id, SMALLEST_HEIGHT};
        while ((float)wanted[at].height < (float)cover.height * job->tier->reflection_scale * 2 &&
               wanted[at].height < enough)
            wanted[at].height += wanted[at].height / 2; // in steps, so that it is seldom resized
    }
    return count;
}

// On the CPU a screen runs at a lower rate, but never lags behind a command that moves its camera or an
// object.
static bool can_wait(const struct job *job, const struct view *view, struct screen_memory *memory)
{
    uint64_t version = job->stage->sets[STAGE_FIXED].version;
    bool same = version == memory->version &&
                memcmp((const char *)&view->camera, (const char *)&memory->camera, sizeof view->camera) == 0;
    bool waits = job->gpu->software && job_may_lag(job) && same && ++memory->frames_waited < CPU_INTERVAL;
    memory->frames_waited = waits ? memory->frames_waited : 0;
    memcpy(&memory->camera, &view->camera, sizeof view->camera);
    memory->version = version;
    return waits;
}

static void draw_screen(const struct job *job, struct screen *screen, struct screen_memory *memory,
                        int height)
{
    struct frame frame = *job->frame;
    struct job inner = *job;
    inner.view = collection_find(job->state->views, screen->view);
    if (can_wait(job, inner.view, memory) && screen->picture.id)
        return;
    frame.height = height;
    frame.width = (int)clampf((float)(height * inner.view->stream.width) / (float)inner.view->stream.height,
                              1, 4 * (float)height);
    inner.frame = &frame;
    inner.own = &memory->passes;
    inner.nested = true;
    inner.tier = tier_of(job->tier->quality);
    inner.lineage = NULL;
    inner.overlay = NULL;
    inner.labelling = false;
    inner.averaging = false;
    inner.sample = 0;
    inner.sequence = 0;

    struct eye eye = job_camera_eye(&inner, 1, &memory->canvas);
    int rounds = job->live && !job->jumped ? 1 : shows_a_screen(job->stage, &eye) ? STILL_ROUNDS : 1;
    for (int round = 0; round < rounds; round++) {
        passes_run(&inner, &eye, PHASE_VIEW, PHASE_PRINT);
        texture_ensure(job->gpu, &screen->picture, inner.picture->desc);
        texture_copy(inner.picture, 0, &screen->picture, 0, (struct rectangle){0});
    }
}

static void forget(struct gpu *gpu, struct screens *screens, int index)
{
    passes_finish(gpu, &screens->memories[index].passes);
    canvas_finish(gpu, &screens->memories[index].canvas);
    texture_finish(gpu, &screens->shown[index].picture);
    screens->memories[index].frames_waited = 0;
    screens->shown[index].view[0] = '\0';
}

static bool run(struct job *job, void *memory)
{
    struct screens *screens = memory;
    struct wanted wanted[MAX_SCREENS];
    int count = list_wanted(job, wanted);
    job->screens = screens->shown;
    for (int i = 0; i < MAX_SCREENS; i++) {
        struct screen *screen = &screens->shown[i];
        if (screen->view[0] && (!job->live || (i < count && strcmp(screen->view, wanted[i].view) != 0)))
            forget(job->gpu, screens, i);
        if (i < count)
            snprintf(screen->view, sizeof screen->view, "%s", wanted[i].view);
    }
    for (int i = 0; i < count; i++)
        draw_screen(job, &screens->shown[i], &screens->memories[i], wanted[i].height);
    return count > 0;
}

static void finish(struct gpu *gpu, void *memory)
{
    for (int i = 0; i < MAX_SCREENS; i++)
        forget(gpu, memory, i);
}

const struct pass screens_pass = {"screens", sizeof(struct screens), .per_view = true, run, finish};
