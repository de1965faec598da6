// Bursts of spray where a gale's waves meet the land, and what stands still in them. The sites are fixed
// in the world and each burst is a function of the clock.
#include <stdlib.h>

#include "base/noise.h"
#include "render/model/draws.h"

// Metres.
static const float SPACING = 3;       // between sites
static const float SHORE_REACH = 200; // from the eye, within which the land's edge is looked for
static const float OBSTACLE_REACH = 500;
static const float HIGHEST = 15, ON_BEACH = 2.5F; // that a burst rises
static const float SMALLEST_OBSTACLE = 2, TOO_NEAR = 6;

enum { BLOCK = 4 }; // cells along the side of a block, which is passed over if it is far from the waterline
enum { OBSTACLE_SITES = 32 }; // at the most, round one
enum { MOST_SITES = 800 };    // the nearest, in sight or not, so that tiles agree

struct site {
    vec3s offset;
    float height, seed;
};

struct surf {
    ARRAY(struct site) sites;
    struct buffer buffer;
    struct layout layout;
};

struct search {
    const struct job *job;
    float level, strength;
    struct surf *surf;
};

static const struct attribute attributes[] = {
    {0, 4, .offset = offsetof(struct site, offset)},
    {0, 1, .offset = offsetof(struct site, seed)},
};

static void add_site(const struct search *search, float x, float z, float height, float reach)
{
    vec3s point = vec3_of(x, search->level, z);
    float range = glms_vec3_distance(point, search->job->eye->focus);
    height *=
        search->strength * smoothstep(reach, 0.7F * reach, range) * smoothstep(TOO_NEAR, 3 * TOO_NEAR, range);
    if (height > 0.5F)
        ARRAY_PUSH(&search->surf->sites,
                   {glms_vec3_sub(point, search->job->eye->position), height,
                    (float)(hash_cell((int)floorf(8 * x), (int)floorf(8 * z), 0) & 0xffffU)});
}

static float ground_over_water(const struct search *search, float x, float z)
{
    return land_grid_height(search->job->grid, x, z) - search->level;
}

// If the waterline crosses the cell, it bursts there: the higher, the steeper the shore.
static void search_cell(const struct search *search, float x, float z)
{
    float here = ground_over_water(search, x, z);
    vec2s slope = {{(ground_over_water(search, x + SPACING, z) - here) / SPACING,
                    (ground_over_water(search, x, z + SPACING) - here) / SPACING}};
    float steepness = glms_vec2_norm(slope) + 1e-4F, away = here / steepness + 1; // metres inland of the site
    if (fabsf(away) < SPACING / 2)
        add_site(search, x - away * slope.x / steepness, z - away * slope.y / steepness,
                 mix(ON_BEACH, HIGHEST, smoothstep(0.3F, 1.2F, steepness)), SHORE_REACH);
}

static void search_shore(const struct search *search)
{
    const float side = BLOCK * SPACING;
    vec3s focus = search->job->eye->focus;
    int around = (int)(SHORE_REACH / side), first_x = (int)floorf(focus.x / side),
        first_z = (int)floorf(focus.z / side);
    for (int row = first_z - around; row <= first_z + around; row++)
        for (int column = first_x - around; column <= first_x + around; column++) {
            float x = (float)column * side, z = (float)row * side;
            if (fabsf(ground_over_water(search, x + side / 2, z + side / 2)) > side)
                continue;
            for (int down = 0; down < BLOCK; down++)
                for (int across = 0; across < BLOCK; across++)
                    search_cell(search, x + (float)across * SPACING, z + (float)down * SPACING);
        }
}

