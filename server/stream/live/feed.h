// One view's newest frame and those who watch it. Private to stream/live.
#pragma once

#include "stream/live/governor.h"
#include "stream/live/ladder.h"
#include "stream/live/lanes.h"
#include "stream/live/pipeline.h"
#include "stream/live/squeeze.h"
#include "stream/live/statistics.h"
#include "world/world.h"

struct feed {
    TAILQ_ENTRY(feed) link;
    const struct world *world;
    uv_idle_t *rethink; // started when what is wanted may have changed
    uv_idle_cb on_rethink;
    char view[ID_SIZE]; // empty once the view is gone
    struct watchers watchers;
    struct print *print; // the newest
    struct ladder ladder;
    struct lanes lanes;
    struct view_statistics statistics;
    uint64_t encoded_seq;            // of the frame that they count the encoding of
    double last_published, interval; // the mean time between frames

    // The last frame that was started.
    uint64_t seq, version, revision;
    struct camera camera;
    double started;
    int width, height;
    enum quality quality;
    float inner_scale;
    bool gathered, resting;
    int refinement;
    uint64_t next_timed; // the `seq` after which passes are next timed

    double last_changed;     // when a frame last had something new to show
    double last_stirred;     // when that was a command or a move of the camera
    int rendering, encoding; // under way
    struct problem failure;  // of the last frame; status 0 if it was drawn
    double retry_at;         // after a failure; 0 once the next frame has started
    struct darkroom *darkroom;
    struct governor governor;
    struct squeeze squeeze;
};

// What the watchers want between them.
struct demand {
    double fps;    // of the most eager stream; 0 when there is none
    bool snapshot; // a single frame is waited for that has not been started
};

struct demand feed_demand(const struct feed *feed, double now);

// Makes a rendered frame the newest.
void feed_publish(struct feed *feed, const struct take *take, double now);
// Takes back one of its encodings.
void feed_accept(struct feed *feed, struct encoding *encoding, double now);

// Has the newest frame encoded as its watchers need it, and tells those who wait of what is ready for them.
// Gives when to call again, should nothing else happen.
double feed_deal(struct feed *feed, struct press *press, double now);

// Tells those who wait for a single frame, or everyone, that none will come.
void feed_fail(struct feed *feed, const struct problem *problem, bool everyone);

struct watcher *feed_watch(struct feed *feed, const struct watcher_desc *desc);
// These do what live.h says of a watcher.
void feed_unwatch(struct watcher *watcher);
struct shot *feed_take(struct watcher *watcher, double now);
void feed_acknowledge(struct watcher *watcher, uint64_t seq, double now);
void feed_send_keyframe(struct watcher *watcher);
double feed_interval_for(const struct watcher *watcher);

void feed_finish(struct feed *feed);
