// What breakers do: a map of the foam that they churn up, which the sea's surface reads from SLOT_CHURN, and
// later their spray.
#include "render/water/breakers.h"

struct churn {
    struct breakers breakers;
    struct texture map;
};

static bool run_churn(struct job *job, void *memory)
{
    struct churn *churn = memory;
    struct gpu *gpu = job->gpu;
    job->breakers =
        job->eye->kind == EYE_CAMERA && breakers_find(job, &churn->breakers) ? &churn->breakers : NULL;
    gpu_option(gpu, "CHURN", job->breakers != NULL);
    if (!job->breakers)
        return false;
    texture_ensure(
        gpu, &churn->map,
        (struct texture_desc){.format = GL_R8, CHURN_TEXELS, CHURN_TEXELS, .filter = FILTER_LINEAR});
    gpu_target(gpu, (struct target){&churn->map});
    gpu_clear_color(gpu, (float[4]){0});
    gpu_use(gpu, (struct pipeline){"water/churn.prog", BLEND_ADD});
    gpu_draw(gpu, (struct draw){&churn->breakers.records.layout, .count = 6,
                                .instances = (unsigned)churn->breakers.all.count});
    gpu_bind(SLOT_CHURN, &churn->map);
    return true;
}

static void finish_churn(struct gpu *gpu, void *memory)
{
    struct churn *churn = memory;
    breakers_finish(gpu, &churn->breakers);
    texture_finish(gpu, &churn->map);
}

const struct pass churn_pass = {"churn", sizeof(struct churn), .run = run_churn, .finish = finish_churn};

static bool run_surf(struct job *job, void *memory)
{
    (void)memory;
    const struct breakers *breakers = job->breakers;
    if (!breakers)
        return false;
    const unsigned sheets = job->tier->quality == QUALITY_LOW ? 1 : 3;
    gpu_target(job->gpu, eye_light_target(job->eye));
    gpu_use(job->gpu, (struct pipeline){"water/surf.prog", BLEND_OVER, DEPTH_TEST});
    for (unsigned i = 0; i < breakers->all.count; i++) {
        const struct breaker *breaker = &breakers->all.items[i];
        float across =
            (BREAKER_SPACING + breaker->height) / (glms_vec3_norm(breaker->offset) * job->eye->pixel_angle);
        gpu_draw(job->gpu, (struct draw){&breakers->records.layout, .count = 6 * sheets, .first_instance = i,
                                         .cover = 2 * (float)sheets * across * across});
    }
    return true;
}

const struct pass surf_pass = {"surf", .run = run_surf};
