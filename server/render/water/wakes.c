// The waves and the foam behind whatever floats along a path, and the rings round what lies still. Each is
// drawn into a picture of slopes and foam that the surface reads. Writes SLOT_WAKES.
#include <stdlib.h>

#include "render/water/water.h"

enum { SEGMENTS = 24, MOST_WAKES = 32 };

static const float LIFE = 22;       // seconds
static const float SPREAD = 0.354F; // the tangent of Kelvin's angle
static const float WIDEST = 14;     // metres to each side
static const float RINGS = 1.8F;    // metres
static const float SMALLEST = 6;    // pixels across the boat

struct corner {
    vec3s offset;
    float across;            // metres from the line that it took
    float behind, age;       // metres from the bow along that line, and as a share of a wake's life
    float length, half_beam; // of the boat
    vec2s heading;
    float speed; // negative for rings
};

struct wakes {
    ARRAY(struct corner) corners;
    struct records records;
    struct texture pictures[EYE_KINDS];
};

static const struct attribute attributes[] = {
    {0, 4, .offset = offsetof(struct corner, offset)},
    {0, 4, .offset = offsetof(struct corner, behind)},
    {0, 3, .offset = offsetof(struct corner, heading)},
};
static const struct record_format FORMAT = {attributes, COUNT_OF(attributes), sizeof(struct corner)};

// Where its middle was, `age` seconds ago.
static struct corner middle_at(const struct job *job, const struct instance *boat, vec3s size, double age)
{
    const struct object *object = boat->object;
    struct waypoint waypoint = path_at(&object->path, &job->stage->milestones.items[boat->milestones],
                                       job->state->clock.seconds - age);
    vec3s heading = glms_vec3_normalize(vec3_of(waypoint.heading.x, 0, waypoint.heading.z));
    vec3s middle = glms_vec3_add(vec3_from_doubles(waypoint.offset), vec3_from_doubles(object->position));
    middle.y = (float)job->state->water.level;
    return (struct corner){glms_vec3_sub(middle, job->eye->position), .age = (float)age / LIFE,
                           .length = size.z, .half_beam = size.x / 2, .heading = {{heading.x, heading.z}}};
}

static struct corner beside(struct corner corner, float side)
{
    corner.across =
        side * fminf(2 * corner.half_beam + 1 + 1.2F * SPREAD * corner.behind, WIDEST + 2 * corner.half_beam);
    corner.offset =
        glms_vec3_muladds(vec3_of(-corner.heading.y, 0, corner.heading.x), corner.across, corner.offset);
    return corner;
}

static void add_segment(struct wakes *wakes, struct corner from, struct corner to)
{
    for (int side = -1; side <= 1; side += 2) {
        const struct corner corners[] = {
            from, to, beside(to, (float)side), from, beside(to, (float)side), beside(from, (float)side)};
        for (size_t i = 0; i < COUNT_OF(corners); i++)
            ARRAY_PUSH(&wakes->corners, corners[i]);
    }
}

// The first segment lies under the boat's fore half.
static void add_wake(const struct job *job, struct wakes *wakes, const struct instance *boat)
{
    vec3s size = glms_vec3_mul(box_size(boat->model->bounds), glms_decompose_scalev(boat->transform));
    size = vec3_of(fminf(size.x, size.z), 0, fmaxf(size.x, size.z));
    struct corner from = middle_at(job, boat, size, 0), bow = from;
    from.behind = size.z / 2;
    bow.offset = glms_vec3_muladds(vec3_of(bow.heading.x, 0, bow.heading.y), from.behind, bow.offset);
    for (int i = 1; i <= SEGMENTS; i++) {
        struct corner to = middle_at(job, boat, size, LIFE * i / SEGMENTS);
        float gone = glms_vec3_distance(from.offset, to.offset);
        to.behind = from.behind + gone;
        to.speed = gone * SEGMENTS / LIFE;
        if (i == 1) {
            bow.speed = from.speed = to.speed;
            add_segment(wakes, bow, from);
        }
        add_segment(wakes, from, to);
        from = to;
    }
}

