#include "render/life/squares.h"

#include <stdlib.h>

static const struct attribute CORNER = {.components = 2};
static const struct record_format FORMAT = {&CORNER, 1, sizeof(struct square), .per_instance = true};

static struct square square_at(const struct job *job, int column, int row, float margin)
{
    struct box ground = box_empty();
    for (int corner = 0; corner < 4; corner++) {
        int x = column + corner % 2, z = row + corner / 2;
        vec3s point = vec3_of((float)x * SQUARE_SIZE, 0, (float)z * SQUARE_SIZE);
        point.y = land_grid_height(job->grid, point.x, point.z);
        ground = box_include(ground, point);
    }
    return (struct square){ground.min.x,
                           ground.min.z,
                           box_distance(ground, job->eye->focus),
                           {glms_vec3_subs(ground.min, margin), glms_vec3_adds(ground.max, margin)},
                           ground.min.y,
                           ground.max.y};
}

static int compare_near_to_far(const void *a, const void *b)
{
    float farther = ((const struct square *)a)->distance - ((const struct square *)b)->distance;
    return (farther > 0) - (farther < 0);
}

bool squares_choose(struct job *job, struct squares *squares, float reach, float margin,
                    square_filter *wanted)
{
    if (!job->stage->land ||
        eye_radius(job->eye) > 2 * reach) // where they would be a mere patch in the middle
        return false;
    struct frustum frustum = eye_frustum(job->eye);
    int around = (int)(reach / SQUARE_SIZE) + 1;
    int column = (int)floorf(job->eye->focus.x / SQUARE_SIZE),
        row = (int)floorf(job->eye->focus.z / SQUARE_SIZE);
    squares->chosen.count = 0;
    for (int z = row - around; z <= row + around; z++)
        for (int x = column - around; x <= column + around; x++) {
            struct square square = square_at(job, x, z, margin);
            if (square.distance < reach && (!wanted || wanted(job, &square)) &&
                frustum_touches(&frustum, square.bounds)) {
                ARRAY_PUSH(&squares->chosen, square);
                eye_note_mark(job->eye, MARK_MATTE, square.bounds);
            }
        }
    if (squares->chosen.count == 0)
        return false;
    qsort(squares->chosen.items, squares->chosen.count, sizeof(struct square), compare_near_to_far);
    records_write(job->gpu, &squares->records, &FORMAT, squares->chosen.items, squares->chosen.count);
    return true;
}

void squares_draw(struct gpu *gpu, const struct squares *squares, unsigned index, float triangles)
{
    gpu_draw(gpu, (struct draw){&squares->records.layout, .count = 3 * (unsigned)ceilf(triangles),
                                .first_instance = index});
}

void squares_finish(struct gpu *gpu, void *memory)
{
    struct squares *squares = memory;
    records_finish(gpu, &squares->records);
    free(squares->chosen.items);
}
