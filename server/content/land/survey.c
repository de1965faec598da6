#include "content/land/survey.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "content/land/mesh.h"

enum {
    FINE_POINTS = LAND_MAP_SIZE + 1, // heights are found at the corners of the map's texels
    HOLLOW_REACH = 5,                // texels over which a gully or a ridge is told from a slope
};

static const float RIM = 0.03F; // share of an endless land's grid over which it sinks to its base

static const float AIRY_SCALE = 600; // metres

// A row or a column of them.
struct lines {
    float metres[FINE_POINTS];
    float shares[FINE_POINTS]; // of the landforms' square
    float spacings[FINE_POINTS];
    float rims[FINE_POINTS]; // 0 at the edge, and 1 inside
};

struct survey {
    struct land_grid *grid;
    const struct land_shape *shape;
    struct lines columns, rows;
    float heights[FINE_POINTS * FINE_POINTS];
};

static void rule_lines(struct lines *lines, const struct land_shape *shape, struct land_site site, int axis)
{
    for (int i = 0; i < FINE_POINTS; i++) {
        float share = (float)i / LAND_MAP_SIZE, offset = site.scale * sinhf(site.warp * (2 * share - 1));
        lines->metres[i] = site.center.raw[axis] + offset;
        lines->shares[i] = landforms_share(shape->landforms, lines->metres[i]);
        lines->spacings[i] = 2 * site.warp / LAND_MAP_SIZE *
                             (land_shape_is_endless(shape) ? hypotf(offset, site.scale) : fabsf(offset));
        lines->rims[i] = land_shape_is_endless(shape) ? smoothstep(0, RIM, 0.5F - fabsf(share - 0.5F)) : 1;
    }
}

static struct sample_point point_at(const struct survey *survey, int column, int row)
{
    return (struct sample_point){survey->columns.metres[column], survey->rows.metres[row],
                                 glm_max(survey->columns.spacings[column], survey->rows.spacings[row])};
}

// Where a row's cells are much longer than wide, the land has no detail across them. Then only one point in
// so many is sampled along it. So too for a column. Only on endless land, where nobody comes near those
// cells.
static int stride_of(const struct survey *survey, float own, float other)
{
    if (!land_shape_is_endless(survey->shape) || other < 4 * own)
        return 1;
    return other < 8 * own ? 2 : other < 16 * own ? 4 : 8;
}

static int column_stride(const struct survey *survey, int column, int row)
{
    return stride_of(survey, survey->columns.spacings[column], survey->rows.spacings[row]);
}

static bool is_sampled(const struct survey *survey, int column, int row)
{
    return (column & (column_stride(survey, column, row) - 1)) == 0 &&
           (row & (stride_of(survey, survey->rows.spacings[row], survey->columns.spacings[column]) - 1)) == 0;
}

static void survey_row(void *context, int row)
{
    struct survey *survey = context;
    const struct lines *columns = &survey->columns, *rows = &survey->rows;
    for (int column = 0; column < FINE_POINTS; column++) {
        if (!is_sampled(survey, column, row))
            continue;
        float height = land_shape_sample(survey->shape, point_at(survey, column, row),
                                         (vec2s){{columns->shares[column], rows->shares[row]}});
        float rim = glm_min(columns->rims[column], rows->rims[row]);
        survey->heights[row * FINE_POINTS + column] = rim < 1 ? mix(survey->grid->base, height, rim) : height;
    }
}

// Gives each point that was left out the height between the nearest that were not.
static void fill_row(void *context, int row)
{
    struct survey *survey = context;
    for (int column = 0; column < FINE_POINTS; column++) {
        if (is_sampled(survey, column, row))
            continue;
        int east = column_stride(survey, column, row) > 1, south = !east, behind = 1, ahead = 1;
        while (!is_sampled(survey, column - behind * east, row - behind * south))
            behind++;
        while (!is_sampled(survey, column + ahead * east, row + ahead * south))
            ahead++;
        float *height = &survey->heights[row * FINE_POINTS + column];
        ptrdiff_t step = east ? 1 : FINE_POINTS;
        *height = mix(height[-behind * step], height[ahead * step], (float)behind / (float)(behind + ahead));
    }
}

