// Tufts of grass on squares of ground round the eye. The shader places them; here each square is told how
// many tufts its distance deserves.
#include "render/land/palette.h"
#include "render/life/squares.h"

static const float BURIED_COVER = 0.7F; // snow that hides the grass

static bool is_buried(const struct job *job, const struct square *square)
{
    return job_snow_cover(job, square->lowest) >= BURIED_COVER;
}

static bool is_grassy(const struct job *job, const struct square *square)
{
    return square->highest > job->state->terrain.sand_line - 1 &&
           (job->tier->quality > QUALITY_LOW || !is_buried(job, square));
}

// Grass trembles while a picture is exposed, so each sample after the first finds it a little aside.
static vec2s tremor_of(const struct job *job)
{
    const float most = 0.011F, golden_angle = 2.39996F; // metres; and radians
    if (!job->averaging || job->sample == 0)
        return (vec2s){0};
    float reach = most * saturate((float)job->state->weather.wind_speed / 5) *
                  sqrtf((float)wrap(job->sample * 0.7549, 1));
    return glms_vec2_rotate((vec2s){{reach, 0}}, golden_angle * (float)job->sample);
}

static bool run(struct job *job, void *memory)
{
    struct squares *squares = memory;
    const struct terrain *terrain = &job->state->terrain;
    float margin = 2 * (float)terrain->grass_height + 0.5F;
    if (terrain->grass_density == 0 ||
        !squares_choose(job, squares, job->tier->grass_reach, margin, is_grassy))
        return false;

    float most = SQUARE_SIZE * SQUARE_SIZE * job->tier->grass_tufts * (float)terrain->grass_density;
    float dense_reach = job->tier->dense_grass_reach;
    job_target_surfaces(job);
    gpu_use(job->gpu,
            (struct pipeline){"life/grass.prog", .depth = DEPTH_WRITE,
                              .mark = job->eye->layer == LAYER_LIVELY ? MARK_MATTE : 0, .clip = true});
    palette_set(job);
    GPU_SET(job->gpu, "most_tufts", most);
    GPU_SET(job->gpu, "reaches", dense_reach, job->tier->grass_reach);
    GPU_SET(job->gpu, "tuft_height", (float)terrain->grass_height);
    GPU_SET(job->gpu, "averaged", tier_averages(job->tier));
    vec2s tremor = tremor_of(job);
    GPU_SET(job->gpu, "tremor", tremor.x, tremor.y);
    GPU_SET(job->gpu, "buried_at", BURIED_COVER);
    for (unsigned i = 0; i < squares->chosen.count; i++) {
        const struct square *square = &squares->chosen.items[i];
        float thinning = dense_reach / glm_max(square->distance, dense_reach);
        squares_draw(job->gpu, squares, i,
                     most * thinning * thinning * (is_buried(job, square) ? (float)GRASS_STALKS : 1));
    }
    return true;
}

const struct pass grass_pass = {"grass", sizeof(struct squares), .run = run, .finish = squares_finish};
