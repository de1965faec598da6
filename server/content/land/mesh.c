#include "content/land/mesh.h"

#include <stdlib.h>

#include "base/noise.h"
#include "content/land/skyline.h"

enum {
    PATCH_TRIANGLES = 96,
    RECENT_SIZE = 4096, // vertices remembered for sharing; bisection visits neighbours close together
};

static const float HORIZON = 3e5F; // metres to which level ground is drawn
static const float RING_GROWTH = 6;

struct corner {
    int column, row;
};

struct builder {
    struct land_mesh *mesh;
    const struct land_grid *land;
    struct land_sight sight;
    struct skyline *skyline; // or NULL
    struct {
        uint32_t point, vertex; // `point` counts from 1
    } recent[RECENT_SIZE];
};

// A land_node in metres.
struct reach {
    float error, radius, top;
};

union float_bits {
    float number;
    uint32_t bits;
};

static uint16_t halved(float number)
{
    return (uint16_t)(((union float_bits){number}.bits + (number > 0 ? 0xffff : 0)) >> 16);
}

static float restored(uint16_t half)
{
    return (union float_bits){.bits = (uint32_t)half << 16}.number;
}

static struct reach reach_of(struct land_node node)
{
    return (struct reach){restored(node.error), restored(node.radius), restored(node.top)};
}

static bool on_grid(struct corner corner)
{
    return corner.column >= 0 && corner.column <= LAND_CELLS && corner.row >= 0 && corner.row <= LAND_CELLS;
}

static int index_of(struct corner corner)
{
    return corner.row * LAND_POINTS + corner.column;
}

static vec3s point_of(const struct land_grid *land, struct corner corner)
{
    return land_grid_point(land, corner.column, corner.row);
}

// `at` splits the edge from at - edge to at + edge. Its children lie at `child` turned by each right angle.
static void measure_node(const struct land_grid *land, struct land_node *nodes, struct corner at,
                         struct corner edge, struct corner child)
{
    vec3s point = point_of(land, at);
    vec3s from = point_of(land, (struct corner){at.column - edge.column, at.row - edge.row});
    vec3s to = point_of(land, (struct corner){at.column + edge.column, at.row + edge.row});
    // The grid is warped, so the point is not half way along the edge.
    float along = edge.column ? (point.x - from.x) / (to.x - from.x) : (point.z - from.z) / (to.z - from.z);
    struct reach node = {.error = fabsf(point.y - mix(from.y, to.y, along)),
                         .top = glm_max(point.y, glm_max(from.y, to.y))};
    if ((point.y > 0) != (from.y > 0) || (point.y > 0) != (to.y > 0))
        node.error = glm_max(node.error, land->shore_error * glms_vec3_distance(from, to));
    for (int turn = 0; turn < 4 && (child.column || child.row); turn++) {
        struct corner below = {at.column + child.column, at.row + child.row};
        child = (struct corner){-child.row, child.column};
        if (!on_grid(below))
            continue;
        struct reach inner = reach_of(nodes[index_of(below)]);
        node.error = glm_max(node.error, inner.error);
        node.top = glm_max(node.top, inner.top);
        node.radius = glm_max(node.radius, inner.radius + glms_vec3_distance(point, point_of(land, below)));
    }
    nodes[index_of(at)] = (struct land_node){halved(node.error), halved(node.radius), halved(node.top)};
}

struct land_node *land_mesh_measure(const struct land_grid *land)
{
    struct land_node *nodes = allocate((size_t)LAND_POINTS * LAND_POINTS, sizeof *nodes);
    for (int step = 1; step < LAND_CELLS; step *= 2) {
        struct corner diagonal_child = {step / 2, step / 2};
        for (int along = step; along < LAND_CELLS; along += 2 * step) {
            for (int across = 0; across <= LAND_CELLS; across += 2 * step) {
                measure_node(land, nodes, (struct corner){along, across}, (struct corner){step, 0},
                             diagonal_child);
                measure_node(land, nodes, (struct corner){across, along}, (struct corner){0, step},
                             diagonal_child);
            }
        }
        // The centres of squares, whose diagonals alternate like a chessboard's colours.
        for (int row = step; row < LAND_CELLS; row += 2 * step) {
            for (int column = step; column < LAND_CELLS; column += 2 * step) {
                struct corner diagonal = {step, (row / (2 * step) + column / (2 * step)) % 2 ? -step : step};
                measure_node(land, nodes, (struct corner){column, row}, diagonal, (struct corner){step, 0});
            }
        }
    }
    return nodes;
}

