// How a view's live frames are doing.
#pragma once

#include "render/renderer.h"

struct view_statistics {
    double fps; // of late; 0 while nothing is rendered
    int viewers;
    uint64_t frames, bytes; // rendered and encoded since the view was first watched
    const char *error;      // why the last frame failed, or NULL; it holds until the loop's next turn
    uint64_t encodings;
    int video_encoders; // at work now

    // Of the newest frame.
    enum quality quality; // never auto
    double inner_scale;
    double render_seconds, encode_seconds, cpu_seconds;
    struct render_statistics render; // but the passes are of the newest that was timed
};
