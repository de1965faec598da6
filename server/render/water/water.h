// What the water's passes agree on. In order, they are:
//
//   sight.c     finds where an eye can see water, and whether it is in it
//   maps.c      hands the waves, the caustics and the water's colour to the shaders
//   crossing.c  draws the displaced mesh, and so records where each pixel's ray crosses the surface
//   surf.c      maps the foam of breakers, and later throws their spray
//   surface.c   shades those crossings over the lit scene, and adds what is seen only from under water
//
// Lighting runs before the last two, and reads the crossings to tell what is submerged.
#pragma once

#include "render/pass.h"

static inline struct bed water_bed(const struct job *job)
{
    return bed_of(job->state, job->stage->land);
}

// The stage's waves, which are not worked out until somebody asks.
static inline const struct waves *water_waves(const struct job *job)
{
    waves_update(job->stage->waves, job->state);
    return job->stage->waves;
}

// The part of the canvas's crossings that may hold water.
static inline struct rectangle water_columns(const struct eye *eye)
{
    struct rectangle cover = eye->water_cover;
    int columns = eye->canvas->crossings.desc.width;
    int left = cover.x * columns / eye->width;
    int right = ((cover.x + cover.width) * columns + eye->width - 1) / eye->width;
    return (struct rectangle){left, cover.y, right - left, cover.height};
}

// What lies on the positive side of this plane is not yet lost in the depths.
vec4s water_sight_plane(const struct job *job);

// Sets the parameters of shaders/water/waves.glsl.
void water_set_waves(struct job *job);