static void add_index(struct land_mesh *mesh, uint32_t vertex)
{
    struct land_patch *patch = &mesh->patches.items[mesh->patches.count - 1];
    patch->bounds = box_include(patch->bounds, mesh->vertices.items[vertex]);
    patch->count++;
    ARRAY_PUSH(&mesh->indices, vertex);
}

static void start_patch(struct land_mesh *mesh)
{
    ARRAY_PUSH(&mesh->patches, {.first = (uint32_t)mesh->indices.count, .bounds = box_empty()});
}

static void add_corner(struct builder *builder, struct corner corner)
{
    struct land_mesh *mesh = builder->mesh;
    if (mesh->indices.count % (3 * (size_t)PATCH_TRIANGLES) == 0)
        start_patch(mesh);
    uint32_t point = (uint32_t)index_of(corner) + 1;
    uint32_t slot = hash32(point) % RECENT_SIZE;
    if (builder->recent[slot].point != point) {
        builder->recent[slot].point = point;
        builder->recent[slot].vertex = (uint32_t)mesh->vertices.count;
        ARRAY_PUSH(&mesh->vertices, point_of(builder->land, corner));
    }
    add_index(mesh, builder->recent[slot].vertex);
}

static bool is_needed(const struct builder *builder, struct corner corner)
{
    struct reach node = reach_of(builder->land->nodes[index_of(corner)]);
    const struct land_sight *sight = &builder->sight;
    float reach = node.error / sight->tolerance + node.radius;
    vec3s point = point_of(builder->land, corner), away = glms_vec3_sub(point, sight->eye);
    return node.error > 0 && reach > sight->radius &&
           reach * reach > glms_vec3_norm2(away) - glm_pow2(glms_vec3_dot(away, sight->axis)) &&
           !(builder->skyline &&
             skyline_hides(builder->skyline, vec3_of(point.x, node.top, point.z), node.radius));
}

// The triangle winds apex, left, right; its long edge is the one opposite the apex.
static void bisect(struct builder *builder, struct corner apex, struct corner left, struct corner right)
{
    struct corner middle = {(left.column + right.column) / 2, (left.row + right.row) / 2};
    bool divisible = (left.column + right.column) % 2 == 0 && (left.row + right.row) % 2 == 0;
    if (divisible && is_needed(builder, middle)) {
        bisect(builder, middle, apex, left);
        bisect(builder, middle, right, apex);
        return;
    }
    add_corner(builder, apex);
    add_corner(builder, left);
    add_corner(builder, right);
}

// Four trapezoids between two squares. Rings keep triangles small near the eye, and so depth precise.
static void add_ring(struct land_mesh *mesh, vec3s center, float inner, float outer)
{
    static const float corners[5][2] = {{-1, -1}, {-1, 1}, {1, 1}, {1, -1}, {-1, -1}};
    static const uint32_t order[6] = {0, 1, 3, 0, 3, 2};
    for (int side = 0; side < 4; side++) {
        uint32_t first = (uint32_t)mesh->vertices.count;
        for (int i = 0; i < 4; i++) {
            const float *corner = corners[side + i / 2];
            float reach = i % 2 ? outer : inner;
            ARRAY_PUSH(&mesh->vertices,
                       vec3_of(center.x + corner[0] * reach, center.y, center.z + corner[1] * reach));
        }
        start_patch(mesh);
        for (int i = 0; i < 6; i++)
            add_index(mesh, first + order[i]);
    }
}

void land_mesh_build(struct land_mesh *mesh, const struct land_grid *land, struct land_sight sight)
{
    mesh->vertices.count = mesh->indices.count = mesh->patches.count = 0;
    vec3s center = land ? vec3_of(land->site.center.x, land->base, land->site.center.y)
                        : vec3_of(sight.eye.x, 0, sight.eye.z);
    float reach = land ? (land->easts[LAND_CELLS] - center.x) * 0.999F : 0;
    if (land) {
        struct builder builder = {mesh, land, sight};
        if (sight.leeway > 0)
            builder.skyline = skyline_create(land, glms_vec3_add(sight.eye, vec3_of(0, sight.leeway, 0)));
        struct corner north_west = {0, 0};
        struct corner south_east = {LAND_CELLS, LAND_CELLS};
        bisect(&builder, (struct corner){LAND_CELLS, 0}, north_west, south_east);
        bisect(&builder, (struct corner){0, LAND_CELLS}, south_east, north_west);
        free(builder.skyline);
    }
    while (reach < HORIZON) {
        float outer = glm_max(reach * RING_GROWTH, 50);
        add_ring(mesh, center, reach, outer);
        reach = outer;
    }
}

void land_mesh_finish(struct land_mesh *mesh)
{
    free(mesh->vertices.items);
    free(mesh->indices.items);
    free(mesh->patches.items);
    *mesh = (struct land_mesh){0};
}
