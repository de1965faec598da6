// What a renderer gives back.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>

#include "base/memory.h"
#include "darkroom/darkroom.h"
#include "protocol/requests.h"
#include "render/frame.h"
#include "world/stage/census.h"

enum pixel_format {
    PIXELS_RGBX8,   // colour, or a world-space normal as (n + 1) / 2
    PIXELS_FLOAT32, // depth
    PIXELS_UINT16,  // tags
    PIXELS_UINT24,  // instance numbers, as red + 256 green + 65536 blue and a byte to spare
    PIXELS_FLOW,    // two floats: pixels right and down
    PIXELS_YCC444,  // a live frame from the darkroom, as pixels_planes lays it out
    PIXELS_YCC420,
};

static inline size_t pixel_size(enum pixel_format format)
{
    return format == PIXELS_UINT16 ? 2 : format == PIXELS_FLOW ? 8 : 4;
}

// Rows from the top down, without padding. Zeroed, it is ready for use; its memory only grows, and the
// owner frees `data`.
struct pixels {
    int width, height;
    enum pixel_format format;
    void *data;
    size_t capacity;
};

static inline bool pixels_are_planar(const struct pixels *pixels)
{
    return pixels->format >= PIXELS_YCC444;
}

static inline int pixels_plane_side(const struct pixels *pixels, int plane, int side)
{
    return plane > 0 && pixels->format == PIXELS_YCC420 ? (side + 1) / 2 : side;
}

// Where a plane starts; or for the one after the last, the size of them all.
static inline size_t pixels_plane_offset(const struct pixels *pixels, int plane)
{
    size_t offset = 0;
    for (int i = 0; i < plane; i++)
        offset += (size_t)pixels_plane_side(pixels, i, pixels->width) *
                      (size_t)pixels_plane_side(pixels, i, pixels->height) +
                  LAYER_SLACK;
    return offset;
}

static inline struct planes pixels_planes(const struct pixels *pixels)
{
    uint8_t *data = pixels->data;
    return (struct planes){
        {data, data + pixels_plane_offset(pixels, 1), data + pixels_plane_offset(pixels, 2)},
        pixels->format == PIXELS_YCC420};
}

// Makes room for a picture in planes.
static inline struct planes pixels_make_planes(struct pixels *pixels, int width, int height,
                                               enum pixel_format format)
{
    *pixels = (struct pixels){width, height, format, pixels->data, pixels->capacity};
    pixels->data = reserve(pixels->data, &pixels->capacity, pixels_plane_offset(pixels, 3), 1);
    return pixels_planes(pixels);
}

static inline uint32_t pixels_number(const struct pixels *pixels, size_t at)
{
    const uint8_t *bytes = (const uint8_t *)pixels->data + 4 * at;
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16;
}

// An instance of which something is seen.
struct label {
    char id[CENSUS_NAME_SIZE];
    struct citizen citizen;
    int left, top, width, height; // round its pixels
    uint32_t area;                // their count
    double visible;               // against those that it would have with nothing in front
    vec3s center, size, rotation; // of the box round it in the world; the last as an object's
};

// What a still gives. Zeroed, it is ready for use.
struct layers {
    struct pixels of[CHANNELS]; // those that were asked for; and with the labels, the instances
    ARRAY(struct label) labels;
};

static inline void layers_finish(struct layers *layers)
{
    for (int channel = 0; channel < CHANNELS; channel++)
        free(layers->of[channel].data);
    free(layers->labels.items);
    *layers = (struct layers){0};
}

struct pick {
    bool hit;             // false for the sky
    char object[ID_SIZE]; // empty for terrain, water and plants
    double position[3];
    struct whereabouts whereabouts;
};