// For rings, `behind` and `across` are metres from the middle, along the boat and across it.
static void add_rings(const struct job *job, struct wakes *wakes, const struct instance *boat)
{
    vec3s size = glms_vec3_mul(box_size(boat->model->bounds), glms_decompose_scalev(boat->transform));
    vec4s ahead = boat->transform.col[2];
    vec2s heading = glms_vec2_normalize((vec2s){{ahead.x, ahead.z}});
    vec3s middle = glms_vec3_sub(box_center(boat->bounds), job->eye->position);
    middle.y = (float)job->state->water.level - job->eye->position.y;
    static const vec2s square[] = {{{-1, -1}}, {{1, -1}}, {{1, 1}}, {{-1, -1}}, {{1, 1}}, {{-1, 1}}};
    for (size_t i = 0; i < COUNT_OF(square); i++) {
        float along = square[i].x * (size.z / 2 + RINGS), across = square[i].y * (size.x / 2 + RINGS);
        vec3s way =
            vec3_of(heading.x * along - heading.y * across, 0, heading.y * along + heading.x * across);
        ARRAY_PUSH(&wakes->corners,
                   {glms_vec3_add(middle, way), across, along, 0, size.z, size.x / 2, heading, .speed = -1});
    }
}

static bool is_under_way(const struct object *object)
{
    return object->path.points.count > 0 && object->path.speed > 0;
}

static bool leaves_wake(const struct job *job, const struct instance *instance)
{
    const struct object *object = instance->object;
    if (!object || !object->floats)
        return false;
    float reach = is_under_way(object) ? (float)object->path.speed * LIFE + WIDEST : RINGS;
    float range = eye_is_parallel(job->eye) ? job->eye->apparent_range
                                            : box_distance(instance->bounds, job->eye->position);
    struct frustum frustum = eye_frustum(job->eye);
    return glms_vec3_max(box_size(instance->bounds)) > SMALLEST * range * job->eye->pixel_angle &&
           frustum_touches(&frustum, (struct box){glms_vec3_subs(instance->bounds.min, reach),
                                                  glms_vec3_adds(instance->bounds.max, reach)});
}

static bool run(struct job *job, void *memory)
{
    struct wakes *wakes = memory;
    struct gpu *gpu = job->gpu;
    const struct eye *eye = job->eye;
    const struct instance_set *moving = &job->stage->sets[STAGE_MOVING];
    bool seen = eye->water == WATER_FROM_ABOVE || eye->water == WATER_AT_THE_LINE;
    wakes->corners.count = 0;
    for (size_t i = 0, count = 0; seen && i < moving->instances.count && count < MOST_WAKES; i++) {
        const struct instance *boat = &moving->instances.items[i];
        if (!leaves_wake(job, boat))
            continue;
        if (is_under_way(boat->object))
            add_wake(job, wakes, boat);
        else
            add_rings(job, wakes, boat);
        count++;
    }
    gpu_option(gpu, "WAKES", wakes->corners.count > 0);
    if (wakes->corners.count == 0)
        return false;

    struct texture *picture = &wakes->pictures[eye->kind];
    texture_ensure(
        gpu, picture,
        (struct texture_desc){
            .format = GL_RGBA16F, eye->canvas->crossings.desc.width, eye->height, .filter = FILTER_NEAREST});
    records_write(gpu, &wakes->records, &FORMAT, wakes->corners.items, wakes->corners.count);
    gpu_target(gpu, (struct target){picture, .scissor = water_columns(eye)});
    gpu_clear_color(gpu, (float[4]){0});
    gpu_use(gpu, (struct pipeline){"water/wake.prog", BLEND_ADD});
    GPU_SET(gpu, "spread", SPREAD, WIDEST, RINGS);
    gpu_draw(gpu, (struct draw){&wakes->records.layout, .count = (unsigned)wakes->corners.count});
    gpu_bind(SLOT_WAKES, picture);
    return true;
}

static void finish(struct gpu *gpu, void *memory)
{
    struct wakes *wakes = memory;
    for (int kind = 0; kind < EYE_KINDS; kind++)
        texture_finish(gpu, &wakes->pictures[kind]);
    records_finish(gpu, &wakes->records);
    free(wakes->corners.items);
}

const struct pass wakes_pass = {"wakes", sizeof(struct wakes), .per_view = true, run, finish};
