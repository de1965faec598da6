#include "stream/live/live.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/timing.h"
#include "stream/encode/metadata.h"
#include "stream/handles.h"
#include "stream/live/feed.h"

enum { REFINEMENT_FRAMES = 8 }; // that are averaged into a paused picture before rendering stops

enum { TIMED_EVERY = 11 }; // frames; a prime, so that it does not keep step with work that comes round

static const double REST_SECONDS = 0.5; // without a command or a moving camera, before the picture sharpens
static const double RETRY_SECONDS = 1;
static const double IDLE_SECONDS = 2; // without a frame, before the frame rate reads 0

struct live {
    struct live_desc desc;
    struct pipeline *pipeline;
    struct press *press;
    TAILQ_HEAD(, feed) feeds;
    uv_idle_t rethink;
    uv_timer_t next_frame;
};

static const struct view *view_of(const struct live *live, const struct feed *feed)
{
    return collection_find(world_state(live->desc.world)->views, feed->view);
}

static bool is_automatic(const struct live *live)
{
    return world_state(live->desc.world)->render.quality == QUALITY_AUTO;
}

static struct feed *find_feed(const struct live *live, const char *view)
{
    struct feed *feed = TAILQ_FIRST(&live->feeds);
    while (feed && strcmp(feed->view, view) != 0)
        feed = TAILQ_NEXT(feed, link);
    return feed;
}

static void destroy_feed(struct live *live, struct feed *feed)
{
    TAILQ_REMOVE(&live->feeds, feed, link);
    feed_finish(feed);
    free(feed);
}

static bool shows_world(const struct live *live, const struct feed *feed)
{
    return feed->seq > 0 && feed->version == world_version(live->desc.world) && feed->retry_at == 0;
}

static double frame_period(const struct live *live, const struct feed *feed, struct demand demand)
{
    double fps = view_of(live, feed)->stream.fps;
    return 1 / (demand.fps > 0 && !demand.snapshot ? fmin(fps, demand.fps) : fps);
}

// When the feed's next frame should start; infinite when none is needed.
static double due_time(const struct live *live, const struct feed *feed, double now)
{
    if (!feed->view[0] || TAILQ_EMPTY(&feed->watchers) || world_incomplete(live->desc.world))
        return INFINITY;
    struct demand demand = feed_demand(feed, now);
    bool finished = shows_world(live, feed) && (!is_automatic(live) || feed->refinement >= REFINEMENT_FRAMES);
    if (!demand.snapshot && (demand.fps == 0 || finished))
        return INFINITY;
    double due = fmax(feed->started + frame_period(live, feed, demand), feed->retry_at);
    // Between two steps of the world, or two commands, it only looks as if all were still.
    return shows_world(live, feed) ? fmax(due, feed->last_changed + REST_SECONDS) : due;
}

static bool has_moved(const struct camera *from, const struct camera *to)
{
    for (size_t axis = 0; axis < COUNT_OF(from->position); axis++)
        if (from->position[axis] != to->position[axis])
            return true;
    return from->yaw != to->yaw || from->pitch != to->pitch || from->fov != to->fov;
}

// With quality auto: as small as the frame rate needs, though less so once the camera rests; and at full size
// and refined while all is still.
static void choose_detail(const struct live *live, struct feed *feed, bool streaming, double now)
{
    const struct world *world = live->desc.world;
    const struct camera *camera = &view_of(live, feed)->camera;
    bool unchanged = shows_world(live, feed);
    if (has_moved(&feed->camera, camera) || world_revision(world) != feed->revision || world_easing(world))
        feed->last_stirred = now;
    if (!unchanged)
        feed->last_changed = now;

    float fullest = squeeze_scale(&feed->squeeze, now);
    feed->refinement = unchanged && feed->inner_scale == fullest ? feed->refinement + 1 : 0;
    feed->gathered = is_automatic(live) && streaming && !unchanged;
    feed->resting = now - feed->last_stirred >= REST_SECONDS;
    float scale = feed->resting ? governor_resting_scale(&feed->governor) : governor_scale(&feed->governor);
    feed->inner_scale = fminf(feed->gathered ? scale : 1, fullest);
    feed->camera = *camera;
}

// Timing each pass costs llvmpipe up to a tenth of a frame, so there most frames of a running stream go
// without. The first after a command often does more than those that follow, and so is not left to stand for
// them.
static bool choose_timing(const struct live *live, struct feed *feed)
{
    const struct world *world = live->desc.world;
    bool commanded = feed->seq == 0 || world_revision(world) != feed->revision;
    bool timed = commanded || feed->seq >= feed->next_timed;
    if (timed)
        feed->next_timed = feed->seq + (commanded ? 1 : TIMED_EVERY);
    return timed || !live->desc.renderer.device->software || world_state(world)->clock.paused;
}