static uint8_t signed_byte(float x)
{
    return (uint8_t)(saturate(x * 0.5F + 0.5F) * 255 + 0.5F);
}

// How much the slope steepens upward on both sides of `at`, along the axis that `stride` walks.
static float bend(const float *height, ptrdiff_t stride, const float *coordinates, int at)
{
    if (at < HOLLOW_REACH || at >= FINE_POINTS - HOLLOW_REACH)
        return 0;
    float ahead =
        (height[stride * HOLLOW_REACH] - *height) / (coordinates[at + HOLLOW_REACH] - coordinates[at]);
    float behind =
        (height[-stride * HOLLOW_REACH] - *height) / (coordinates[at] - coordinates[at - HOLLOW_REACH]);
    return ahead + behind;
}

static void map_row(void *context, int row)
{
    struct survey *survey = context;
    const float *easts = survey->columns.metres, *souths = survey->rows.metres;
    float use = 0;
    for (int column = 0; column < LAND_MAP_SIZE; column++) {
        const float *north = &survey->heights[row * FINE_POINTS + column];
        const float *south = north + FINE_POINTS;
        float rise_x =
            (north[1] - north[0] + south[1] - south[0]) / (2 * (easts[column + 1] - easts[column]));
        float rise_z = (south[0] - north[0] + south[1] - north[1]) / (2 * (souths[row + 1] - souths[row]));
        float length = sqrtf(rise_x * rise_x + rise_z * rise_z + 1);
        struct sample_point middle = {(easts[column] + easts[column + 1]) / 2,
                                      (souths[row] + souths[row + 1]) / 2,
                                      point_at(survey, column, row).spacing};
        if (column % column_stride(survey, column, row) == 0)
            use = land_shape_use(survey->shape, middle);
        survey->grid->map[row * LAND_MAP_SIZE + column] = (struct land_texel){
            .normal_x = signed_byte(-rise_x / length),
            .normal_z = signed_byte(-rise_z / length),
            .hollow =
                signed_byte((bend(north, 1, easts, column) + bend(north, FINE_POINTS, souths, row)) / length),
            .use = signed_byte(use),
        };
    }
}

static void keep_heights(struct land_grid *grid, const struct survey *survey)
{
    const ptrdiff_t step = LAND_MAP_SIZE / LAND_CELLS;
    grid->top = grid->base;
    for (int row = 0; row < LAND_POINTS; row++) {
        grid->easts[row] = survey->columns.metres[row * step];
        grid->souths[row] = survey->rows.metres[row * step];
        for (int column = 0; column < LAND_POINTS; column++) {
            float height = survey->heights[row * step * FINE_POINTS + column * step];
            grid->heights[row * LAND_POINTS + column] = height;
            grid->top = glm_max(grid->top, height);
        }
    }
}

static float base_of(const struct land_shape *shape)
{
    const float sea_bed = -40;
    const struct chart *chart = shape->atlas.chart;
    return !chart ? (float)shape->relief.base : chart->has_sea ? sea_bed : chart->low;
}

struct land_grid *land_survey(const struct land_shape *shape, struct land_site site)
{
    struct land_grid *grid = allocate(1, sizeof *grid);
    grid->references = 1;
    grid->site = site;
    grid->base = base_of(shape);
    // From the air, a flat shore shows a mesh's corners though its heights are right.
    grid->shore_error = land_shape_is_endless(shape) && site.scale >= AIRY_SCALE ? 0.22F : 0;
    grid->heights = allocate((size_t)LAND_POINTS * LAND_POINTS, sizeof *grid->heights);
    grid->map = allocate((size_t)LAND_MAP_SIZE * LAND_MAP_SIZE, sizeof *grid->map);

    struct survey *survey = allocate(1, sizeof *survey);
    survey->grid = grid;
    survey->shape = shape;
    rule_lines(&survey->columns, shape, site, 0);
    rule_lines(&survey->rows, shape, site, 1);
    parallel_for(FINE_POINTS, survey_row, survey);
    if (land_shape_is_endless(shape))
        parallel_for(FINE_POINTS, fill_row, survey);
    parallel_for(LAND_MAP_SIZE, map_row, survey);
    keep_heights(grid, survey);
    free(survey);

    grid->nodes = land_mesh_measure(grid);
    return grid;
}
