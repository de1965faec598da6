// All that a renderer draws with and keeps, and the steps that live frames, stills and picks have in common.
// Private to render/.
#pragma once

#include "gpu/device.h"
#include "gpu/readback.h"
#include "render/continuity.h"
#include "render/live/live.h"
#include "render/passes.h"
#include "render/pixels.h"
#include "render/siting.h"

// What is kept for one view from frame to frame.
struct view_memory {
    char id[ID_SIZE]; // empty while unused
    struct pass_memories passes;
    struct canvas canvas;
    struct siting siting;
    struct live_memory live;
};

struct studio {
    struct gpu_context *context;
    struct checkpoint checkpoint;
    struct gpu gpu;
    struct library *library;
    struct atmosphere *atmosphere;
    struct stage stage;
    struct waves *next_waves; // of the moment that flow leads to
    struct daylight daylight;
    lamp_list lamps;
    struct draws *draws;
    struct continuity continuity;
    struct pass_memories passes;
    struct view_memory views[MAX_VIEWS], still;
    struct buffer eye_block;
    struct readback readback; // of stills and picks
    uint64_t moments;
    uint64_t withdrawals; // the library's, at the last picture
    double last_reload;
    bool was_building; // programs, in the picture before the last
};

// Takes over the context, which is current. The studio must not move afterwards.
void studio_init(struct studio *studio, struct gpu_context *context, struct library *library,
                 struct gpu_desc gpu);
void studio_finish(struct studio *studio);

// As renderer_let_go.
void studio_let_go(struct studio *studio);

// Bracket a picture. If it fails for want of memory or is stopped, all that was kept is dropped.
bool studio_begin(struct studio *studio, const struct frame *frame, bool live, struct problem *problem);
bool studio_end(struct studio *studio, struct problem *problem);

// The memory of a live frame's view. Forgets the views that have left the state.
struct view_memory *studio_view(struct studio *studio, const struct frame *frame);
void studio_forget_view(struct studio *studio, struct view_memory *view);

// Sets the stage for a frame's moment, and puts the frame's mounted cameras in place. `timer` may be NULL.
struct job studio_job(struct studio *studio, struct frame *frame, struct view_memory *view,
                      struct timer *timer);

// Brings the stage alone up to a state. `studio_job` does so too.
void studio_set_stage(struct studio *studio, const struct state *state);
