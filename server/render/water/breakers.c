#include "render/water/breakers.h"

#include <stdlib.h>

#include "base/noise.h"
#include "render/water/water.h"
#include "world/waves/swell.h"

// Metres.
static const float SPACING = BREAKER_SPACING;
static const float SHORE_REACH = 200; // from the eye, within which the land's edge is looked for
static const float OBSTACLE_REACH = 500;
static const float HIGHEST = 14, ON_BEACH = 2.5F, ON_CREST = 3; // that a burst rises
static const float SMALLEST_OBSTACLE = 2;

enum { BLOCK = 4 }; // cells along the side of a block, which is passed over if it is far from the waterline
enum { OBSTACLE_SITES = 32 }; // at the most, round one
enum { MOST_SITES = 800 };    // the nearest, in sight or not, so that tiles agree

struct search {
    const struct job *job;
    float level, strength;
    struct breakers *found;
};

static const struct attribute attributes[] = {
    {0, 4, .offset = offsetof(struct breaker, offset)},
    {0, 4, .offset = offsetof(struct breaker, height)},
};
static const struct record_format FORMAT = {attributes, COUNT_OF(attributes), sizeof(struct breaker),
                                            .per_instance = true};

static void add_site(const struct search *search, float x, float z, float most, float reach)
{
    vec3s point = vec3_of(x, search->level, z);
    most *= search->strength *
            smoothstep(reach, 0.7F * reach, glms_vec3_distance(point, search->job->eye->focus));
    if (most > 0.5F)
        ARRAY_PUSH(&search->found->all,
                   {glms_vec3_sub(point, search->job->eye->position), most,
                    .seed = (float)(hash_cell((int)floorf(8 * x), (int)floorf(8 * z), 0) & 0xffffU)});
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
    const float rounded = 0.44F; // of a rock's size, from its middle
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
            fmaxf(box_size(bounds).x, box_size(bounds).z) > SMALLEST_OBSTACLE &&
            box_distance(bounds, search->job->eye->focus) < OBSTACLE_REACH)
            search_obstacle(search, &fixed->instances.items[i]);
    }
}

static int compare_far_to_near(const void *a, const void *b)
{
    float nearer = glms_vec3_norm2(((const struct breaker *)b)->offset) -
                   glms_vec3_norm2(((const struct breaker *)a)->offset);
    return (nearer > 0) - (nearer < 0);
}

// The bed gathers the swell on some stretches of a shore (1), and turns it away from others (0).
static float gathering_at(vec2s place)
{
    const float stretch = 23; // metres
    return smoothstep(-0.15F, 0.3F, noise2(place.x / stretch, place.y / stretch, 0, 3));
}

// Some sites answer the shorter waves that ride on the swell. Few face the sea squarely, and those throw it
// highest.
static struct breaker struck(const struct job *job, struct breaker site, vec2s place)
{
    const struct waves *waves = water_waves(job);
    const float short_share = 0.35F, shortness = 2.6F, feeblest = 0.12F;
    const float earliest = 0.16F,
                spread = 0.12F; // shares of a period before the crest: it strikes as it rises
    uint32_t random = (uint32_t)site.seed;
    bool chop = random_unit(&random) < short_share;
    struct swell swell = swell_at(waves, place, chop ? shortness : 1);
    float focus = gathering_at(place);
    site.height = site.most * mix(feeblest, 1, powf(random_unit(&random), mix(9, 1.3F, focus))) *
                  mix(0.5F, 1.15F, focus) * mix(0.6F, 1.4F, smoothstep(0.1F, 0.9F, swell.height));
    site.age = (float)wrap(swell.age + earliest - spread * random_unit(&random), 1);
    site.period = swell.period;
    site.offset.y += waves_displace(waves, place, SPACING).y * waves_shoaling(waves, water_bed(job), place);
    return site;
}

