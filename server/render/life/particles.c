// Fire, sparks and smoke from models' emitters, and the glow of lamps in thick air. Every particle is a
// function of the clock.
#include <stdlib.h>

#include "render/light/lamps.h"
#include "render/model/draws.h"

static const float SMALLEST_PLUME = 6;  // pixels
static const float HALO_RADIUS = 3;     // metres
static const float GLARE = 1.1e-3F;     // per metre: the fog that a lens seems to put round a bulb at night
static const float HALO_ASIDE = 0.013F; // the share of a spot's halo that is seen from outside its beam
static const float NIGHT_FLAMES = 2.5F; // their brightness, against that by day
static const float MARCH_COST = 100;    // of flames, in particles

// As in shaders/life/particles.prog.
enum particle_kind { SMOKE, FLAME, SPARK, HALO };

struct plume {
    vec4s place; // relative to the eye; w is the radius
    vec4s color; // of a halo or of flames; w is the seed
    float kind, count;
};

struct particles {
    ARRAY(struct plume) plumes;
    struct records records;
};

static const struct attribute attributes[] = {
    {0, 4, .offset = offsetof(struct plume, place)},
    {0, 4, .offset = offsetof(struct plume, color)},
    {0, 2, .offset = offsetof(struct plume, kind)},
};
static const struct record_format FORMAT = {attributes, COUNT_OF(attributes), sizeof(struct plume),
                                            .per_instance = true};

static void add_emitter(const struct job *job, struct particles *particles, const struct instance *instance,
                        uint32_t index)
{
    const struct emitter *emitter = &instance->model->emitters[index];
    vec3s position = glms_mat4_mulv3(instance->transform, emitter->position, 1);
    float radius = emitter->radius * glms_vec3_max(glms_decompose_scalev(instance->transform));
    float reach = 6 + 14 * radius + (float)job->state->weather.wind_speed;
    struct box bounds = {glms_vec3_subs(position, reach), glms_vec3_adds(position, reach)};
    struct viewpoint viewpoint = viewpoint_of_eye(job->eye);
    if (!frustum_touches(&viewpoint.frustum, bounds) || viewpoint_pixels(&viewpoint, bounds) < SMALLEST_PLUME)
        return;

    float richness = job->tier->quality == QUALITY_LOW ? 1 : 2;
    struct plume plume = {glms_vec4(glms_vec3_sub(position, job->eye->position), radius), .kind = SMOKE,
                          .count = 12 * richness};
    plume.color.w = (float)((instance->member * 8 + index + (uint32_t)job->state->clock.seed) & 0xffffU);
    ARRAY_PUSH(&particles->plumes, plume);
    if (emitter->kind != EMITTER_FIRE)
        return;
    vec3s glow = glms_vec3_broadcast(mix(1, NIGHT_FLAMES, job->daylight->night));
    ARRAY_PUSH(&particles->plumes, {plume.place, glms_vec4(glow, plume.color.w), FLAME, 1});
    ARRAY_PUSH(&particles->plumes, {plume.place, plume.color, SPARK, 20 * richness});
}

static void add_halo(const struct job *job, struct particles *particles, const struct lamp *lamp)
{
    const float faintest = 1e-3F;
    float share = mix(HALO_ASIDE, 1, lamp_share_toward(lamp, job->eye->position));
    vec3s glow = glms_vec3_scale(
        lamp->color,
        fmaxf(job->daylight->fog_density, lamp->fitted ? GLARE * job->daylight->night : 0) * share);
    if (luminance(glow) > faintest)
        ARRAY_PUSH(&particles->plumes,
                   {glms_vec4(glms_vec3_sub(lamp->position, job->eye->position), HALO_RADIUS),
                    glms_vec4(glow, 0), HALO, 1});
}

static int compare_far_to_near(const void *a, const void *b)
{
    const struct plume *first = a;
    const struct plume *second = b;
    float nearer = glms_vec3_norm2(glms_vec3(second->place)) - glms_vec3_norm2(glms_vec3(first->place));
    return nearer != 0 ? (nearer > 0) - (nearer < 0) : (int)(first->kind - second->kind);
}

// Roughly, the pixels that its particles shade between them.
static float plume_cover(const struct job *job, const struct plume *plume)
{
    float across = 4 * plume->place.w / (glms_vec3_norm(glms_vec3(plume->place)) * job->eye->pixel_angle);
    return (plume->kind == FLAME ? MARCH_COST : plume->count) * across * across;
}

static bool run(struct job *job, void *memory)
{
    struct particles *particles = memory;
    particles->plumes.count = 0;
    for (size_t i = 0; i < job->stage->featured.count; i++)
        for (uint32_t j = 0; j < job->stage->featured.items[i]->model->emitter_count; j++)
            add_emitter(job, particles, job->stage->featured.items[i], j);
    for (size_t i = 0; i < job->lamps->count; i++)
        add_halo(job, particles, &job->lamps->items[i]);
    struct plume *plumes = particles->plumes.items;
    size_t count = particles->plumes.count;
    if (count == 0)
        return false;

    qsort(plumes, count, sizeof *plumes, compare_far_to_near);
    records_write(job->gpu, &particles->records, &FORMAT, plumes, count);
    gpu_target(job->gpu, eye_light_target(job->eye));
    for (unsigned i = 0; i < count; i++) {
        bool flames = plumes[i].kind == FLAME;
        if (i == 0 || flames || plumes[i - 1].kind == FLAME)
            gpu_use(job->gpu, (struct pipeline){flames ? "life/flames.prog" : "life/particles.prog",
                                                BLEND_OVER, DEPTH_TEST});
        gpu_draw(job->gpu, (struct draw){&particles->records.layout, .count = 6 * (unsigned)plumes[i].count,
                                         .first_instance = i, .cover = plume_cover(job, &plumes[i])});
    }
    return true;
}

static void finish(struct gpu *gpu, void *memory)
{
    struct particles *particles = memory;
    records_finish(gpu, &particles->records);
    free(particles->plumes.items);
}

const struct pass particles_pass = {"fire and smoke", sizeof(struct particles), .run = run, .finish = finish};
