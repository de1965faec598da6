// How the world is drawn, in every view.
#pragma once

#include "protocol/field.h"

enum quality { QUALITY_AUTO, QUALITY_LOW, QUALITY_MEDIUM, QUALITY_HIGH, QUALITY_ULTRA };
enum shading { SHADING_PBR, SHADING_PHONG };
enum shadows { SHADOWS_AUTO, SHADOWS_OFF, SHADOWS_HARD, SHADOWS_PCF, SHADOWS_POISSON, SHADOWS_PCSS };

struct render {
    enum quality quality;
    enum shading shading;
    enum shadows shadows;
    bool show_colliders;
};

extern const struct field_table render_table;
