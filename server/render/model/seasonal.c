#include "render/model/seasonal.h"

#include "base/noise.h"

static const vec3s GOLD = {{2.2F, 1.12F, 0.9F}}, RUST = {{1.7F, 0.6F, 0.9F}}; // tints on a green leaf
static const vec3s STRAW = {{1.45F, 0.9F, 1.2F}};
static const vec3s CANOPY = {{0.036F, 0.062F, 0.018F}}, TWIGS = {{0.05F, 0.04F, 0.033F}};
static const float CANOPY_HEIGHT = 100; // metres over the valleys, at which that is taken to grow

static const float GROVE_SHARE = 0.7F; // of a scattered tree's lateness

static const float THIN_COVER = 0.45F;    // under which snow has no thickness
static const float THINNEST = 0.15F;      // the share of its depth that it starts with
static const float SETTLED_DEPTH = 0.35F; // how far toward the deepest a whole winter's falls bring it

enum { COVER_STEPS = 20 };         // in which it deepens, so that shadows are seldom redrawn
static const float UPRIGHT = 0.9F; // the cosine of the lean at which snow falls off

static struct weather stepped_weather(const struct job *job)
{
    return (struct weather){.snow_cover = round(job->state->weather.snow_cover * COVER_STEPS) / COVER_STEPS};
}

static float snow_depth_on(const struct job *job, const struct instance *instance)
{
    const struct water *water = &job->state->water;
    vec3s up = glms_vec3_normalize(glms_vec3(instance->transform.col[1]));
    struct weather weather = stepped_weather(job);
    float cover = season_snow_cover(&job->daylight->season, &weather, instance->bounds.max.y);
    bool washed = water->enabled && instance->bounds.max.y < water->level + 0.5;
    if (cover < THIN_COVER || up.y < UPRIGHT || washed)
        return 0;
    float settled = season_snow_cover(&job->daylight->season, &(struct weather){0}, instance->bounds.max.y);
    cover = mix(cover, 1, SETTLED_DEPTH * saturate((settled - THIN_COVER) / (WINTER_COVER - THIN_COVER)));
    return mix(THINNEST, 1, saturate((cover - THIN_COVER) / (1 - THIN_COVER)));
}

static bool stands_on_ground(const struct job *job, const struct object *object)
{
    enum terrain_kind kind = job->state->terrain.kind;
    return object && !placement_moves(object) && fabs(object->position[1]) < 0.2 &&
           (kind == TERRAIN_FLAT || (kind == TERRAIN_SHAPED && object->on_ground));
}

bool seasonal_has_tide(const struct water *water)
{
    const double least_fetch = 1000; // metres
    return water->enabled && water->fetch >= least_fetch;
}

static bool stands_in_sea(const struct water *water, const struct instance *instance)
{
    return seasonal_has_tide(water) && instance->bounds.min.y < water->level &&
           !(instance->object && instance->object->floats);
}

// From 0 to 1. Trees that share their soil and water turn together.
static float grove_lateness(vec4s foot)
{
    const float grove_size = 70; // metres
    return saturate(0.5F + 1.3F * noise2(foot.x / grove_size, (foot.z + 2 * foot.y) / grove_size, 0, 5));
}

// Each tree is a little early or late, and has a colour of its own.
struct dress seasonal_leaves(const struct job *job, const struct instance *instance)
{
    bool woody = model_has_substance(instance->model, SUBSTANCE_LEAVES);
    if (!woody && !model_has_substance(instance->model, SUBSTANCE_HERBS))
        return SUMMER_DRESS;
    vec4s foot = instance->transform.col[3];
    uint32_t random = instance->object ? hash32(instance->member) : hash_cell((int)foot.x, (int)foot.z, 0);
    struct foliage foliage = season_foliage(&job->daylight->season, foot.y);
    float lateness = random_unit(&random), hue = random_unit(&random);
    float held = 0; // the share of its green that it keeps until its leaves fall
    if (woody && !instance->object && foliage.turned > 0 && foliage.fallen < 1) {
        lateness = mix(lateness, grove_lateness(foot), GROVE_SHARE);
        held = smoothstep(0.4F, 0.8F, lateness);
    }
    return (struct dress){
        .bare = foliage.fallen > lateness,
        .leaf_tint = glms_vec3_lerp(SUMMER_DRESS.leaf_tint,
                                    woody ? glms_vec3_lerp(GOLD, RUST, hue * hue * hue) : STRAW,
                                    saturate(foliage.turned * 1.7F - 0.8F * lateness) * (1 - 0.85F * held)),
    };
}

struct dress seasonal_dress(const struct job *job, const struct instance *instance)
{
    struct dress dress = seasonal_leaves(job, instance);
    dress.snow_depth = snow_depth_on(job, instance);
    dress.drifted = stands_on_ground(job, instance->object);
    dress.tidal = stands_in_sea(&job->state->water, instance);
    dress.afloat = job->state->water.enabled && instance->object && instance->object->floats;
    return dress;
}

vec3s seasonal_canopy(const struct job *job)
{
    struct foliage foliage = season_foliage(&job->daylight->season, job->daylight->fog_floor + CANOPY_HEIGHT);
    vec3s leaves = glms_vec3_lerp(CANOPY, glms_vec3_mul(CANOPY, GOLD), 0.8F * foliage.turned);
    return glms_vec3_lerp(leaves, TWIGS, foliage.fallen);
}

uint32_t seasonal_stamp(const struct job *job)
{
    const float fine = 1e5F; // steps in a degree
    const struct season *season = &job->daylight->season;
    uint32_t snow = (uint32_t)lround(stepped_weather(job).snow_cover * COVER_STEPS);
    int level =
        snow || season->changing ? (int)(job->state->water.enabled * (job->state->water.level * 100 + 1)) : 0;
    return hash_cell((int)(season->soil * fine), (int)(season->mean * fine),
                     hash_cell(level, (int)job->state->terrain.kind, snow));
}
