// Draws the surfaces of the objects that the clock moves, for a frame that is gathered with earlier ones.
// Each pixel also gets the way back to where the last frame had it, as optical flow has the way ahead. Sets
// the eye's `movers`.
#include "render/model/draws.h"
#include "world/stage/foresight.h"

struct trail {
    ARRAY(struct prospect) prospects; // by berth: where each was in the last frame
    ARRAY(const struct model *) models;
};

static void fit_trail(struct trail *trail, size_t berths)
{
    if (trail->prospects.count != berths)
        trail->prospects.count = trail->models.count = 0;
    while (trail->prospects.count < berths) {
        ARRAY_PUSH(&trail->prospects, {0});
        ARRAY_PUSH(&trail->models, NULL);
    }
}

// Gives the pixels that they may cover.
static struct rectangle review(const struct job *job, struct trail *trail)
{
    const struct instance_set *moving = &job->stage->sets[STAGE_MOVING];
    struct rectangle cover = {0};
    for (size_t i = 0; i < moving->instances.count; i++) {
        const struct instance *instance = &moving->instances.items[i];
        struct prospect *past = &trail->prospects.items[instance->member];
        past->moves &= trail->models.items[instance->member] == instance->model &&
                       past->animation == instance->animation;
        cover = rectangle_union(cover, eye_cover(job->eye, instance->bounds));
    }
    return cover;
}

static void remember(const struct job *job, struct trail *trail)
{
    const struct instance_set *moving = &job->stage->sets[STAGE_MOVING];
    for (size_t i = 0; i < moving->instances.count; i++) {
        const struct instance *instance = &moving->instances.items[i];
        trail->models.items[instance->member] = instance->model;
        trail->prospects.items[instance->member] = (struct prospect){.moves = true,
                                                                     .transform = instance->transform,
                                                                     instance->animation,
                                                                     instance->animation_seconds};
    }
}

static void draw(struct job *job, const struct trail *trail)
{
    struct eye *eye = job->eye;
    struct canvas *canvas = eye->canvas;
    texture_ensure(job->gpu, &canvas->motion, canvas->surfaces.desc);
    texture_zero(&canvas->motion, eye->movers);
    job->prospects = trail->prospects.items;
    draws_begin(job, &(struct draw_list_desc){viewpoint_of_eye(eye),
                                              DRAW_OPAQUE,
                                              {"model/opaque.prog", .depth = DEPTH_WRITE},
                                              .marks = true,
                                              .motion = true,
                                              .shaded = true});
    draws_add_set(job, STAGE_MOVING);
    job->prospects = NULL;
    gpu_option(job->gpu, "LABELS", LABELS_TOO);
    gpu_option(job->gpu, "LABEL_NORMALS", 0);
    gpu_target(job->gpu, (struct target){&canvas->surfaces, &canvas->depth, .extras = {&canvas->motion}});
    draws_submit(job);
    gpu_option(job->gpu, "LABELS", 0);
}

static bool run(struct job *job, void *memory)
{
    struct trail *trail = memory;
    fit_trail(trail, job_gathers(job) ? job->stage->berths.count : 0);
    if (!job_gathers(job))
        return false;
    job->eye->movers = review(job, trail);
    if (job->eye->movers.width > 0)
        draw(job, trail);
    remember(job, trail);
    return job->eye->movers.width > 0;
}

static void finish(struct gpu *gpu, void *memory)
{
    (void)gpu;
    struct trail *trail = memory;
    free(trail->prospects.items);
    free((void *)trail->models.items);
}

const struct pass movers_pass = {"moving models", sizeof(struct trail), .per_view = true, run, finish};