static void start_frame(struct live *live, struct feed *feed, double now)
{
    const struct world *world = live->desc.world;
    const struct state *state = world_state(world);
    const struct stream *stream = &view_of(live, feed)->stream;
    struct demand demand = feed_demand(feed, now);
    if (stream->width != feed->width || stream->height != feed->height ||
        state->render.quality != feed->quality)
        squeeze_release(&feed->squeeze);
    feed->width = stream->width;
    feed->height = stream->height;
    feed->quality = state->render.quality;
    choose_detail(live, feed, demand.fps > 0, now);

    // Counting from when the frame was due keeps the timer's lateness out of the rate.
    double period = frame_period(live, feed, demand);
    feed->started = now - feed->started < period * 1.5 ? feed->started + period : now;
    bool timed = choose_timing(live, feed);
    feed->version = world_version(world);
    feed->revision = world_revision(world);
    feed->retry_at = 0;
    feed->rendering++;

    enum quality tier = renderer_auto_quality(live->desc.renderer.device);
    struct take take = {
        .owner = feed,
        .frame = {.width = stream->width,
                  .height = stream->height,
                  .quality = is_automatic(live) ? tier : state->render.quality,
                  .inner_scale = feed->inner_scale,
                  .gathered = feed->gathered,
                  .resting = feed->resting,
                  .easing = world_easing(world),
                  .untimed = !timed,
                  .refinement = feed->refinement},
        .print = press_blank_print(live->press),
        .darkroom = feed->darkroom,
    };
    memcpy(take.frame.view, feed->view, sizeof feed->view);
    state_copy(&take.frame.state, state);
    struct print *print = take.print;
    print->stamp = (struct stamp){++feed->seq, feed->version, timing_unix(), now};
    print->jpeg_quality = stream->jpeg_quality;
    print->refined = feed->refinement > 0;
    print->comment = metadata_write(
        &take.frame, &(struct live_stamp){feed->seq, feed->revision, print->stamp.unix_seconds});
    pipeline_submit(live->pipeline, &take);
}

// Starts the frames that are due, the longest overdue first. Gives when the next will be.
static double start_frames(struct live *live, double now)
{
    while (pipeline_has_room(live->pipeline) && press_has_room(live->press)) {
        double earliest = INFINITY;
        struct feed *feed, *first = NULL;
        TAILQ_FOREACH (feed, &live->feeds, link) {
            double due = due_time(live, feed, now);
            if (due < earliest) {
                earliest = due;
                first = feed;
            }
        }
        if (!first || earliest > now)
            return earliest;
        start_frame(live, first, now);
    }
    return INFINITY; // each calls when it has room
}

static void on_next_frame(uv_timer_t *timer);

static void schedule(void *context)
{
    struct live *live = context;
    double now = timing_monotonic(), next = INFINITY;
    struct feed *feed;
    TAILQ_FOREACH (feed, &live->feeds, link)
        next = fmin(next, feed_deal(feed, live->press, now));
    next = fmin(next, start_frames(live, now));
    uv_timer_stop(&live->next_frame);
    if (isfinite(next)) {
        uv_update_time(live->desc.loop);
        uv_timer_start(&live->next_frame, on_next_frame, (uint64_t)ceil((next - now) * 1000), 0);
    }
}

static void on_next_frame(uv_timer_t *timer)
{
    schedule(timer->data);
}

// Frames and failures are dealt out from here, never from inside the command that caused them.
static void on_rethink(uv_idle_t *idle)
{
    struct live *live = idle->data;
    uv_idle_stop(idle);
    schedule(live);
    for (struct feed *feed = TAILQ_FIRST(&live->feeds), *next; feed; feed = next) {
        next = TAILQ_NEXT(feed, link);
        if (feed->view[0])
            continue;
        feed_fail(feed, &(struct problem){.status = 404, .detail = "the view was removed"}, true);
        if (feed->rendering == 0 && feed->encoding == 0)
            destroy_feed(live, feed);
    }
}

static void govern(const struct live *live, struct feed *feed, const struct take *take, double now)
{
    const struct frame *frame = &take->frame;
    if (!frame->gathered)
        return;
    int sharers = 0; // the views that the render thread's time is split between
    const struct feed *other;
    TAILQ_FOREACH (other, &live->feeds, link)
        sharers += other == feed || now - other->last_changed < IDLE_SECONDS;
    double budget = frame_period(live, feed, feed_demand(feed, now)) / sharers;
    if (frame->resting && frame->inner_scale < 1 && live->desc.renderer.device->software)
        governor_record_kept(&feed->governor, take->render_seconds, budget);
    else if (frame->inner_scale == governor_scale(&feed->governor))
        governor_record(&feed->governor, take->render_seconds, budget, frame->height);
}

