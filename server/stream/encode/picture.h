// Pixels as the bytes of a JPEG, PNG, PFM or Middlebury flow file. Any thread.
#pragma once

#include "base/checkpoint.h"
#include "base/file.h"
#include "render/pixels.h"

enum { FULL_CHROMA_QUALITY = 90 }; // from here up, halving the colour would cost more than quantising does

enum picture_format { PICTURE_JPEG, PICTURE_PNG, PICTURE_PFM, PICTURE_FLO };

struct picture_desc {
    enum picture_format format;
    int jpeg_quality;
    const char *comment;          // goes into a JPEG's COM segment, straight after the JFIF header; or NULL
    struct checkpoint checkpoint; // passed between the rows of a PNG, which can take seconds
};

// Zeroed, it is ready for use. Its memory only grows, and the owner frees `bytes.data`.
struct picture {
    struct bytes bytes;
    size_t capacity;
};

// JPEG takes colour, PNG colour, tags or instances, PFM depth, and FLO flow.
bool picture_encode(const struct pixels *pixels, const struct picture_desc *desc, struct picture *picture,
                    struct problem *problem);

const char *picture_media_type(enum picture_format format);
