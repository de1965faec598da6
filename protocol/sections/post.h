// The lens: what happens between the lit scene and a view's picture.
#pragma once

#include <math.h>

#include "protocol/field.h"

enum tonemap { TONEMAP_AGX, TONEMAP_NEUTRAL, TONEMAP_NONE };
enum antialias { ANTIALIAS_AUTO, ANTIALIAS_OFF, ANTIALIAS_FXAA, ANTIALIAS_TAA };

enum picture_filter {
    PICTURE_INVERT,
    PICTURE_GRAYSCALE,
    PICTURE_BLUR,
    PICTURE_SHARPEN,
    PICTURE_EDGE,
    PICTURE_SOBEL,
    PICTURE_ENHANCE,
};
enum composite_mode { COMPOSITE_BLEND, COMPOSITE_ADD, COMPOSITE_SUBTRACT };

enum { MAX_FILTERS = 16 };

struct focus {
    double near, far; // optional; with neither, all is sharp
    double falloff, blur;
};

struct composite {
    char image[NAME_SIZE]; // optional
    enum composite_mode mode;
    double amount;
};

static inline bool focus_is_on(const struct focus *focus)
{
    return !isnan(focus->near) || !isnan(focus->far);
}

struct post {
    enum tonemap tonemap;
    double exposure, bloom;
    enum antialias antialias;
    double ssao; // optional
    double motion_blur;
    double vignette, grain; // optional
    struct focus depth_of_field;
    LIST(enum picture_filter, MAX_FILTERS) filters;
    double kernel[9]; // optional
    struct composite composite;
};

extern const struct field_table post_table;
