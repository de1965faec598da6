// Draws and lights what can be seen through, far to near, over the lit scene.
#include "render/light/lamps.h"
#include "render/model/draws.h"

// Each copy makes the device finish what it has begun, so only so many large pieces of glass show one
// another.
enum { MOST_COPIES = 16, SMALLEST_COPY = 24 /* pixels */ };

static const float TILE_REFRACTION = 0.1F; // of the picture's height: the most that a tile's is moved by

struct blending {
    bool beyond_water;
    int copies;
};

static float reach(const struct job *job)
{
    return stage_has(job->stage, TRAIT_REFRACTING) ? TILE_REFRACTION * job_height(job) + 1 : 0;
}

// Each draw is lit by the few lamps that are brightest at it.
static void prepare(struct job *job, struct box bounds, void *context)
{
    lamps_set_brightest(job, bounds);
    GPU_SET(job->gpu, "beyond_water", ((const struct blending *)context)->beyond_water);
    GPU_SET(job->gpu, "longest_shift", (job->tile ? TILE_REFRACTION : 1) * job_height(job));
}

static void copy_behind(struct job *job, struct box bounds, void *context)
{
    struct blending *blending = context;
    struct canvas *canvas = job->eye->canvas;
    struct rectangle area = blending->copies > 0 ? eye_cover(job->eye, bounds) : (struct rectangle){0};
    if (blending->copies > 0 && (blending->copies == MOST_COPIES || area.width < SMALLEST_COPY))
        return;
    blending->copies++;
    texture_ensure(job->gpu, &canvas->behind, canvas->light.desc);
    if (!gpu_halted(job->gpu))
        texture_copy(&canvas->light, 0, &canvas->behind, 0, area);
    gpu_bind_sampled(job->gpu, SLOT_BEHIND, &canvas->behind, FILTER_LINEAR, GL_CLAMP_TO_EDGE,
                     GL_CLAMP_TO_EDGE);
}

static bool draw(struct job *job, bool beyond_water)
{
    struct blending blending = {beyond_water};
    draws_begin(job, &(struct draw_list_desc){
                         .viewpoint = viewpoint_of_eye(job->eye),
                         .filter = DRAW_BLENDED,
                         .pipeline = {"light/blended.prog", BLEND_OVER, DEPTH_TEST, .clip = true},
                         .shaded = true,
                         .prepare = prepare,
                         .copy_behind = copy_behind,
                         .context = &blending,
                     });
    for (int set = 0; set < STAGE_SETS; set++)
        if (job->stage->sets[set].traits & TRAIT_SEE_THROUGH)
            draws_add_set(job, set);
    gpu_option(job->gpu, "LAMPS", job->lamps->count > 0);
    gpu_target(job->gpu, eye_light_target(job->eye));
    return draws_submit(job);
}

static bool run(struct job *job, void *memory)
{
    (void)memory;
    return draw(job, false);
}

// What lies beyond the water's surface is drawn before it, to be seen through it.
static bool run_submerged(struct job *job, void *memory)
{
    (void)memory;
    return job->eye->water != WATER_UNSEEN && draw(job, true);
}

const struct pass blended_pass = {"blended", .run = run, .reach = reach};
const struct pass submerged_pass = {"blended in water", .run = run_submerged};
