// Draws and lights what can be seen through, far to near, over the lit scene.
#include "render/light/lamps.h"
#include "render/model/draws.h"

// Each draw is lit by the few lamps that are brightest at it.
static void choose_lamps(struct job *job, struct box bounds, void *context)
{
    (void)context;
    struct lamp_record chosen[BLENDED_LAMPS] = {0};
    float strengths[BLENDED_LAMPS] = {0};
    for (size_t i = 0; i < job->lamps->count; i++) {
        const struct lamp *lamp = &job->lamps->items[i];
        float distance = box_distance(bounds, lamp->position);
        float strength = distance < lamp->range ? luminance(lamp->color) / (distance * distance + 1) : 0;
        int weakest = 0;
        for (int j = 1; j < BLENDED_LAMPS; j++)
            weakest = strengths[j] < strengths[weakest] ? j : weakest;
        if (strength > strengths[weakest]) {
            strengths[weakest] = strength;
            chosen[weakest] = lamp_record(lamp, job->eye);
        }
    }
    gpu_set(job->gpu, "lamps", chosen[0].position.raw);
}

static bool run(struct job *job, void *memory)
{
    (void)memory;
    draws_begin(job, &(struct draw_list_desc){
                         .viewpoint = viewpoint_of_eye(job->eye),
                         .filter = DRAW_BLENDED,
                         .pipeline = {"model/blended.prog", BLEND_OVER, DEPTH_TEST,
                                      .clip = job->eye->kind != EYE_CAMERA},
                         .shaded = true,
                         .prepare = choose_lamps,
                     });
    for (int set = 0; set < STAGE_SETS; set++)
        draws_add_set(job, set);
    gpu_option(job->gpu, "LAMPS", job->lamps->count > 0);
    gpu_target(job->gpu, eye_light_target(job->eye));
    return draws_submit(job);
}

const struct pass blended_pass = {"blended", .run = run};
