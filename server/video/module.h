// What fjord-video.so offers. It holds all use of FFmpeg, which is heavy and under the GPL, so that the
// daemon needs none of it until somebody asks for video. An encoder or a muxer is used by one thread at a
// time.
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/file.h"

#define VIDEO_MODULE_SYMBOL "fjord_video_module"

enum video_kind { VIDEO_NVENC, VIDEO_VAAPI, VIDEO_X264, VIDEO_KINDS };

struct video_encoder;
struct video_muxer;

struct video_encoder_desc {
    enum video_kind kind;
    const char *node;  // the render node for VA-API; NULL for the first
    int width, height; // even
    int threads;       // for x264
    double film_fps;   // above 0 for a film, which can afford time and bytes that a stream cannot
};

struct video_frame {
    const void *rgbx; // or NULL, and then `planes`
    size_t stride;    // of that, or of the first plane
    bool keyframe;
    // Quality is constant within these: bytes a frame in the long run, and bytes at once. 0 for no limit.
    double mean_bytes, burst_bytes;
    const uint8_t *planes[3]; // Y, Cb and Cr as in a JPEG, the last two halved each way
};

// One access unit of H.264 in Annex B. A keyframe has its SPS and PPS.
struct video_unit {
    struct bytes bytes;
    bool keyframe;
};

struct video_muxer_desc {
    const char *path; // NULL for a stream, in fragments of one frame
    int width, height;
    struct bytes keyframe;
};

struct video_module {
    const char *version; // fjord's, since the two sides must be of one build

    struct video_encoder *(*open_encoder)(const struct video_encoder_desc *desc, struct problem *problem);
    // Each frame gives its own unit, whose bytes are the encoder's until the next call.
    bool (*encode)(struct video_encoder *encoder, const struct video_frame *frame, struct video_unit *unit,
                   struct problem *problem);
    void (*close_encoder)(struct video_encoder *encoder);

    struct video_muxer *(*open_muxer)(const struct video_muxer_desc *desc, struct problem *problem);
    // Times are seconds from the first frame, and rise. A stream's next bytes are put into `out`, and are the
    // muxer's until the next call.
    bool (*mux)(struct video_muxer *muxer, struct video_unit unit, double start, double duration,
                struct bytes *out, struct problem *problem);
    // Completes a file. The muxer is gone even if that fails.
    bool (*close_muxer)(struct video_muxer *muxer, struct problem *problem);
};
