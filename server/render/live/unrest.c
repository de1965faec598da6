#include "render/live/unrest.h"

static const double CLEAR_WATER = 5; // metres of clarity from which its bed shows caustics

static struct rectangle lamp_cover(const struct eye *eye, const struct lamp *lamp)
{
    return eye_cover(eye, (struct box){glms_vec3_subs(lamp->position, lamp->range),
                                       glms_vec3_adds(lamp->position, lamp->range)});
}

static bool shines_alike(const struct lamp *a, const struct lamp *b)
{
    const float noticed = 0.003F;
    return glms_vec3_eqv(a->position, b->position) && glms_vec4_eqv(a->beam, b->beam) &&
           glms_vec3_distance(a->color, b->color) <= noticed * glms_vec3_norm(a->color);
}

static struct rectangle changing_lamps(struct unrest *unrest, const struct job *job, const struct eye *eye)
{
    const lamp_list *lamps = job->lamps;
    struct rectangle cover = {0};
    bool casters_move = job->stage->sets[STAGE_MOVING].instances.count > 0;
    for (size_t i = 0; i < lamps->count; i++) {
        const struct lamp *now = &lamps->items[i];
        if (i >= unrest->lamps.count || !shines_alike(now, &unrest->lamps.items[i]) ||
            (now->shadows && casters_move))
            cover = rectangle_union(cover, lamp_cover(eye, now));
    }
    for (size_t i = lamps->count; i < unrest->lamps.count; i++)
        cover = rectangle_union(cover, lamp_cover(eye, &unrest->lamps.items[i]));
    unrest->lamps.count = 0;
    for (size_t i = 0; i < lamps->count; i++)
        ARRAY_PUSH(&unrest->lamps, lamps->items[i]);
    return cover;
}

// The box that a thing sweeps on its way down the key light's rays to the ground.
static struct box shadow_of(const struct job *job, struct box bounds)
{
    enum { STEPS = 8 };
    const float lowest_light = 0.05F; // a sine
    vec3s light = job->daylight->key_direction, top = box_center(bounds), shift = {0};
    top.y = bounds.max.y;
    for (int i = 0; i < STEPS; i++) {
        vec3s point = glms_vec3_add(top, shift);
        float clearance = point.y - land_height(job->stage->land, point.x, point.z);
        shift = glms_vec3_muladds(light, -0.6F * fmaxf(clearance, 0) / fmaxf(light.y, lowest_light), shift);
    }
    return box_union(bounds,
                     (struct box){glms_vec3_add(bounds.min, shift), glms_vec3_add(bounds.max, shift)});
}

// A boat's falls on the water.
static struct rectangle moving_shadows(const struct job *job, const struct eye *eye)
{
    const struct instance_set *moving = &job->stage->sets[STAGE_MOVING];
    struct rectangle cover = {0};
    if (job_shadows(job) == SHADOWS_OFF || luminance(job->daylight->key_color) == 0)
        return cover;
    for (size_t i = 0; i < moving->instances.count; i++) {
        const struct instance *instance = &moving->instances.items[i];
        if (!(instance->object->floats && job->state->water.enabled) && job_shows_shadow(job, instance))
            cover = rectangle_union(cover, eye_cover(eye, shadow_of(job, instance->bounds)));
    }
    return cover;
}

// The rows in which the ground is near enough to show the rings of raindrops.
static struct rectangle ringed_puddles(const struct job *job, const struct eye *eye)
{
    const float reach = 35; // metres
    float dip = (job_clearance(job) - 1) / reach;
    if (eye->down.y >= 0 || eye_is_parallel(eye) || job->state->terrain.kind == TERRAIN_NONE)
        return (struct rectangle){0, 0, eye->width, eye->height};
    float share = saturate(0.5F - 0.5F * (dip + eye->forward.y - fabsf(eye->right.y)) / eye->down.y);
    int top = (int)(share * (float)eye->height);
    return top < eye->height && dip < 1 ? (struct rectangle){0, top, eye->width, eye->height - top}
                                        : (struct rectangle){0};
}

static struct rectangle screens(const struct job *job, const struct eye *eye)
{
    struct rectangle cover = {0};
    for (size_t i = 0; i < job->stage->featured.count; i++)
        if (job->stage->featured.items[i]->object->material.view[0])
            cover = rectangle_union(cover, eye_cover(eye, job->stage->featured.items[i]->bounds));
    return cover;
}

struct rectangle unrest_find(struct unrest *unrest, const struct job *job, const struct eye *eye)
{
    const struct state *state = job->state;
    struct rectangle cover = changing_lamps(unrest, job, eye);
    bool submerged = state->water.enabled && eye->position.y < state->water.level + waves_reach(state);
    if (submerged || job->daylight->strike.flash > 0)
        return (struct rectangle){0, 0, eye->width, eye->height};
    if (state->weather.rain > 0 && state->weather.wetness > 0)
        cover = rectangle_union(cover, ringed_puddles(job, eye));
    if (state->water.clarity >= CLEAR_WATER)
        cover = rectangle_union(cover, unrest->water_cover);
    return rectangle_union(rectangle_union(cover, screens(job, eye)), moving_shadows(job, eye));
}

float unrest_patience(struct unrest *unrest, const struct job *job)
{
    const double cloud_step = 50, sun_step = 12; // metres, and seconds of the day
    const struct state *state = job->state;
    double drift = job->daylight->clouds > 0 ? state->weather.wind_speed * state->sky.cloud_speed : 0;
    double steps = fmax(drift * (1 - job->daylight->overcast) / cloud_step,
                        fabs(state->time.rate) / sun_step); // in a second
    double passed = state->clock.seconds - unrest->seconds;
    unrest->seconds = state->clock.seconds;
    return (float)(1 / fmax(steps * passed, 1e-4));
}

void unrest_finish(struct unrest *unrest)
{
    free(unrest->lamps.items);
    *unrest = (struct unrest){0};
}
