#include "stream/live/feed.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static const double SMOOTHING = 0.25;  // the newest sample's share in a running mean
static const double PAUSE_SECONDS = 2; // between two frames, which says nothing about their rate

static void rethink(struct feed *feed)
{
    uv_idle_start(feed->rethink, feed->on_rethink);
}

// NULL once the view is gone.
static const struct stream *stream_of(const struct feed *feed)
{
    const struct view *view = collection_find(world_state(feed->world)->views, feed->view);
    return view ? &view->stream : NULL;
}

static double interval_of(const struct feed *feed)
{
    const struct stream *stream = feed->interval > 0 ? NULL : stream_of(feed);
    return stream ? 1 / stream->fps : feed->interval;
}

double feed_interval_for(const struct watcher *watcher)
{
    return fmax(interval_of(watcher->feed), watcher_period(watcher));
}

struct demand feed_demand(const struct feed *feed, double now)
{
    struct demand demand = {0};
    const struct watcher *watcher;
    TAILQ_FOREACH (watcher, &feed->watchers, entry) {
        if (watcher->desc.once)
            demand.snapshot |= feed->seq == 0 || feed->retry_at > 0 || watcher->min_version > feed->version;
        else if (!watcher_is_stalled(watcher, now))
            demand.fps = fmax(demand.fps, watcher->desc.fps > 0 ? watcher->desc.fps : INFINITY);
    }
    return demand;
}

// When the watcher's next frame may be taken; infinite if there is none yet. A JPEG that is nearer to its due
// time than the next will be is on time, and a lane has seen to that already.
static double ready_time(const struct watcher *watcher)
{
    if (watcher->desc.video)
        return watcher->backlog_count > 0 ? 0 : INFINITY;
    return ladder_peek(&watcher->feed->ladder, watcher)
               ? watcher->next_due - fmin(watcher->feed->interval, watcher_period(watcher)) / 2
               : INFINITY;
}

static double offer(struct feed *feed, double now)
{
    double again = INFINITY;
    for (struct watcher *watcher = TAILQ_FIRST(&feed->watchers), *next; watcher; watcher = next) {
        next = TAILQ_NEXT(watcher, entry);
        if (watcher->waiting && !link_is_open(&watcher->link, now))
            watcher->waiting = false; // an acknowledgement brings it back
        if (!watcher->waiting || watcher->told)
            continue;
        double ready = ready_time(watcher);
        watcher->told = ready <= now;
        if (watcher->told)
            watcher->desc.ready(watcher->desc.context);
        else
            again = fmin(again, ready);
    }
    return again;
}

double feed_deal(struct feed *feed, struct press *press, double now)
{
    const struct stream *stream = stream_of(feed);
    if (!stream || !feed->print)
        return INFINITY;
    bool at_rest = feed->rendering == 0 && feed->print->stamp.version == world_version(feed->world);
    struct deal deal = {&feed->watchers, stream, feed->print, at_rest, interval_of(feed), now, press, feed};
    int begun = ladder_deal(&feed->ladder, &deal);
    double again = lanes_deal(&feed->lanes, &deal, &begun);
    feed->encoding += begun;
    feed->statistics.encodings += (unsigned)begun;
    feed->statistics.video_encoders = 0;
    for (int i = 0; i < MAX_LANES; i++)
        feed->statistics.video_encoders += feed->lanes.of[i].crowd.count > 0;
    return fmin(again, offer(feed, now));
}

static struct render_statistics with_passes_of(struct render_statistics own,
                                               const struct render_statistics *other)
{
    memcpy(own.passes, other->passes, sizeof own.passes);
    own.pass_count = other->pass_count;
    return own;
}

void feed_publish(struct feed *feed, const struct take *take, double now)
{
    double gap = now - feed->last_published;
    bool resumed = gap > PAUSE_SECONDS + 4 * feed->interval;
    if (feed->print && !(resumed && feed->interval > 0))
        feed->interval += (gap - feed->interval) * (feed->interval > 0 ? SMOOTHING : 1);
    feed->last_published = now;
    print_release(feed->print);
    feed->print = print_retain(take->print);

    struct view_statistics *statistics = &feed->statistics;
    statistics->frames++;
    statistics->quality = take->frame.quality;
    statistics->inner_scale = take->frame.inner_scale;
    statistics->render_seconds = take->render_seconds;
    statistics->cpu_seconds = take->cpu_seconds;
    statistics->render =
        take->frame.untimed ? with_passes_of(take->statistics, &statistics->render) : take->statistics;
}

