// All that the renderer is told about one picture. It is a copy, so it can cross to another thread.
#pragma once

#include <stdint.h>

#include "base/geodesy.h"
#include "protocol/requests.h"
#include "protocol/state.h"

struct whereabouts {
    bool known; // the land is real
    struct tangent_plane plane;
};

struct frame {
    struct state state; // owned: release with state_finish
    char view[ID_SIZE]; // one of state.views
    int width, height;
    enum quality quality; // resolved: never auto

    // Live frames only.
    float inner_scale; // the scene is drawn at this share of the size and scaled up; 0 means 1
    bool gathered;     // small frames are gathered over time at full size, in place of that
    bool resting;      // for a while only the clock has changed the state
    bool easing;       // a transition is under way, so slow work may lag instead of being redone at once
    bool untimed;      // its passes are not timed, and its statistics list none
    int refinement;    // above 0, nothing changed since the view's last frame: average this sample into it

    // Stills only.
    unsigned channels;              // a bit for each
    bool boxes;                     // the instances in it are listed
    int samples;                    // 0 means 1
    struct whereabouts whereabouts; // which drawing it fills in
    struct state next;              // owned: the moment that flow leads to. Zeroed without that channel
};

static inline bool frame_has(const struct frame *frame, enum channel channel)
{
    return frame->channels >> channel & 1U;
}

static inline const struct camera *frame_camera(const struct frame *frame)
{
    return &((const struct view *)collection_find(frame->state.views, frame->view))->camera;
}