static bool may_show(const struct frustum *frustum, vec3s point, float most)
{
    float reach = 2 * most + 6 * SPACING; // as far as the wind takes it
    return frustum_touches(frustum, (struct box){glms_vec3_subs(point, reach), glms_vec3_adds(point, reach)});
}

static void keep_those_in_sight(const struct job *job, struct breakers *breakers)
{
    struct frustum frustum = eye_frustum(job->eye);
    size_t count = breakers->all.count;
    breakers->all.count = 0;
    for (size_t i = count > MOST_SITES ? count - MOST_SITES : 0; i < count; i++) {
        struct breaker site = breakers->all.items[i];
        vec3s point = glms_vec3_add(site.offset, job->eye->position);
        if (may_show(&frustum, point, site.most))
            breakers->all.items[breakers->all.count++] = struck(job, site, (vec2s){{point.x, point.z}});
    }
}

// In open water the tallest crests topple, and the wind tears their tops off. That is soon over.
static void add_crest(const struct search *search, vec3s point, uint32_t random, float strength)
{
    const float lasting = 0.15F, earliest = 0.06F; // shares of a period
    const float shortness = 2.6F;
    const struct job *job = search->job;
    const struct waves *waves = water_waves(job);
    vec2s place = {{point.x, point.z}};
    bool chop = random_unit(&random) < 0.4F;
    struct swell swell = swell_at(waves, place, chop ? shortness : 1);
    float age = (float)wrap(swell.age + earliest, 1) / lasting;
    float shoaling = waves_shoaling(waves, water_bed(job), place);
    float tall = chop ? smoothstep(0.35F, 0.6F, swell.height) : smoothstep(0.45F, 0.8F, swell.height);
    float height = ON_CREST * strength * shoaling * tall * random_unit(&random);
    if (age >= 1 || height < 0.2F)
        return;
    point = glms_vec3_muladds(waves_displace(waves, place, SPACING), shoaling, point);
    ARRAY_PUSH(&search->found->all, {glms_vec3_sub(point, job->eye->position), 0, height, age,
                                     lasting * swell.period, (float)(random & 0xffffU)});
}

static void search_crests(const struct search *search)
{
    struct frustum frustum = eye_frustum(search->job->eye);
    vec3s focus = search->job->eye->focus;
    int around = (int)(SHORE_REACH / SPACING);
    int first_x = (int)floorf(focus.x / SPACING), first_z = (int)floorf(focus.z / SPACING);
    for (int row = first_z - around; row <= first_z + around; row++)
        for (int column = first_x - around; column <= first_x + around; column++) {
            vec3s point = vec3_of((float)column * SPACING, search->level, (float)row * SPACING);
            float strength = search->strength *
                             smoothstep(SHORE_REACH, 0.7F * SHORE_REACH, glms_vec3_distance(point, focus));
            if (strength > 0 && may_show(&frustum, point, 0))
                add_crest(search, point, hash_cell(column, row, 1), strength);
        }
}

static void sort_far_to_near(struct breakers *breakers)
{
    if (breakers->all.count > 0)
        qsort(breakers->all.items, breakers->all.count, sizeof(struct breaker), compare_far_to_near);
}

bool breakers_find(struct job *job, struct breakers *breakers)
{
    struct search search = {job, (float)job->state->water.level, job_surf(job), breakers};
    breakers->all.count = 0;
    if (search.strength == 0 || job->eye->water >= WATER_AT_THE_LINE)
        return false;
    if (job->stage->land)
        search_shore(&search);
    search_obstacles(&search);
    sort_far_to_near(breakers);
    keep_those_in_sight(job, breakers);
    if (job->tier->quality > QUALITY_LOW)
        search_crests(&search);
    if (breakers->all.count == 0)
        return false;
    sort_far_to_near(breakers);
    records_write(job->gpu, &breakers->records, &FORMAT, breakers->all.items, breakers->all.count);
    return breakers->all.count > 0;
}

void breakers_finish(struct gpu *gpu, struct breakers *breakers)
{
    records_finish(gpu, &breakers->records);
    free(breakers->all.items);
}