// A stream has no way to carry an error, so one that does not fit the device's memory is drawn smaller.
static void handle_failure(const struct live *live, struct feed *feed, const struct take *take, double now)
{
    bool lacks_memory = take->problem.status == 503 && pipeline_healthy(live->pipeline);
    if (lacks_memory && squeeze_tighten(&feed->squeeze, take->frame.inner_scale, now)) {
        if (!feed->failure.status)
            log_warning("the device is out of memory; drawing the view \"%s\" at %.2f of its size",
                        feed->view, squeeze_scale(&feed->squeeze, now));
        feed->retry_at = now;
        return;
    }
    if (!feed->failure.status)
        log_error("cannot render the view \"%s\": %s", feed->view, take->problem.detail);
    feed->failure = take->problem;
    feed->retry_at = now + RETRY_SECONDS;
    feed_fail(feed, &take->problem, false);
}

static void on_finished(void *context, const struct take *take)
{
    struct live *live = context;
    struct feed *feed = take->owner;
    double now = timing_monotonic();
    feed->rendering--;
    if (!feed->view[0]) {
        uv_idle_start(&live->rethink, on_rethink);
    } else if (take->rendered) {
        feed->failure.status = 0;
        govern(live, feed, take, now);
        feed_publish(feed, take, now);
    } else {
        handle_failure(live, feed, take, now);
    }
    print_release(take->print);
}

static void on_encoded(void *context, struct encoding *encoding)
{
    struct live *live = context;
    struct feed *feed = encoding->owner;
    feed_accept(feed, encoding, timing_monotonic());
    if (!feed->view[0])
        uv_idle_start(&live->rethink, on_rethink);
    schedule(live);
}

static void on_lost(void *context, const struct problem *why)
{
    struct live *live = context;
    live->desc.lost(live->desc.context, why);
}

struct live *live_create(const struct live_desc *desc, struct problem *problem)
{
    struct live *live = allocate(1, sizeof *live);
    live->desc = *desc;
    TAILQ_INIT(&live->feeds);
    struct pipeline_desc pipeline = {desc->loop, desc->renderer, schedule, on_finished, on_lost, live};
    live->pipeline = pipeline_create(&pipeline, problem);
    if (!live->pipeline) {
        free(live);
        return NULL;
    }
    live->press = press_create(desc->loop, on_encoded, live);
    uv_idle_init(desc->loop, &live->rethink);
    uv_timer_init(desc->loop, &live->next_frame);
    live->rethink.data = live->next_frame.data = live;
    return live;
}

void live_destroy(struct live *live)
{
    if (!live)
        return;
    pipeline_destroy(live->pipeline);
    for (struct feed *feed = TAILQ_FIRST(&live->feeds), *next; feed; feed = next) {
        next = TAILQ_NEXT(feed, link);
        destroy_feed(live, feed);
    }
    press_destroy(live->press);
    HANDLES_CLOSE(live, &live->rethink, &live->next_frame);
}

void live_changed(struct live *live)
{
    struct feed *feed;
    TAILQ_FOREACH (feed, &live->feeds, link) {
        if (!view_of(live, feed))
            feed->view[0] = '\0';
        if (!feed->view[0] || !TAILQ_EMPTY(&feed->watchers))
            uv_idle_start(&live->rethink, on_rethink);
    }
}

struct view_statistics live_statistics(const struct live *live, const char *view)
{
    const struct feed *feed = find_feed(live, view);
    if (!feed)
        return (struct view_statistics){0};
    struct view_statistics statistics = feed->statistics;
    statistics.error = feed->failure.status ? feed->failure.detail : NULL;
    bool running = timing_monotonic() - feed->last_published < IDLE_SECONDS + feed->interval;
    statistics.fps = running && feed->interval > 0 ? 1 / feed->interval : 0;
    return statistics;
}

bool live_healthy(const struct live *live)
{
    return pipeline_healthy(live->pipeline) && press_healthy(live->press);
}

struct watcher *live_watch(struct live *live, const struct watcher_desc *desc)
{
    struct feed *feed = find_feed(live, desc->view);
    if (!feed) {
        feed = allocate(1, sizeof *feed);
        feed->world = live->desc.world;
        feed->darkroom = darkroom_create(darkroom_best());
        feed->rethink = &live->rethink;
        feed->on_rethink = on_rethink;
        snprintf(feed->view, sizeof feed->view, "%s", desc->view);
        TAILQ_INIT(&feed->watchers);
        TAILQ_INSERT_TAIL(&live->feeds, feed, link);
    }
    return feed_watch(feed, desc);
}

void watcher_stop(struct watcher *watcher)
{
    if (watcher)
        feed_unwatch(watcher);
}

struct shot *watcher_take(struct watcher *watcher)
{
    return feed_take(watcher, timing_monotonic());
}

void watcher_acknowledge(struct watcher *watcher, uint64_t seq)
{
    feed_acknowledge(watcher, seq, timing_monotonic());
}

void watcher_want_keyframe(struct watcher *watcher)
{
    feed_send_keyframe(watcher);
}

double watcher_interval(const struct watcher *watcher)
{
    return feed_interval_for(watcher);
}
