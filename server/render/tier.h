// What each quality tier spends. Every tier draws the same world; these are only sizes and counts.
#pragma once

#include "gpu/texture.h"
#include "protocol/sections/post.h"
#include "protocol/sections/render.h"

enum { MAX_CASCADES = 4 };

struct tier {
    enum quality quality;
    enum shadows shadows;     // what `auto` means
    enum antialias antialias; // likewise
    float ambient_occlusion;  // when the view does not say
    float sharpening; // mipmaps by which models' textures are finer, since several samples go into a pixel
    enum texture_filter texture_filter;

    int cascades, shadow_size;
    float cascade_radii[MAX_CASCADES]; // metres
    int land_shadow_size, overhead_size, environment_size, surroundings_size;
    float overhead_radius; // metres

    float land_error, model_error;        // pixels that a coarser level may stray
    float impostor_height;                // pixels under which a plant becomes a picture
    float smallest_plant;                 // pixels under which it is left out
    float grass_tufts;                    // on a square metre
    float grass_reach, dense_grass_reach; // metres: of any, and of all its tufts
    float litter_reach;                   // and for pebbles and clods

    int cloud_map_width, cloud_steps, cloud_shadow_size;
    int cloud_rows; // in which near clouds are marched, about
    int air_rows;   // in which sunbeams and driven snow are marched
    bool clouds_per_pixel;
    int flakes;                  // in a blizzard
    float reflection_scale;      // of a reflection's size against the view's
    int sea_cells;               // of the sea's mesh, at least, in a width as great as the picture's height
    float sea_columns;           // the share of a picture's columns in which the sea is shaded: 0.5 or 1
    float reflection_coarseness; // multiplies the errors allowed in what the sea reflects
    int reflection_frames;       // live frames that one picture of that may serve
};

const struct tier *tier_of(enum quality quality);

// Whether several samples go into each pixel, even in a live frame.
static inline bool tier_averages(const struct tier *tier)
{
    return tier->sharpening > 0;
}