// Round its own bounds, wherever that is in the sea. A rock fills only an ellipse within them.
static void search_obstacle(const struct search *search, const struct instance *obstacle)
{
    const float rounded = 0.4F; // of a rock's size, from its middle
    struct box own = obstacle->model->bounds;
    bool rock = model_has_substance(obstacle->model, SUBSTANCE_ROCK);
    vec3s size = box_size(obstacle->bounds);
    float height = fminf(3 + 1.1F * (obstacle->bounds.max.y - search->level), HIGHEST);
    int count = (int)fminf(GLM_PIf * rounded * (size.x + size.z) / SPACING, OBSTACLE_SITES);
    for (int i = 0; i < count; i++) {
        vec3s way = direction_of(360.0 * i / count, 0);
        way = glms_vec3_scale(way, rock ? rounded : 0.5F / fmaxf(fabsf(way.x), fabsf(way.z)));
        vec3s point =
            glms_mat4_mulv3(obstacle->transform, glms_vec3_muladd(way, box_size(own), box_center(own)), 1);
        if (!search->job->stage->land || ground_over_water(search, point.x, point.z) < 0)
            add_site(search, point.x, point.z, height, OBSTACLE_REACH);
    }
}

static void search_obstacles(const struct search *search)
{
    const struct instance_set *fixed = &search->job->stage->sets[STAGE_FIXED];
    for (size_t i = 0; i < fixed->instances.count; i++) {
        struct box bounds = fixed->instances.items[i].bounds;
        if (bounds.min.y < search->level && bounds.max.y > search->level &&
            box_size(bounds).x > SMALLEST_OBSTACLE &&
            box_distance(bounds, search->job->eye->focus) < OBSTACLE_REACH)
            search_obstacle(search, &fixed->instances.items[i]);
    }
}

static int compare_far_to_near(const void *a, const void *b)
{
    float nearer =
        glms_vec3_norm2(((const struct site *)b)->offset) - glms_vec3_norm2(((const struct site *)a)->offset);
    return (nearer > 0) - (nearer < 0);
}

static void draw(struct job *job, struct surf *surf)
{
    const unsigned puffs = job->tier->quality == QUALITY_LOW ? 4 : 14;
    const struct site *sites = surf->sites.items;
    unsigned count = (unsigned)surf->sites.count;
    buffer_write(job->gpu, &surf->buffer, sites, count * sizeof *sites);
    layout_ensure(
        job->gpu, &surf->layout,
        &(struct layout_desc){attributes, COUNT_OF(attributes), {{&surf->buffer, sizeof *sites, true}}});
    gpu_target(job->gpu, eye_light_target(job->eye));
    gpu_use(job->gpu, (struct pipeline){"water/surf.prog", BLEND_OVER, DEPTH_TEST});
    GPU_SET(job->gpu, "puffs", (float)puffs);
    GPU_SET(job->gpu, "spacing", SPACING);
    struct frustum frustum = eye_frustum(job->eye);
    for (unsigned i = count > MOST_SITES ? count - MOST_SITES : 0; i < count; i++) {
        float reach = sites[i].height + 6 * SPACING; // as far as the wind takes it
        vec3s point = glms_vec3_add(sites[i].offset, job->eye->position);
        float across =
            (SPACING + 0.3F * sites[i].height) / (glms_vec3_norm(sites[i].offset) * job->eye->pixel_angle);
        if (frustum_touches(&frustum,
                            (struct box){glms_vec3_subs(point, reach), glms_vec3_adds(point, reach)}))
            gpu_draw(job->gpu, (struct draw){&surf->layout, .count = 6 * puffs, .first_instance = i,
                                             .cover = (float)puffs * across * across});
    }
}

static bool run(struct job *job, void *memory)
{
    struct search search = {job, (float)job->state->water.level, job_surf(job), memory};
    if (search.strength == 0 || job->eye->water >= WATER_AT_THE_LINE)
        return false;
    search.surf->sites.count = 0;
    if (job->stage->land)
        search_shore(&search);
    search_obstacles(&search);
    if (search.surf->sites.count == 0)
        return false;
    qsort(search.surf->sites.items, search.surf->sites.count, sizeof(struct site), compare_far_to_near);
    draw(job, search.surf);
    return true;
}

static void finish(struct gpu *gpu, void *memory)
{
    struct surf *surf = memory;
    layout_finish(gpu, &surf->layout);
    buffer_finish(gpu, &surf->buffer);
    free(surf->sites.items);
}

const struct pass surf_pass = {"surf", sizeof(struct surf), .run = run, .finish = finish};