void feed_accept(struct feed *feed, struct encoding *encoding, double now)
{
    feed->encoding--;
    if (!encoding->jpeg_quality)
        lane_accept(&feed->lanes.of[encoding->place], encoding, &feed->watchers, now);
    else if (encoding->shot)
        ladder_accept(&feed->ladder, encoding);
    else
        feed_fail(feed, &encoding->problem, false);
    if (!encoding->shot)
        return;
    struct view_statistics *statistics = &feed->statistics;
    statistics->bytes += encoding->shot->bytes.size;
    statistics->encode_seconds =
        encoding->seconds + (encoding->stamp.seq == feed->encoded_seq ? statistics->encode_seconds : 0);
    feed->encoded_seq = encoding->stamp.seq;
}

void feed_fail(struct feed *feed, const struct problem *problem, bool everyone)
{
    for (struct watcher *watcher = TAILQ_FIRST(&feed->watchers), *next; watcher; watcher = next) {
        next = TAILQ_NEXT(watcher, entry);
        if (everyone || watcher->desc.once)
            watcher->desc.failed(watcher->desc.context, problem);
    }
}

struct watcher *feed_watch(struct feed *feed, const struct watcher_desc *desc)
{
    struct watcher *watcher = allocate(1, sizeof *watcher);
    *watcher = (struct watcher){
        .feed = feed,
        .desc = *desc,
        .min_version = world_version(feed->world),
        .waiting = true,
        .lane = NO_LANE,
    };
    link_init(&watcher->link, desc->acknowledges);
    TAILQ_INSERT_TAIL(&feed->watchers, watcher, entry);
    feed->statistics.viewers += !desc->once;
    rethink(feed);
    return watcher;
}

void feed_unwatch(struct watcher *watcher)
{
    if (watcher->desc.video)
        rethink(watcher->feed); // its encoder may be the last
    watcher_lose_step(watcher);
    watcher->feed->statistics.viewers -= !watcher->desc.once;
    TAILQ_REMOVE(&watcher->feed->watchers, watcher, entry);
    free(watcher);
}

void feed_acknowledge(struct watcher *watcher, uint64_t seq, double now)
{
    if (watcher->desc.acknowledges)
        link_arrived(&watcher->link, seq, feed_interval_for(watcher), now);
}

void feed_send_keyframe(struct watcher *watcher)
{
    watcher_lose_step(watcher);
    rethink(watcher->feed);
}

// The watcher is back for more.
static void note_return(struct watcher *watcher, double now)
{
    struct feed *feed = watcher->feed;
    bool stalled = watcher_is_stalled(watcher, now);
    if (stalled)
        watcher->min_version = world_version(feed->world);
    if (stalled && watcher->backlog_count > 0)
        watcher_lose_step(watcher);
    if (stalled || watcher->desc.video)
        rethink(feed);
    watcher->waiting = true;
}

struct shot *feed_take(struct watcher *watcher, double now)
{
    if (!watcher->desc.acknowledges)
        link_arrived(&watcher->link, UINT64_MAX, feed_interval_for(watcher), now);
    watcher->told = false;
    if (!link_is_open(&watcher->link, now))
        return NULL;
    if (!watcher->waiting)
        note_return(watcher, now);
    double ready = ready_time(watcher);
    if (ready > now) {
        if (isfinite(ready))
            rethink(watcher->feed); // to be offered when it is due, even if no other frame follows
        return NULL;
    }
    struct shot *shot = watcher->desc.video ? watcher_shift(watcher)
                                            : shot_retain(ladder_peek(&watcher->feed->ladder, watcher));
    link_sent(&watcher->link, shot->stamp.seq, shot->bytes.size, now);
    watcher->next_due = next_due_after(watcher->next_due, watcher_period(watcher), now);
    watcher->last_taken = now;
    watcher->last_seq = shot->stamp.seq;
    watcher->waiting = false;
    return shot;
}

void feed_finish(struct feed *feed)
{
    darkroom_destroy(feed->darkroom);
    ladder_finish(&feed->ladder);
    lanes_finish(&feed->lanes);
    print_release(feed->print);
}
