#include "render/live/rest.h"

#include <string.h>

#include "render/passes.h"

enum {
    STRIPS = 8,        // upright, since all that stands on the land lies along the horizon
    MOST_WAITS = 8,    // uses of a keepsake from one strip to the next
    FRAMES_KEPT = 100, // without use, before the memory is given back
};

static const float MOST_UNREST = 0.6F; // of the picture
static const float LEAST_PATIENCE = 2;

static void copy_area(const struct texture *light, const struct texture *depth, struct texture *to_light,
                      struct texture *to_depth, struct rectangle area)
{
    texture_copy(light, 0, to_light, 0, area);
    texture_copy(depth, 0, to_depth, 0, area);
}

// Zeroed if none is due. `patience` is in uses of the keepsake, for all of it.
static struct rectangle next_strip(struct keepsake *keepsake, const struct eye *eye, float patience)
{
    if (!keepsake->whole)
        return (struct rectangle){0, 0, eye->width, eye->height};
    keepsake->due += fmaxf(STRIPS / patience, 1.0F / MOST_WAITS);
    int first = keepsake->next_strip, count = MIN((int)keepsake->due, STRIPS - first);
    keepsake->due -= (float)count;
    keepsake->next_strip = (first + count) % STRIPS;
    int left = first * eye->width / STRIPS;
    return (struct rectangle){left, 0, (first + count) * eye->width / STRIPS - left, eye->height};
}

static void light_as(struct job *job, enum eye_layer layer, struct rectangle area)
{
    struct eye *eye = job->eye;
    eye->layer = layer;
    eye->scissor = area;
    passes_bind_eye(job, eye);
    passes_resume(job, PHASE_LIGHT);
    eye->scissor = (struct rectangle){0};
}

// `lit_as` says how restless the light there is. The sea is found on the way, since light under it depends on
// that.
static void renew(struct job *job, struct keepsake *keepsake, struct rectangle area, enum eye_layer lit_as)
{
    struct eye *eye = job->eye;
    struct canvas *canvas = eye->canvas;
    eye->layer = LAYER_STILL;
    eye->scissor = area;
    eye_forget_marks(eye);
    passes_bind_eye(job, eye);
    gpu_target(job->gpu, eye_light_target(eye));
    gpu_clear_color(job->gpu, (float[4]){0});
    gpu_clear_depth(job->gpu);
    passes_resume(job, PHASE_SURFACES);
    eye->scissor = (struct rectangle){0};
    if (eye->water == WATER_UNSEEN)
        passes_resume(job, PHASE_SEA);
    light_as(job, lit_as, area);
    copy_area(&canvas->light, &canvas->depth, &keepsake->light, &keepsake->depth, area);
    keepsake->whole = true;
}

static void add_lively(struct job *job)
{
    struct eye *eye = job->eye;
    gpu_target(job->gpu, (struct target){.depth = &eye->canvas->depth});
    gpu_clear_marks(job->gpu);
    eye_forget_marks(eye);
    eye->layer = LAYER_LIVELY;
    passes_resume(job, PHASE_SURFACES);
    struct target matte = {0}, glossy = {0};
    eye_narrow(eye, MARK_MATTE, &matte);
    eye_narrow(eye, MARK_GLOSSY, &glossy);
    struct rectangle drawn = rectangle_union(matte.scissor, glossy.scissor);
    if (drawn.width > 0)
        light_as(job, LAYER_LIVELY, drawn);
    eye->layer = LAYERS_BOTH;
    passes_bind_eye(job, eye);
}

static void forget(struct rest *rest)
{
    for (int i = 0; i < LINEAGE_PHASES; i++) {
        rest->keepsakes[i].whole = false;
        rest->keepsakes[i].due = (float)(i * 3 % LINEAGE_PHASES) / LINEAGE_PHASES; // so that they take turns
        rest->keepsakes[i].next_strip = i % STRIPS;
        memset(rest->keepsakes[i].restless, 0, sizeof rest->keepsakes[i].restless);
    }
    rest->among_clouds = (struct rectangle){0};
}

static struct keepsake *keepsake_for(struct rest *rest, const struct job *job, const struct eye *eye,
                                     unsigned phase)
{
    struct keepsake *keepsake = &rest->keepsakes[phase % LINEAGE_PHASES];
    if (!job->lineage->still || rest->version != job->resting_version || rest->grid != job->grid)
        forget(rest);
    rest->version = job->resting_version;
    rest->grid = job->grid;
    rest->frames_unused = 0;
    job_ensure_canvas(job, eye);
    if (texture_ensure(job->gpu, &keepsake->light, eye->canvas->light.desc))
        keepsake->whole = false;
    texture_ensure(job->gpu, &keepsake->depth, eye->canvas->depth.desc);
    return keepsake;
}

// Leaves all that stands still on the canvas, and the sea found.
static void restore(struct job *job, struct keepsake *keepsake, struct rectangle restless, float patience)
{
    struct eye *eye = job->eye;
    struct canvas *canvas = eye->canvas;
    if (keepsake->whole)
        copy_area(&keepsake->light, &keepsake->depth, &canvas->light, &canvas->depth, (struct rectangle){0});
    struct rectangle strip = next_strip(keepsake, eye, patience);
    struct rectangle changed =
        rectangle_union(restless, rectangle_union(keepsake->restless[0], keepsake->restless[1]));
    keepsake->restless[1] = keepsake->restless[0];
    keepsake->restless[0] = restless;
    if (strip.width > 0)
        renew(job, keepsake, strip, LAYER_STILL);
    if (changed.width > 0)
        renew(job, keepsake, changed, LAYERS_BOTH);
    if (strip.width == 0 && changed.width == 0) {
        eye->layer = LAYER_STILL;
        passes_bind_eye(job, eye);
        passes_resume(job, PHASE_SEA);
    }
}

bool rest_draw(struct rest *rest, struct job *job, struct eye *eye, unsigned phase)
{
    struct rectangle restless = unrest_find(&rest->unrest, job, eye);
    float patience = unrest_patience(&rest->unrest, job) / LINEAGE_PHASES;
    if (patience < LEAST_PATIENCE || job->view->post.ssao > 0 ||
        (float)(restless.width * restless.height) > MOST_UNREST * (float)(eye->width * eye->height))
        return false;

    struct keepsake *keepsake = keepsake_for(rest, job, eye, phase);
    eye->among_clouds = rest->among_clouds;
    eye->known_water = keepsake->whole ? &rest->unrest.water_cover : NULL;
    job->eye = eye;
    restore(job, keepsake, restless, patience);
    add_lively(job);
    passes_resume(job, PHASE_AIR);
    rest->among_clouds = eye->among_clouds;
    rest->unrest.water_cover = eye->water_cover;
    job->picture = &eye->canvas->light;
    job->eye = NULL;
    return true;
}

void rest_interrupt(struct rest *rest, struct gpu *gpu)
{
    forget(rest);
    if (++rest->frames_unused == FRAMES_KEPT)
        rest_finish(rest, gpu);
}

void rest_finish(struct rest *rest, struct gpu *gpu)
{
    for (int i = 0; i < LINEAGE_PHASES; i++) {
        texture_finish(gpu, &rest->keepsakes[i].light);
        texture_finish(gpu, &rest->keepsakes[i].depth);
    }
    unrest_finish(&rest->unrest);
    *rest = (struct rest){0};
}
