// The debug view of collision: the edges of every box that stops a walker, and of every portal.
#include <stdlib.h>

#include "render/pass.h"
#include "world/moving/ground.h"

enum { EDGES = 12 };

static const float REACH = 150; // metres; a whole forest's boxes would hide the rest

struct drawn_box {
    struct box bounds; // relative to the eye
    float is_portal;
};

struct colliders {
    struct bvh solid;
    ARRAY(struct drawn_box) boxes;
    struct records records;
};

static const struct attribute attributes[] = {
    {0, 3, .offset = offsetof(struct drawn_box, bounds.min)},
    {0, 4, .offset = offsetof(struct drawn_box, bounds.max)},
};
static const struct record_format FORMAT = {attributes, COUNT_OF(attributes), sizeof(struct drawn_box),
                                            .per_instance = true};

static void add_box(const struct job *job, struct colliders *colliders, struct box box, bool is_portal)
{
    vec3s eye = job->eye->position;
    if (is_portal || box_distance(box, job->eye->focus) < REACH)
        ARRAY_PUSH(&colliders->boxes,
                   {{glms_vec3_sub(box.min, eye), glms_vec3_sub(box.max, eye)}, is_portal});
}

static bool run(struct job *job, void *memory)
{
    struct colliders *colliders = memory;
    if (!job->state->render.show_colliders)
        return false;
    colliders->boxes.count = 0;
    ground_gather_boxes(job->stage, job->state, &colliders->solid);
    for (size_t i = 0; i < colliders->solid.items.count; i++)
        add_box(job, colliders, colliders->solid.items.items[i].bounds, false);
    for (size_t i = 0; i < collection_count(job->state->portals); i++) {
        const struct portal *portal = collection_at(job->state->portals, i);
        add_box(job, colliders,
                ground_place_box(portal->position, portal->size, portal->on_ground, job->stage->land), true);
    }
    if (colliders->boxes.count == 0)
        return false;

    records_write(job->gpu, &colliders->records, &FORMAT, colliders->boxes.items, colliders->boxes.count);
    gpu_target(job->gpu, eye_light_target(job->eye));
    gpu_use(job->gpu, (struct pipeline){"model/colliders.prog", .depth = DEPTH_TEST});
    gpu_draw(job->gpu, (struct draw){&colliders->records.layout, .count = 6 * EDGES,
                                     .instances = (unsigned)colliders->boxes.count});
    return true;
}

static void finish(struct gpu *gpu, void *memory)
{
    struct colliders *colliders = memory;
    records_finish(gpu, &colliders->records);
    bvh_finish(&colliders->solid);
    free(colliders->boxes.items);
}

const struct pass colliders_pass = {"colliders", sizeof(struct colliders), .run = run, .finish = finish};
