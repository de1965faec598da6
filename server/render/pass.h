// What a pass is, and what it is given. Passes do not call one another: one that makes something for others
// leaves it bound to its slot or block (shaders/common/interface.h), and passes.c puts them in order.
#pragma once

#include "darkroom/negative.h"
#include "gpu/timer.h"
#include "render/eye.h"
#include "render/frame.h"
#include "render/tier.h"
#include "render/tile.h"
#include "world/sky/daylight.h"
#include "world/stage/lamps.h"

struct breakers;
struct draws;
struct prospect;
struct sheet;
struct pass_memories;

enum { MAX_SCREENS = 4 };

// A view's picture, for the objects that show it.
struct screen {
    char view[ID_SIZE];
    struct texture picture; // may not exist yet
};

// One of the pinhole views that a warped picture is put together from.
struct face {
    int side;     // of the cube
    mat3s axes;   // in the camera's
    float height; // in pixels, as job_height gives it: the same for all, so that they agree where they meet
    bool alone;   // otherwise a ray belongs to the face that it is nearest to
    const struct rectangle *blocks; // of the picture, which hold all that it shows
    size_t block_count;
    const struct eye *picture;
    struct rectangle core; // of that, whose labels are wanted
};

// One sample of one picture.
struct job {
    struct gpu *gpu;
    const struct frame *frame;
    const struct state *state;
    const struct view *view;
    const struct tier *tier;
    const struct stage *stage;
    struct land_grid *grid; // of the stage's land, as it is drawn for this view; or NULL
    const struct daylight *daylight;
    const lamp_list *lamps;
    struct library *library;
    struct draws *draws;
    const struct screen *screens; // MAX_SCREENS, or NULL

    uint64_t resting_version; // changes with the shape of what stands still: objects, plants, leaves and snow
    uint64_t planted_version; // the same, but not with the season, or with the woods that follow the camera
    uint64_t moment;      // the same for all samples and tiles that share the world's and the view's passes
    bool live;            // work may be spread over frames, and reused while it is nearly right
    bool jumped;          // the sky or the time is not where the last frame's was heading: catch up at once
    bool surfaces_only;   // no light is wanted, only labels
    bool nested;          // the picture is for a screen in another picture
    bool apart;           // the view is far from the main one, whose sky and land it cannot share
    float smallest_plant; // pixels under which one is left out
    int sample;           // of those being averaged, from 0
    bool averaging;       // several samples make the picture
    unsigned sequence; // rises with each sample or live frame of the view, to vary noise; 0 without history

    struct eye *eye;         // that is being drawn from
    const struct tile *tile; // of which the camera's eye shows a part; NULL when it shows all the picture
    const struct face *face; // of a warped picture, that the camera's eye is; or NULL
    const struct texture *picture;   // the lens passes each replace it with their result
    vec4s ray_map_place;             // of a warped picture's map, as shaders/lens/rays.glsl has it
    bool has_history;                // temporal antialiasing has mixed earlier frames into it
    const struct texture *glow;      // the whole picture's bloom, or NULL
    float glow_share;                // of it that is added
    const struct breakers *breakers; // that the camera's eye sees, from the churn pass on; or NULL

    const struct lineage *lineage; // of a small frame that is gathered into the picture; otherwise NULL
    struct texture *overlay;       // what is drawn on a picture that the darkroom makes; otherwise NULL

    // Ground truth, which the camera's eye leaves beside its surfaces while `labelling`.
    bool labelling;
    struct sheet *sheet;              // that it is gathered on; may be NULL
    const struct prospect *prospects; // for each of the stage's berths, if flow is wanted
    const bool *covering;             // the identities to draw, while only their cover is wanted

    // For passes.c.
    struct pass_memories *shared, *own;
    struct pass_memories *facing; // the present face's; NULL if it keeps none apart
    struct timer *timer;          // may be NULL
    struct buffer *eye_block;
};

struct pass {
    const char *name;
    size_t memory_size; // the pass is handed this much, zeroed at first and kept from frame to frame
    bool per_view;      // each view has its own memory
    // Returns false when there was nothing to do.
    bool (*run)(struct job *job, void *memory);
    void (*finish)(struct gpu *gpu, void *memory);
    // How many pixels away from its own a pixel may read, which tiles must allow for. NULL for none.
    float (*reach)(const struct job *job);
    bool per_place;       // each view that is apart has its own memory
    bool shared_by_faces; // otherwise each face of a warped view has a memory as a view has
};

// Draws the scene from another eye into that eye's canvas, and then returns to the present eye.
void passes_draw_eye(struct job *job, struct eye *eye);

// Makes another eye the present one.
void passes_bind_eye(struct job *job, struct eye *eye);

