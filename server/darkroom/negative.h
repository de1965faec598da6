// A live frame as llvmpipe leaves it: light that has had no tone curve, perhaps smaller than the picture.
#pragma once

#include <stdint.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/scalar.h"
#include "protocol/sections/post.h"

// Rows from the top down, without padding. Its memory only grows, and has LAYER_SLACK bytes past the last.
struct layer {
    int x, y, width, height; // a width of 0 means that there is none
    void *data;
    size_t capacity;
};

enum { LAYER_SLACK = 256 };

// How a small frame lies against the one before it.
struct lineage {
    bool follows;      // otherwise earlier frames are of no use
    bool still;        // the camera has not moved
    vec2s jitter;      // pixels by which each sample is off its pixel's centre
    float water_depth; // times its own, at which water is taken to move
    // By columns. They are no mat4s, whose alignment differs with the instructions that a file is built for.
    float unprojection[4][4];    // from clip space without the jitter to offsets from the eye
    float past_projection[4][4]; // from those to the last frame's clip space
    float to_past[4][4];         // both
};

// Zeroed, it is ready for use.
struct negative {
    int width, height;    // of the picture; 0 if the frame needs no developing
    struct layer light;   // four halves, of which the last says how restless it is
    struct layer glow;    // four halves: the bloom, at any smaller size
    struct layer overlay; // four bytes, premultiplied: what lies on the finished picture
    float exposure, glow_share;
    enum tonemap curve;
    bool smoothed; // edges are blurred along their length

    bool gathered; // it is one of the small frames that the picture is gathered from, and has these too
    struct lineage lineage;
    struct layer depth;  // a float
    struct layer motion; // an identity, or 0, and three floats: metres to where it was in the last frame
};

// What is made of it: Y, Cb and Cr as JPEG has them, each without padding, and with LAYER_SLACK bytes past
// the last.
struct planes {
    uint8_t *of[3];
    bool halved; // Cb and Cr have half the columns and rows, rounded up
};

// Gives its memory.
static inline void *layer_resize(struct layer *layer, int x, int y, int width, int height, size_t pixel_size)
{
    size_t size = (size_t)width * (size_t)height * pixel_size + LAYER_SLACK;
    bool grows = size > layer->capacity;
    if (grows)
        free(layer->data);
    *layer = (struct layer){
        x, y, width, height, grows ? allocate(1, size) : layer->data, grows ? size : layer->capacity};
    return layer->data;
}

static inline void negative_finish(struct negative *negative)
{
    free(negative->light.data);
    free(negative->glow.data);
    free(negative->overlay.data);
    free(negative->depth.data);
    free(negative->motion.data);
    *negative = (struct negative){0};
}
