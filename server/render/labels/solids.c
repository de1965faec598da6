// Completes the labels of what is solid. Opaque models left theirs as they were drawn; the ground has only a
// mark so far, and what can be seen through has no surface at all. Labels are of the world without its
// weather.
#include "render/land/palette.h"
#include "render/model/draws.h"

static void label_ground(struct job *job)
{
    job_target_labels(job, &job->eye->canvas->depth);
    for (int mark = MARK_GROUND; mark <= MARK_FAR_GROUND; mark++) {
        if (!eye_narrow(job->eye, mark, &(struct target){0}))
            continue;
        gpu_use(job->gpu, (struct pipeline){"land/ground.prog", .mark = mark});
        palette_set(job);
        gpu_fill(job->gpu);
    }
}

static void label_glass(struct job *job)
{
    draws_begin(job, &(struct draw_list_desc){
                         .viewpoint = viewpoint_of_eye(job->eye),
                         .filter = DRAW_GLASS,
                         .pipeline = {"model/opaque.prog", .depth = DEPTH_WRITE},
                         .motion = job->prospects != NULL,
                         .shaded = true,
                     });
    for (int set = 0; set < STAGE_SETS; set++)
        if (job->stage->sets[set].traits & TRAIT_SEE_THROUGH)
            draws_add_set(job, set);
    job_target_labels(job, job_label_depth(job));
    draws_submit(job);
}

static bool run(struct job *job, void *memory)
{
    (void)memory;
    static const char *const weather[] = {"SNOW_COVER", "WET", "RUNOFF", "OVERHEAD"};
    int values[COUNT_OF(weather)];
    for (size_t i = 0; i < COUNT_OF(weather); i++)
        values[i] = gpu_option(job->gpu, weather[i], 0);
    label_ground(job);
    if (!job->surfaces_only)
        texture_copy(&job->eye->canvas->depth, 0, job_label_depth(job), 0, (struct rectangle){0});
    label_glass(job);
    for (size_t i = 0; i < COUNT_OF(weather); i++)
        gpu_option(job->gpu, weather[i], values[i]);
    return true;
}

const struct pass solid_labels_pass = {"labels", .run = run};
