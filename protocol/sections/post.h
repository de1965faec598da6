// The lens: what happens between the lit scene and a view's picture.
#pragma once

#include "protocol/field.h"

enum tonemap { TONEMAP_AGX, TONEMAP_NEUTRAL, TONEMAP_NONE };
enum antialias { ANTIALIAS_AUTO, ANTIALIAS_OFF, ANTIALIAS_FXAA, ANTIALIAS_TAA };

struct post {
    enum tonemap tonemap;
    double exposure, bloom;
    enum antialias antialias;
};

extern const struct field_table post_table;
