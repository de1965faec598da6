// The footprints that walkers leave in snow. They come from where earlier frames showed them, so only live
// frames have any. Falling snow fills them.
#include <stdlib.h>

#include "render/pass.h"
#include "world/moving/camera.h"
#include "world/stage/walker.h"

enum { MOST_PRINTS = 600 };

// Metres.
static const float STRIDE = 0.72F, STRADDLE = 0.11F;
static const float LONGEST_STEP = 8; // between two frames; anything more is a jump
static const float SIGHT = 45;

static const float THINNEST_COVER = 0.3F;
static const float SECONDS_TO_FILL = 90; // in the heaviest snow

struct print {
    vec3s position;
    float depth; // 1 when new
    vec2s heading;
};

struct tracks {
    struct print prints[MOST_PRINTS], shown[MOST_PRINTS];
    unsigned count; // ever made
    vec3s last;     // where the last was made from
    bool walking;
    double seconds;
    uint64_t moment;
    const struct land *land; // only compared
    struct records records;
};

static const struct attribute attributes[] = {
    {0, 4, .offset = offsetof(struct print, position)},
    {0, 2, .offset = offsetof(struct print, heading)},
};
static const struct record_format FORMAT = {attributes, COUNT_OF(attributes), sizeof(struct print),
                                            .per_instance = true};

// The view's own feet if it walks, or else the walker's.
static bool find_feet(const struct job *job, vec3s *feet)
{
    const struct camera *camera = &job->view->camera;
    *feet = vec3_from_doubles(camera->mode == CAMERA_WALK ? camera->position : job->state->walker.position);
    feet->y -= camera->mode == CAMERA_WALK ? (float)EYE_HEIGHT : 0;
    return camera->mode == CAMERA_WALK || walker_is_shown(job->state);
}

static void tread(struct tracks *tracks, vec3s feet)
{
    while (hypotf(feet.x - tracks->last.x, feet.z - tracks->last.z) >= STRIDE) {
        vec3s way = glms_vec3_sub(feet, tracks->last);
        way = glms_vec3_divs(way, hypotf(way.x, way.z));
        tracks->last = glms_vec3_muladds(way, STRIDE, tracks->last);
        vec3s foot = glms_vec3_muladds(vec3_of(-way.z, 0, way.x), tracks->count % 2 ? STRADDLE : -STRADDLE,
                                       tracks->last);
        tracks->prints[tracks->count++ % MOST_PRINTS] = (struct print){foot, 1, {{way.x, way.z}}};
    }
}

static void advance(const struct job *job, struct tracks *tracks)
{
    float passed = (float)fmax(job->state->clock.seconds - tracks->seconds, 0);
    float filled = passed * fmaxf(job->daylight->snowfall, job->daylight->blowing) / SECONDS_TO_FILL;
    for (struct print *print = tracks->prints; print < tracks->prints + MOST_PRINTS; print++) {
        bool gone =
            tracks->land != job->stage->land || job_snow_cover(job, print->position.y) < THINNEST_COVER;
        print->depth = gone ? 0 : fmaxf(print->depth - filled, 0);
    }
    vec3s feet;
    bool walking = find_feet(job, &feet) && job_snow_cover(job, feet.y) >= THINNEST_COVER;
    if (walking && tracks->walking && glms_vec3_distance(feet, tracks->last) < LONGEST_STEP)
        tread(tracks, feet);
    else
        tracks->last = feet;
    tracks->walking = walking;
    tracks->seconds = job->state->clock.seconds;
    tracks->moment = job->moment;
    tracks->land = job->stage->land;
}

static bool run(struct job *job, void *memory)
{
    struct tracks *tracks = memory;
    if (!job->live)
        return false;
    if (tracks->moment != job->moment)
        advance(job, tracks);
    unsigned count = 0;
    for (const struct print *print = tracks->prints; print < tracks->prints + MOST_PRINTS; print++)
        if (print->depth > 0 && glms_vec3_distance(print->position, job->eye->focus) < SIGHT)
            tracks->shown[count++] = (struct print){glms_vec3_sub(print->position, job->eye->position),
                                                    print->depth, print->heading};
    if (count == 0)
        return false;
    records_write(job->gpu, &tracks->records, &FORMAT, tracks->shown, count);
    gpu_target(job->gpu, (struct target){&job->eye->canvas->light, .scissor = job->eye->scissor});
    gpu_use(job->gpu, (struct pipeline){"weather/tracks.prog", BLEND_MULTIPLY});
    GPU_SET(job->gpu, "sight", SIGHT);
    gpu_draw(job->gpu, (struct draw){&tracks->records.layout, .count = 6, .instances = count});
    return true;
}

static void finish(struct gpu *gpu, void *memory)
{
    struct tracks *tracks = memory;
    records_finish(gpu, &tracks->records);
}

const struct pass tracks_pass = {"tracks", sizeof(struct tracks),  .per_view = true, run,
                                 finish,   .shared_by_faces = true};
