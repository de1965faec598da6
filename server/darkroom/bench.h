// What the vectorised loop works on. Private to darkroom/.
#pragma once

#include "darkroom/negative.h"

enum {
    WIDEST_LANES = 16,
    MARGIN = 2 * WIDEST_LANES, // values before and after each row, which a vector may stray into
    RING_ROWS = 4,
    STACKED_ROWS = 4, // of the picture, that are gathered together when they share a row of samples
    CHROMA_ROWS = 2 * STACKED_ROWS,
};

// Rows of the negative's width. Only the last few are kept, so that all stay in the cache.
enum ring {
    RING_COLOR, // Y, Cb and Cr, from 0 to 255
    RING_RESTLESS = RING_COLOR + 3,
    RING_DEPTH,
    RING_MOTION, // pixels of the picture, right and down, to where the last frame showed it
    RING_PAST_DEPTH = RING_MOTION + 2,
    RING_SURPRISE,                // how much lighter a sample is than its history
    RING_FOLLOWED,                // the motion of the nearest thing round each sample
    RING_LOW = RING_FOLLOWED + 2, // the bounds that the history is held within
    RING_HIGH = RING_LOW + 3,
    RING_MEMORY = RING_HIGH + 3, // the most weight that it may have
    RING_DOUBT,                  // 1 where it changes too fast for its samples to add up to any detail
    RING_GLOW,                   // two rows of the bloom, mixed
    RINGS = RING_GLOW + 3,
};

// Where each pixel of a wider row lies among the samples of a narrower one.
struct stretch {
    int32_t *left; // the sample on its left
    int32_t *nearest;
    float *share; // how far it is toward the next
};

// Luma or chroma, each at its own size. A history has a plane for each channel, and then one for the weight
// of the samples in each pixel.
struct gathering {
    int width, height;
    size_t stride;
    struct stretch samples;
    const int16_t *past; // or NULL
    int16_t *next;
};

// What is kept of each sample.
struct traces {
    float *farthest; // the depth round it
    float *restless; // negative where something was moving past a still camera
};

struct bench {
    const struct negative *negative;
    struct planes planes;
    size_t stride; // of the rings and of `chroma`

    float *rings;
    struct stretch glow;
    float *glow_planes; // red, green and blue, each with rows of `glow_stride`; NULL where there is no glow
    size_t glow_stride;
    uint8_t *chroma; // the last CHROMA_ROWS of Cb, and then of Cr

    struct gathering luma, color; // the second may have half the columns and rows
    struct traces past_traces, next_traces;
    int past_width, past_height; // of those; 0 if there is no past
};

static inline float *ring_row(const struct bench *bench, int ring, int row)
{
    row = row < 0 ? 0 : row < bench->negative->light.height ? row : bench->negative->light.height - 1;
    return bench->rings + (size_t)(ring * RING_ROWS + row % RING_ROWS) * bench->stride + MARGIN;
}

// loop.c is built once for each.
void develop_portable(const struct bench *bench);
void develop_avx2(const struct bench *bench);
void develop_avx512(const struct bench *bench);