// Draws the present eye's models again, for the cover of those in job->covering.
void passes_draw_cover(struct job *job);

// How far the passes of the job's picture read.
struct reach passes_reach(const struct job *job);

// The eye of a view's camera, for a picture of the job's size that is drawn at a share of it.
struct eye job_camera_eye(const struct job *job, float scale, struct canvas *canvas);

static inline bool job_labels(const struct job *job)
{
    return job->labelling && job->eye->kind == EYE_CAMERA;
}

// Whether the present eye draws one of the small frames that the picture is gathered from.
static inline bool job_gathers(const struct job *job)
{
    return job->lineage && job->eye->kind == EYE_CAMERA;
}

// The finished picture, or the overlay that stands for it, for what is drawn over it.
const struct texture *job_print(struct job *job);

// Makes the targets that the job needs of an eye.
void job_ensure_canvas(const struct job *job, const struct eye *eye);
// Targets the present eye's surfaces, its labels, or both, and sets the option that says which.
void job_target_surfaces(struct job *job);
// The same for what has labels and no surface.
void job_target_labels(struct job *job, const struct texture *depth);
const struct texture *job_label_depth(const struct job *job);

// The camera's eye for the whole picture or face, while the present one is the camera's.
static inline const struct eye *job_whole_eye(const struct job *job)
{
    return job->tile ? job->tile->whole : job->eye;
}

// The picture's height as it is drawn, which lengths on it are shares of. `reach` may ask for it too.
static inline float job_height(const struct job *job)
{
    if (job->face)
        return job->face->height;
    return (float)(job->eye && !job->tile ? job->eye->height : job->frame->height);
}

// One of the present tile's areas as shares of the whole picture: left, top, width and height. Without tiles,
// all of it.
vec4s job_window(const struct job *job, struct rectangle area);

// Whether a picture may show work that is a few frames old, because more frames will follow it.
bool job_may_lag(const struct job *job);

// Whether it is one of many small frames on the CPU, each of which counts for little and must be quick.
static inline bool job_is_streamed_small(const struct job *job)
{
    return job->lineage && job->gpu->software && !job->state->clock.paused;
}

// The same, and it follows on from the last.
static inline bool job_is_fleeting(const struct job *job)
{
    return job_is_streamed_small(job) && !job->jumped;
}

// Whether something last made for the light coming from `before` should be made again. A live frame allows
// the light to have moved by `tolerance` degrees.
bool job_light_moved(const struct job *job, vec3s before, float tolerance);

static inline enum shadows job_shadows(const struct job *job)
{
    return job->state->render.shadows == SHADOWS_AUTO ? job->tier->shadows : job->state->render.shadows;
}

static inline float job_snow_cover(const struct job *job, float height)
{
    return season_snow_cover(&job->daylight->season, &job->state->weather, height);
}

// How hard the sea breaks, from 0 to 1. It takes a gale, and room for its waves to grow.
float job_surf(const struct job *job);

// Metres from the view's camera down to the land or the sea.
float job_clearance(const struct job *job);

// The shadow of a small thing high in the air is faint, and a live frame on the CPU does without it.
bool job_shows_shadow(const struct job *job, const struct instance *moving);

// Whether rough surfaces are lit as purely diffuse, at half the cost. Rain makes everything shine.
static inline bool job_has_matte(const struct job *job)
{
    const double damp = 0.1;
    return job->tier->quality == QUALITY_LOW && job->state->weather.wetness < damp;
}

// Whether lit surfaces may have a clear coat or an index of refraction. At `low` a coat only makes them
// smoother.
static inline bool job_has_layers(const struct job *job)
{
    return job->tier->quality > QUALITY_LOW && stage_has(job->stage, TRAIT_LAYERED);
}

// Temporal antialiasing needs earlier frames, which a still does not have.
static inline enum antialias job_antialias(const struct job *job)
{
    enum antialias chosen =
        job->view->post.antialias == ANTIALIAS_AUTO ? job->tier->antialias : job->view->post.antialias;
    return chosen == ANTIALIAS_TAA && (!job->live || job->nested) ? ANTIALIAS_FXAA : chosen;
}

// Temporal antialiasing has nothing to mix after a jump, and a paused world may show that frame for good.
static inline bool job_needs_fxaa(const struct job *job)
{
    enum { ENOUGH_SAMPLES = 4 }; // from this many on, averaging does the job better
    bool smooth = job->averaging ? job->sample + 1 >= ENOUGH_SAMPLES : job->has_history || job->lineage;
    return job_antialias(job) != ANTIALIAS_OFF && !smooth;
}

// For a pass whose whole memory is one texture.
void pass_finish_texture(struct gpu *gpu, void *memory);
