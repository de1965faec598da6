// Tufts of grass on squares of ground round the eye. The shader places them; here the squares are chosen, and
// told how many tufts their distance deserves.
#include <stdlib.h>

#include "render/land/palette.h"

static const float SQUARE = 4;          // metres
static const float DENSE_SHARE = 0.3F;  // of the reach, within which no tuft is left out
static const float BURIED_COVER = 0.7F; // snow that hides the grass

struct square {
    float x, z, distance;
    bool buried;
};

struct grass {
    ARRAY(struct square) squares;
    struct buffer buffer;
    struct layout layout;
};

static void add_square(const struct job *job, struct grass *grass, const struct frustum *frustum, float x,
                       float z)
{
    const struct terrain *terrain = &job->state->terrain;
    struct box ground = box_empty();
    for (int corner = 0; corner < 4; corner++) {
        vec3s point = vec3_of(x + (corner & 1 ? SQUARE : 0), 0, z + (corner & 2 ? SQUARE : 0));
        point.y = land_grid_height(job->grid, point.x, point.z);
        ground = box_include(ground, point);
    }
    float margin = 2 * (float)terrain->grass_height + 0.5F;
    struct box bounds = {glms_vec3_subs(ground.min, margin), glms_vec3_adds(ground.max, margin)};
    float distance = box_distance(ground, job->eye->focus);
    bool buried = job_snow_cover(job, ground.min.y) >= BURIED_COVER;
    if (distance < job->tier->grass_reach && ground.max.y > terrain->sand_line - 1 &&
        (!buried || job->tier->quality > QUALITY_LOW) && frustum_touches(frustum, bounds)) {
        ARRAY_PUSH(&grass->squares, {x, z, distance, buried});
        eye_note_mark(job->eye, MARK_MATTE, bounds);
    }
}

static int compare_near_to_far(const void *a, const void *b)
{
    float farther = ((const struct square *)a)->distance - ((const struct square *)b)->distance;
    return (farther > 0) - (farther < 0);
}

static void choose_squares(const struct job *job, struct grass *grass)
{
    struct frustum frustum = eye_frustum(job->eye);
    int reach = (int)(job->tier->grass_reach / SQUARE) + 1;
    int column = (int)floorf(job->eye->focus.x / SQUARE);
    int row = (int)floorf(job->eye->focus.z / SQUARE);
    grass->squares.count = 0;
    for (int z = row - reach; z <= row + reach; z++)
        for (int x = column - reach; x <= column + reach; x++)
            add_square(job, grass, &frustum, (float)x * SQUARE, (float)z * SQUARE);
    if (grass->squares.count)
        qsort(grass->squares.items, grass->squares.count, sizeof *grass->squares.items, compare_near_to_far);
}

static bool run(struct job *job, void *memory)
{
    struct grass *grass = memory;
    const struct terrain *terrain = &job->state->terrain;
    if (!job->stage->land || terrain->grass_density == 0 ||
        eye_radius(job->eye) > 2 * job->tier->grass_reach) // where it would be a mere patch in the middle
        return false;
    choose_squares(job, grass);
    if (grass->squares.count == 0)
        return false;

    buffer_write(job->gpu, &grass->buffer, grass->squares.items,
                 grass->squares.count * sizeof(struct square));
    layout_ensure(job->gpu, &grass->layout,
                  &(struct layout_desc){&(struct attribute){.components = 2},
                                        1,
                                        {{&grass->buffer, sizeof(struct square), true}}});
    float most = SQUARE * SQUARE * job->tier->grass_tufts * (float)terrain->grass_density;
    float dense_reach = DENSE_SHARE * job->tier->grass_reach;
    job_target_surfaces(job);
    gpu_use(job->gpu, (struct pipeline){"life/grass.prog", .depth = DEPTH_WRITE,
                                        .mark = job->eye->layer == LAYER_LIVELY ? MARK_MATTE : 0,
                                        .clip = job->eye->kind != EYE_CAMERA});
    palette_set(job);
    GPU_SET(job->gpu, "square_size", SQUARE);
    GPU_SET(job->gpu, "most_tufts", most);
    GPU_SET(job->gpu, "reaches", dense_reach, job->tier->grass_reach);
    GPU_SET(job->gpu, "tuft_height", (float)terrain->grass_height);
    GPU_SET(job->gpu, "buried_at", BURIED_COVER);
    for (unsigned i = 0; i < grass->squares.count; i++) {
        float thinning = dense_reach / glm_max(grass->squares.items[i].distance, dense_reach);
        float tufts = most * thinning * thinning * (grass->squares.items[i].buried ? (float)GRASS_STALKS : 1);
        gpu_draw(job->gpu,
                 (struct draw){&grass->layout, .count = 3 * (unsigned)ceilf(tufts), .first_instance = i});
    }
    return true;
}

static void finish(struct gpu *gpu, void *memory)
{
    struct grass *grass = memory;
    layout_finish(gpu, &grass->layout);
    buffer_finish(gpu, &grass->buffer);
    free(grass->squares.items);
}

const struct pass grass_pass = {"grass", sizeof(struct grass), .run = run, .finish = finish};
