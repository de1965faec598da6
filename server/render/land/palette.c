#include "render/land/palette.h"

#include "render/model/seasonal.h"
#include "world/stage/woods.h"

static const double NARROWEST_LANE = 1; // metres of a path's radius

// Where it starts, and the way to its end.
static vec4s line_of(const struct landform *path)
{
    return (vec4s){{(float)path->at[0], (float)path->at[1], (float)(path->to[0] - path->at[0]),
                    (float)(path->to[1] - path->at[1])}};
}

static float distance_from(const struct landform *path, vec3s point)
{
    vec4s line = line_of(path);
    vec2s run = {{line.z, line.w}}, offset = {{point.x - line.x, point.z - line.y}};
    return glms_vec2_distance(offset, glms_vec2_scale(run, nearest_share(offset, run)));
}

// The rest keep their order, which decides how ruts meet at a bend.
static void drop_farthest(const struct landform **lanes, size_t count, vec3s eye)
{
    size_t farthest = 0;
    for (size_t i = 1; i < count; i++)
        if (distance_from(lanes[i], eye) >= distance_from(lanes[farthest], eye))
            farthest = i;
    for (size_t i = farthest; i + 1 < count; i++)
        lanes[i] = lanes[i + 1];
}

// The nearest paths that are wide enough for wheels.
static void set_lanes(const struct job *job)
{
    const struct relief *relief = &job->state->terrain.relief;
    const struct landform *lanes[RUTTED_LANES + 1];
    size_t count = 0;
    for (size_t i = 0; i < relief->landforms.count; i++) {
        const struct landform *path = &relief->landforms.items[i];
        if (path->kind == LANDFORM_PATH && path->radius >= NARROWEST_LANE && !isnan(path->to[0]))
            lanes[count++] = path;
        if (count > RUTTED_LANES)
            drop_farthest(lanes, count--, job->eye->position);
    }
    vec4s lines[RUTTED_LANES] = {0};
    float radii[RUTTED_LANES] = {0};
    for (size_t i = 0; i < count; i++) {
        lines[i] = line_of(lanes[i]);
        radii[i] = (float)lanes[i]->radius;
    }
    gpu_set(job->gpu, "lanes", lines[0].raw);
    gpu_set(job->gpu, "lane_radii", radii);
    GPU_SET(job->gpu, "lane_count", (float)count);
}

void palette_set(const struct job *job)
{
    const struct terrain *terrain = &job->state->terrain;
    gpu_set(job->gpu, "floor_color", color_to_linear(terrain->color).raw);
    gpu_set(job->gpu, "sand_color", color_to_linear(terrain->sand).raw);
    gpu_set(job->gpu, "soil_color", color_to_linear(terrain->soil).raw);
    gpu_set(job->gpu, "grass_color", color_to_linear(terrain->grass).raw);
    gpu_set(job->gpu, "rock_color", color_to_linear(terrain->rock).raw);
    GPU_SET(job->gpu, "strata", (float)terrain->strata);
    GPU_SET(job->gpu, "dryness", (float)terrain->dryness);
    GPU_SET(job->gpu, "tidal", seasonal_has_tide(&job->state->water));
    GPU_SET(job->gpu, "sand_line", (float)terrain->sand_line);
    GPU_SET(job->gpu, "grass_line", (float)terrain->grass_line);
    GPU_SET(job->gpu, "snow_line", (float)terrain->snow_line);
    GPU_SET(job->gpu, "woods_rule", TREE_LINE * (float)terrain->grass_line, TREE_LINE_BLEND, WOODS_SLIDE_AT,
            WOODS_HOLD_AT);
    GPU_SET(job->gpu, "woods_sight", WOODS_SIGHT);
    gpu_set(job->gpu, "broadleaf_color", seasonal_canopy(job).raw);
    struct belt withered = season_withered_belt(&job->daylight->season);
    GPU_SET(job->gpu, "withering", withered.start, 1 / withered.span);
    if (job->tier->quality > QUALITY_LOW)
        set_lanes(job);
}
