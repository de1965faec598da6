#include "render/passes.h"

#include <stdlib.h>
#include <sys/param.h>

// Where a pass takes part.
enum {
    CAMERA = 1 << EYE_CAMERA,
    WATER = 1 << EYE_WATER,
    MIRROR = 1 << EYE_MIRROR,
    EYES = CAMERA | WATER | MIRROR,
    ALL = EYES | 1 << EYE_SURROUNDINGS,
    DATA = 1 << EYE_KINDS, // even where no light is wanted
    TRUTH = DATA << 1,     // only where labels are
    COVER = DATA << 2,
    WARPED = DATA << 3,

    // And where it does not.
    STANDS = DATA << 4, // in the lively layer
    STIRS = DATA << 5,  // in the still one
    IN_GL = DATA << 6,  // where the darkroom does its work
};

// The frame, in order. To add a pass, define `const struct pass NAME_pass` in a file and give it a row.
// clang-format off
#define PASSES(ROW)                                                \
    ROW(WORLD,    globals,         CAMERA | DATA)                  \
    ROW(WORLD,    tables,          CAMERA | DATA)                  \
    ROW(WORLD,    land_maps,       CAMERA | DATA)                  \
    ROW(WORLD,    imagery,         CAMERA | DATA)                  \
    ROW(WORLD,    atmosphere,      CAMERA)                         \
    ROW(WORLD,    cloud_layer,     CAMERA)                         \
    ROW(WORLD,    clouds,          CAMERA)                         \
    ROW(WORLD,    environment,     CAMERA)                         \
    ROW(WORLD,    land_shadow,     CAMERA)                         \
    ROW(WORLD,    screens,         CAMERA)                         \
    ROW(VIEW,     cascades,        CAMERA)                         \
    ROW(VIEW,     lamp_shadow,     CAMERA)                         \
    ROW(VIEW,     overhead,        CAMERA | DATA)                  \
    ROW(VIEW,     surroundings,    CAMERA)                         \
    ROW(SURFACES, faces,           WARPED)                         \
    ROW(SURFACES, grass,           CAMERA | MIRROR | DATA | STIRS) \
    ROW(SURFACES, litter,          CAMERA | DATA | STANDS)         \
    ROW(SURFACES, impostors,       ALL | DATA | COVER | STANDS)    \
    ROW(SURFACES, models,          ALL | DATA | COVER)             \
    ROW(SURFACES, terrain,         ALL | DATA | STANDS)            \
    ROW(SURFACES, ground,          ALL | STANDS)                   \
    ROW(SURFACES, movers,          CAMERA | STIRS)                 \
    ROW(SURFACES, solid_labels,    TRUTH)                          \
    ROW(SEA,      water_sight,     CAMERA | MIRROR | DATA)         \
    ROW(SEA,      water_maps,      CAMERA | MIRROR | DATA)         \
    ROW(SEA,      water_mesh,      CAMERA | MIRROR | DATA)         \
    ROW(SEA,      harvest,         TRUTH)                          \
    ROW(LIGHT,    occlusion,       ALL)                            \
    ROW(LIGHT,    lighting,        ALL)                            \
    ROW(LIGHT,    lamps,           ALL)                            \
    ROW(LIGHT,    bounce,          CAMERA)                         \
    ROW(AIR,      tracks,          CAMERA)                         \
    ROW(AIR,      mirrors,         CAMERA)                         \
    ROW(AIR,      submerged,       CAMERA | MIRROR)                \
    ROW(AIR,      wakes,           CAMERA | MIRROR)                \
    ROW(AIR,      churn,           CAMERA | MIRROR)                \
    ROW(AIR,      water_surface,   CAMERA | MIRROR)                \
    ROW(AIR,      sky,             EYES)                           \
    ROW(AIR,      lightning,       EYES)                           \
    ROW(AIR,      cloud_veil,      CAMERA)                         \
    ROW(AIR,      blended,         EYES)                           \
    ROW(AIR,      water_shafts,    CAMERA)                         \
    ROW(AIR,      surf,            CAMERA)                         \
    ROW(AIR,      airborne,        CAMERA)                         \
    ROW(AIR,      particles,       EYES)                           \
    ROW(AIR,      precipitation,   CAMERA)                         \
    ROW(AIR,      colliders,       CAMERA)                         \
    ROW(SAMPLE,   focus,           CAMERA)                         \
    ROW(SAMPLE,   temporal,        CAMERA)                         \
    ROW(LENS,     motion,          CAMERA)                         \
    ROW(LENS,     bloom,           CAMERA)                         \
    ROW(FILM,     tonemap,         CAMERA | IN_GL)                 \
    ROW(FILM,     gather,          CAMERA | IN_GL)                 \
    ROW(PRINT,    crisp,           CAMERA | IN_GL)                 \
    ROW(PRINT,    sensor,          CAMERA | IN_GL)                 \
    ROW(PRINT,    overlaid_flakes, CAMERA)                         \
    ROW(PRINT,    outline,         CAMERA)                         \
    ROW(PRINT,    fxaa,            CAMERA | IN_GL)                 \
    ROW(PRINT,    upscale,         CAMERA | IN_GL)                 \
    ROW(PRINT,    filters,         CAMERA)
// clang-format on

#define DECLARE(phase, name, where) extern const struct pass name##_pass;
#define LIST_ROW(phase, name, where) {&name##_pass, PHASE_##phase, where},

PASSES(DECLARE)

