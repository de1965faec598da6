// Pebbles, shells and clods of snow on squares of ground round the eye. The shader places them, from the
// largest down, so a square that is farther off draws fewer.
#include "render/land/palette.h"
#include "render/life/squares.h"

static const float MARGIN = 1; // metres: clods also lie on banks of snow

static bool run(struct job *job, void *memory)
{
    struct squares *squares = memory;
    float reach = job->tier->litter_reach;
    if (reach == 0 || !squares_choose(job, squares, reach, MARGIN, NULL))
        return false;
    job_target_surfaces(job);
    gpu_use(job->gpu, (struct pipeline){"life/litter.prog", .depth = DEPTH_WRITE});
    palette_set(job);
    GPU_SET(job->gpu, "reach", reach);
    for (unsigned i = 0; i < squares->chosen.count; i++) {
        float thinning =
            fminf((float)LITTER_DENSE_SHARE * reach / (squares->chosen.items[i].distance + 0.01F), 1);
        squares_draw(job->gpu, squares, i, LITTER_MOST * thinning * thinning);
    }
    return true;
}

const struct pass litter_pass = {"litter", sizeof(struct squares), .run = run, .finish = squares_finish};
