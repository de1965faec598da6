#include "content/prefab/radial.h"

#include "base/noise.h"

vec3s radial_spread(int index, int count, uint32_t *random)
{
    double bearing = 137.508 * index + 90 * random_unit(random);
    return direction_of(bearing, degrees(asinf(1 - 2 * ((float)index + random_unit(random)) / (float)count)));
}

static vec3s position_at(struct radial radial, vec3s direction)
{
    return radial.at(radial.body, glms_vec3_normalize(direction)).position;
}

// By differences along axes that depend on the direction alone, so that faces agree at their edges.
static vec3s normal_at(struct radial radial, vec3s direction, float step)
{
    vec3s east = glms_vec3_scale_as(glms_vec3_cross(vec3_of(0.3F, 0.9F, 0.1F), direction), step);
    vec3s north = glms_vec3_cross(direction, east);
    vec3s across = glms_vec3_sub(position_at(radial, glms_vec3_add(direction, east)),
                                 position_at(radial, glms_vec3_sub(direction, east)));
    vec3s along = glms_vec3_sub(position_at(radial, glms_vec3_add(direction, north)),
                                position_at(radial, glms_vec3_sub(direction, north)));
    return glms_vec3_normalize(glms_vec3_cross(across, along));
}

// Each face of a cube is pressed onto the body, and its texture projected along the face's axis. `cells` is
// how many it has along each axis.
static void add_face(struct radial radial, vec3s axis, vec3s cells, struct mesh_builder *builder)
{
    vec3s up = piece_side_up(axis);
    vec3s right = glms_vec3_cross(up, axis);
    uint32_t rows = (uint32_t)fabsf(glms_vec3_dot(up, cells)),
             columns = (uint32_t)fabsf(glms_vec3_dot(right, cells));
    for (uint32_t row = 0; row <= rows; row++)
        for (uint32_t column = 0; column <= columns; column++) {
            vec3s direction = glms_vec3_muladds(right, 2 * (float)column / (float)columns - 1, axis);
            direction =
                glms_vec3_normalize(glms_vec3_muladds(up, 2 * (float)row / (float)rows - 1, direction));
            struct radial_point point = radial.at(radial.body, direction);
            struct vertex vertex = piece_flat_vertex(point.position, axis);
            glm_vec3_copy(normal_at(radial, direction, 0.6F / glms_vec3_max(cells)).raw, vertex.normal);
            vertex_set_color(&vertex, glms_vec3_broadcast(point.tone));
            builder_vertex(builder, vertex);
        }
    builder_grid(builder, columns + 1, rows + 1);
}

void radial_build(struct radial radial, const struct piece *piece, float error, struct mesh_builder *builder)
{
    vec3s size = vec3_from_doubles(piece->part.size);
    if (piece_too_narrow(glms_vec3_max(size) / 3, error))
        return;
    // From afar nobody knows its true outline. Near by, it would be shaded by the hollows of a finer self.
    const float near_error = 0.03F;
    vec3s cells;
    for (int axis = 0; axis < 3; axis++) {
        uint32_t sides = piece_sides(piece, size.raw[axis] / (error < near_error ? 1 : 5), 360, error);
        cells.raw[axis] = floorf((float)(sides + 2) / 4);
    }
    for (enum side side = 0; side < SIDE_COUNT; side++)
        add_face(radial, piece_side_axis(side), cells, builder);
}