static const struct {
    const struct pass *pass;
    enum phase phase;
    unsigned where;
} table[] = {PASSES(LIST_ROW)};

_Static_assert(COUNT_OF(table) <= MAX_PASSES, "raise MAX_PASSES");

static bool is_of_eye(enum phase phase)
{
    return phase >= PHASE_SURFACES && phase <= PHASE_AIR;
}

static unsigned exclusions_of(const struct job *job)
{
    enum eye_layer layer = job->eye->layer;
    return (layer == LAYER_LIVELY ? STANDS : 0) | (layer == LAYER_STILL ? STIRS : 0) |
           (job->overlay ? IN_GL : 0);
}

static unsigned place_of(const struct job *job, enum phase phase)
{
    if (job->covering)
        return COVER;
    if (is_of_eye(phase) && eye_is_warped(job->eye))
        return WARPED;
    return (job->surfaces_only ? DATA : 1U << job->eye->kind) | (job_labels(job) ? TRUTH : 0);
}

static struct pass_memories *memories_of(const struct job *job, const struct pass *pass)
{
    if (pass->per_place && job->apart)
        return job->own;
    return !pass->per_view ? job->shared : job->facing && !pass->shared_by_faces ? job->facing : job->own;
}

static void forget(struct gpu *gpu, struct pass_memories *memories, size_t row)
{
    if (memories->of[row] && table[row].pass->finish)
        table[row].pass->finish(gpu, memories->of[row]);
    free(memories->of[row]);
    memories->of[row] = NULL;
}

void passes_resume(struct job *job, enum phase phase)
{
    unsigned here = place_of(job, phase), excluded = exclusions_of(job);
    gpu_option(job->gpu, "PARALLEL", phase >= PHASE_SURFACES && eye_is_parallel(job->eye));
    for (size_t i = 0; i < COUNT_OF(table) && !gpu_halted(job->gpu); i++) {
        const struct pass *pass = table[i].pass;
        if (table[i].phase == phase && table[i].where & excluded & IN_GL)
            forget(job->gpu, job->own, i);
        if (table[i].phase != phase || !(table[i].where & here) || table[i].where & excluded)
            continue;
        if (pass->per_place && !job->apart)
            forget(job->gpu, job->own, i);
        void **memory = &memories_of(job, pass)->of[i];
        if (!*memory && pass->memory_size)
            *memory = allocate(1, pass->memory_size);
        // The time of a reflection or a screen counts toward the pass that asked for it.
        if (pass->run(job, *memory) && job->timer && job->eye->kind == EYE_CAMERA && !job->nested)
            timer_lap(job->timer, pass->name);
    }
}

void passes_bind_eye(struct job *job, struct eye *eye)
{
    const double golden_ratio = 0.6180339887;
    job->eye = eye;
    struct eye_constants constants = eye_constants(eye);
    constants.noise_shift = (float)wrap(job->sequence * golden_ratio, 1);
    gpu_constants(job->gpu, BLOCK_EYE, job->eye_block, &constants, sizeof constants);
    gpu_bind(SLOT_SURFACES, &eye->canvas->surfaces);
    gpu_bind(SLOT_DEPTH, &eye->canvas->depth);
    gpu_bind(SLOT_CROSSINGS, &eye->canvas->crossings);
    gpu_option(job->gpu, "WATER", eye_water_option(eye));
}

static void draw_eye(struct job *job, struct eye *eye)
{
    job_ensure_canvas(job, eye);
    eye_forget_marks(eye);
    eye->among_clouds = (struct rectangle){0};
    passes_bind_eye(job, eye);
    gpu_target(job->gpu, (struct target){.depth = &eye->canvas->depth});
    gpu_clear_depth(job->gpu);
    for (enum phase phase = PHASE_SURFACES; phase <= PHASE_AIR; phase++)
        passes_resume(job, phase);
}

void passes_draw_cover(struct job *job)
{
    passes_resume(job, PHASE_SURFACES);
}

void passes_draw_eye(struct job *job, struct eye *eye)
{
    struct eye *outer = job->eye;
    draw_eye(job, eye);
    passes_bind_eye(job, outer);
}

void passes_run(struct job *job, struct eye *eye, enum phase first, enum phase last)
{
    for (enum phase phase = first; phase <= last; phase++) {
        if (phase == PHASE_SURFACES) {
            draw_eye(job, eye);
            job->picture = &eye->canvas->light;
        }
        if (is_of_eye(phase))
            continue;
        if (phase == first || phase == PHASE_VIEW) // a screen's eye may have been bound since
            passes_bind_eye(job, eye);
        passes_resume(job, phase);
    }
    job->eye = NULL;
}

// The scene's passes all read its surfaces, while the later ones each read what the last has made.
struct reach passes_reach(const struct job *job)
{
    struct reach reach = {0};
    for (size_t i = 0; i < COUNT_OF(table) && !job->surfaces_only; i++) {
        int pixels = table[i].pass->reach ? (int)ceilf(table[i].pass->reach(job)) : 0;
        if (is_of_eye(table[i].phase))
            reach.scene = MAX(reach.scene, pixels);
        else
            *(table[i].phase >= PHASE_FILM ? &reach.film : &reach.lens) += pixels;
    }
    return reach;
}

void passes_finish(struct gpu *gpu, struct pass_memories *memories)
{
    for (size_t i = 0; i < COUNT_OF(table); i++)
        forget(gpu, memories, i);
}
