#include "content/prefab/drift.h"

#include "base/noise.h"
#include "content/model/snow_mesh.h"

// Metres of error, beyond which a bank is straight, and there is none.
static const float WAVY_ERROR = 0.1F, DRIFTED_ERROR = 0.2F;

enum { SLOPE_ROWS = 4 };

// The cross-section of a heap, from its toe up to what it leans on.
struct slope {
    float least_spread, spread; // metres of `reach`: at no height, and for each metre of it
    struct {
        float reach, height, sunk, tilt;
    } rows[SLOPE_ROWS];
};

// Each goes down far enough to meet ground that slopes away.
static const struct slope BANK = {
    0.4F,
    0.8F,
    {{3.6F, 0, 1.6F, 0.21F}, {1.9F, 0, 0.08F, 0.08F}, {0.8F, 0.55F, 0, 0.28F}, {-0.1F, 1, 0, 0.21F}}};
static const struct slope COLLAR = {
    0.6F, 3, {{0.7F, 0, 0.45F, 0}, {0.42F, 0, 0.02F, 0.05F}, {0.16F, 0.6F, 0, 0.55F}, {0, 1, 0, 0.4F}}};

static void add_slope(const struct slope *slope, vec3s foot, vec3s outward, float height,
                      struct mesh_builder *snow)
{
    for (size_t i = 0; i < SLOPE_ROWS; i++) {
        vec3s base = glms_vec3_muladds(
            outward, slope->rows[i].reach * (slope->least_spread + slope->spread * height), foot);
        base.y = -slope->rows[i].sunk;
        snow_vertex(snow, base, slope->rows[i].height * height,
                    glms_vec3_muladds(outward, slope->rows[i].tilt, vec3_of(0, 1, 0)), false);
    }
}

// The wind heaps a little round whatever stands in its way.
static void add_collar(struct box bounds, struct mesh_builder *snow)
{
    enum { SIDES = 9 };
    vec3s center = box_center(bounds), half = glms_vec3_scale(box_size(bounds), 0.4F);
    for (int side = 0; side <= SIDES; side++) {
        vec3s outward = direction_of(360.0 * side / SIDES, 0);
        vec3s foot = glms_vec3_add(center, glms_vec3_mul(outward, half));
        add_slope(&COLLAR, foot, outward, 0.16F + 0.06F * outward.x + 0.12F * snow_lumps(foot, 0.5F, 3),
                  snow);
    }
    builder_grid(snow, SLOPE_ROWS, SIDES + 1);
}

static void add_bank(const struct piece *piece, float error, struct mesh_builder *snow)
{
    mat4s transform = piece_transform(piece);
    vec3s half = glms_vec3_scale(vec3_from_doubles(piece->part.size), 0.5F);
    uint32_t steps = error < WAVY_ERROR / 3 ? 10 : error < WAVY_ERROR ? 4 : 1, columns = 0;
    for (uint32_t side = 0; side <= 4; side++) {
        vec3s outward = direction_of(90.0 * side, 0), along = direction_of(90.0 * side + 90, 0);
        for (uint32_t step = 0; step <= (side < 4 ? steps : 0); step++, columns++) {
            vec3s foot =
                glms_vec3_mul(glms_vec3_muladds(along, 2 * (float)step / (float)steps - 1, outward), half);
            foot = glms_mat4_mulv3(transform, foot, 1);
            add_slope(&BANK, foot, glms_vec3_normalize(glms_mat4_mulv3(transform, outward, 0)),
                      0.7F + 0.9F * snow_lumps(foot, 5, 2) + 0.3F * snow_lumps(foot, 1.9F, 4), snow);
        }
    }
    builder_grid(snow, SLOPE_ROWS, columns);
}

void drift_add_against(const struct piece *piece, float error, struct mesh_builder *snow)
{
    const float least_wall = 2, highest_foot = 0.6F, widest = 2, least_post = 0.5F;
    const float least_goods = 0.45F, lowest_goods = 0.15F;
    if (snow_is_full(snow))
        return;
    struct box bounds = box_transform(piece_bounds(piece), piece_transform(piece));
    vec3s size = box_size(bounds);
    bool wall = piece->part.shape == PIECE_BOX && piece->part.solid && glms_vec3_min(size) >= least_wall &&
                fabsf(bounds.min.y) <= highest_foot;
    bool post = bounds.min.y < -0.2F && bounds.max.y > least_post;
    bool goods = bounds.min.y < 0.03F && bounds.max.y > lowest_goods && fminf(size.x, size.z) > least_goods;
    if (wall && error <= DRIFTED_ERROR)
        add_bank(piece, error, snow);
    else if ((post || goods) && fmaxf(size.x, size.z) < widest && error < (goods ? WAVY_ERROR / 2 : 1e-3F))
        add_collar(bounds, snow);
}

// A share of its height, for `u` and `v` from -1 to 1. Its outline wanders, and its back is all clods.
static float heap_at(const struct piece *piece, float u, float v)
{
    vec3s at = glms_vec3_mul(vec3_of(u / 2, 0, v / 2), vec3_from_doubles(piece->part.size));
    float height = (float)piece->part.size[1];
    float inside = saturate(1 - u * u * u * u) * saturate(1 - v * v);
    float body = smoothstep(0, 1, inside * (0.75F + 1.1F * snow_lumps(at, 3 * height, piece->seed)));
    float clods = fabsf(noise2(at.x / height, at.z / height, 0, piece->seed + 1));
    return body * (0.72F + 0.5F * clods + 0.2F * snow_lumps(at, 0.55F * height, piece->seed + 2));
}

static void add_heap_vertex(const struct piece *piece, float u, float v, float sunk,
                            struct mesh_builder *snow)
{
    const float step = 0.08F, buried = 0.04F;
    vec3s size = vec3_from_doubles(piece->part.size);
    float du = step / size.x, dv = step / size.z;
    vec3s normal = vec3_of(heap_at(piece, u - du, v) - heap_at(piece, u + du, v), step / size.y,
                           heap_at(piece, u, v - dv) - heap_at(piece, u, v + dv));
    mat4s transform = piece_transform(piece);
    vec3s base = glms_mat4_mulv3(transform, vec3_of(u * size.x / 2, -buried - sunk, v * size.z / 2), 1);
    float lift = heap_at(piece, u, v) * size.y * glms_decompose_scalev(transform).y;
    snow_fray(snow, snow_vertex(snow, base, lift, glms_mat4_mulv3(transform, normal, 0), false), lift);
}

void drift_add_heap(const struct piece *piece, bool grounded, float error, struct mesh_builder *snow)
{
    const float finest = 0.14F, most_cells = 48;
    vec3s size = vec3_from_doubles(piece->part.size);
    if (piece_too_narrow(size.y / 3, error) || snow_is_full(snow))
        return;
    float cell = finest + 9 * error;
    uint32_t columns = (uint32_t)clampf(size.x / cell, 4, most_cells);
    uint32_t rows = (uint32_t)clampf(size.z / cell, 4, most_cells);
    for (uint32_t row = 0; row <= rows; row++)
        for (uint32_t column = 0; column <= columns; column++)
            add_heap_vertex(piece, 2 * (float)column / (float)columns - 1, 1 - 2 * (float)row / (float)rows,
                            grounded && (row % rows == 0 || column % columns == 0) ? size.y : 0, snow);
    builder_grid(snow, columns + 1, rows + 1);
}
