// Decides whether an eye sees water at all, so that none of the other water passes runs if it does not. Sets
// the eye's `water` and `water_cover`, and writes SLOT_WATERLINE.
#include "render/water/water.h"

enum { ROWS = 12, COLUMNS = 6, LINE_WIDTH = 33, LINE_HEIGHT = 19 };

struct sight {
    GLuint queries[ROWS + COLUMNS];
    struct texture waterline;
};

vec4s water_sight_plane(const struct job *job)
{
    const struct water *water = &job->state->water;
    if (!water->enabled || job->eye->kind == EYE_WATER || job->eye->kind == EYE_SURROUNDINGS)
        return (vec4s){0};
    float trough = (float)water->level - waves_reach(job->state);
    float clarity = (float)water->clarity;
    float from_above = trough - (float)WATER_SIGHT_DOWN * clarity;
    float from_within = job->eye->position.y - eye_radius(job->eye) - (float)WATER_SIGHT * clarity;
    bool near = job->eye->position.y < 2 * (float)water->level - trough + 1;
    return (vec4s){{0, 1, 0, -(near ? glm_min(from_above, from_within) : from_above)}};
}

// Rows come first, and then columns.
static struct rectangle strip(const struct eye *eye, int index)
{
    bool row = index < ROWS;
    int count = row ? ROWS : COLUMNS;
    int length = row ? eye->height : eye->width;
    int from = (row ? index : index - ROWS) * length / count;
    int size = (length + count - 1) / count;
    return row ? (struct rectangle){0, from, eye->width, size}
               : (struct rectangle){from, 0, size, eye->height};
}

// Asks, strip by strip, whether any of a plane just over the crests is in front of what has been drawn.
static struct rectangle probe(struct job *job, struct sight *sight, float top)
{
    const struct eye *eye = job->eye;
    if (!sight->queries[0])
        glGenQueries(ROWS + COLUMNS, sight->queries);
    gpu_use(job->gpu, (struct pipeline){"water/probe.prog", .depth = DEPTH_TEST});
    GPU_SET(job->gpu, "top", top);
    for (int i = 0; i < ROWS + COLUMNS; i++) {
        gpu_target(job->gpu, (struct target){.depth = &eye->canvas->depth, .scissor = strip(eye, i)});
        glBeginQuery(GL_ANY_SAMPLES_PASSED, sight->queries[i]);
        gpu_fill(job->gpu);
        glEndQuery(GL_ANY_SAMPLES_PASSED);
    }
    if (!pace_drain(&job->gpu->pace))
        return (struct rectangle){0};
    int from[2] = {eye->width, eye->height};
    int to[2] = {0, 0};
    for (int i = 0; i < ROWS + COLUMNS; i++) {
        GLuint seen = 0;
        glGetQueryObjectuiv(sight->queries[i], GL_QUERY_RESULT, &seen);
        struct rectangle area = strip(eye, i);
        int axis = i < ROWS;
        int start = axis ? area.y : area.x;
        if (seen && start < from[axis])
            from[axis] = start;
        if (seen)
            to[axis] = start + (axis ? area.height : area.width);
    }
    return to[0] && to[1] ? (struct rectangle){from[0], from[1], to[0] - from[0], to[1] - from[1]}
                          : (struct rectangle){0};
}

// Waiting for the queries costs a software renderer little, but would idle a GPU for longer than the water
// takes.
static struct rectangle find_cover(struct job *job, struct sight *sight, float top)
{
    const struct eye *eye = job->eye;
    bool parallel = eye_is_parallel(eye);
    if (eye->known_water)
        return *eye->known_water;
    if (parallel ? eye->axis.y >= 0 : eye->forward.y >= fabsf(eye->right.y) + fabsf(eye->down.y))
        return (struct rectangle){0};
    return job->gpu->software && !parallel ? probe(job, sight, top)
                                           : (struct rectangle){0, 0, eye->width, eye->height};
}

// The eye looks through a port a little way ahead of it, as a diver's camera does. This maps how deep under
// the surface each point of the port is. Tiles share the map, or the line would step between them.
static enum eye_water sound_port(const struct job *job, bool submerged, float depths[LINE_HEIGHT][LINE_WIDTH])
{
    const struct eye *eye = job_whole_eye(job);
    const struct waves *waves = water_waves(job);
    int wet = 0;
    for (int row = 0; row < LINE_HEIGHT; row++) {
        for (int column = 0; column < LINE_WIDTH; column++) {
            vec3s point = glms_vec3_add(
                eye->position, eye_offset(eye, 2 * (float)column / (LINE_WIDTH - 1) - 1,
                                          2 * (float)row / (LINE_HEIGHT - 1) - 1, (float)WATER_PORT));
            depths[row][column] =
                submerged ? 1 : waves_surface(waves, water_bed(job), (vec2s){{point.x, point.z}}) - point.y;
            wet += depths[row][column] > 0;
        }
    }
    return wet == 0                         ? WATER_FROM_ABOVE
           : wet < LINE_WIDTH * LINE_HEIGHT ? WATER_AT_THE_LINE
                                            : WATER_FROM_BELOW;
}

static enum eye_water measure_waterline(struct job *job, struct sight *sight, bool submerged)
{
    float depths[LINE_HEIGHT][LINE_WIDTH];
    enum eye_water water = sound_port(job, submerged, depths);
    texture_ensure(job->gpu, &sight->waterline,
                   (struct texture_desc){.format = GL_R32F, LINE_WIDTH, LINE_HEIGHT});
    texture_upload(&sight->waterline, 0, depths);
    gpu_bind(SLOT_WATERLINE, &sight->waterline);
    return water;
}

// How far above or below the eye any of its port may be.
static float port_reach(const struct eye *eye)
{
    float sides = fabsf(eye->right.y) + fabsf(eye->down.y);
    return eye_is_parallel(eye) ? (float)WATER_PORT + sides
                                : (float)WATER_PORT * (fabsf(eye->forward.y) + sides);
}

static bool run(struct job *job, void *memory)
{
    struct eye *eye = job->eye;
    const struct water *water = &job->state->water;
    if (!water->enabled)
        return false;
    float reach = waves_reach(job->state);
    float port = port_reach(job_whole_eye(job));
    float height = eye->position.y - (float)water->level;
    eye->water_cover = height > reach + port ? find_cover(job, memory, (float)water->level + reach)
                                             : (struct rectangle){0, 0, eye->width, eye->height};
    eye->water = eye->water_cover.width > 0 ? WATER_FROM_ABOVE : WATER_UNSEEN;
    if (height <= reach + port && eye->kind == EYE_CAMERA && !job->surfaces_only)
        eye->water = measure_waterline(job, memory, height < -reach - port);
    gpu_option(job->gpu, "WATER", eye_water_option(eye));
    return eye->water != WATER_UNSEEN;
}

static void finish(struct gpu *gpu, void *memory)
{
    struct sight *sight = memory;
    if (sight->queries[0])
        glDeleteQueries(ROWS + COLUMNS, sight->queries);
    texture_finish(gpu, &sight->waterline);
}

const struct pass water_sight_pass = {"water sight", sizeof(struct sight), .run = run, .finish = finish};
