#include "content/prefab/rounded.h"

struct rounded {
    vec3s half;
    vec2s taper;
    float radius;
    int steps; // of each face round its half of an edge
};

// Where a line of a face's grid lies along an axis: `steps` of them are in each rounded edge, and none in
// between.
static float line_at(const struct rounded *box, int line, float half)
{
    int from_edge = line <= box->steps ? line : 2 * box->steps + 1 - line;
    float inset = box->steps ? box->radius * (float)from_edge / (float)box->steps : 0;
    return (line <= box->steps ? -1.0F : 1.0F) * (half - inset);
}

// From a point on the sharp box, about its middle.
static struct vertex vertex_at(const struct rounded *box, vec3s point, vec3s axis)
{
    vec3s inner = glms_vec3_subs(box->half, box->radius);
    vec3s core = glms_vec3_minv(glms_vec3_maxv(point, glms_vec3_negate(inner)), inner);
    vec3s normal = box->steps ? glms_vec3_normalize(glms_vec3_sub(point, core)) : axis;
    point = box->steps ? glms_vec3_muladds(normal, box->radius, core) : point;
    point.y += box->half.y;
    vec2s slope = glms_vec2_divs(glms_vec2_subs(box->taper, 1), 2 * box->half.y); // of the width, a metre up
    vec3s width = vec3_of(1 + slope.x * point.y, 1, 1 + slope.y * point.y);
    normal = glms_vec3_div(normal, width);
    normal.y -= slope.x * point.x * normal.x + slope.y * point.z * normal.z;
    struct vertex vertex = piece_flat_vertex(glms_vec3_mul(point, width), axis);
    glm_vec3_normalize_to(normal.raw, vertex.normal);
    return vertex;
}

static void add_face(const struct rounded *box, vec3s axis, struct mesh_builder *builder)
{
    vec3s up = piece_side_up(axis), right = glms_vec3_cross(up, axis),
          middle = glms_vec3_mul(axis, box->half);
    int lines = 2 * box->steps + 2;
    for (int row = 0; row < lines; row++)
        for (int column = 0; column < lines; column++) {
            vec3s point =
                glms_vec3_muladds(up, line_at(box, row, fabsf(glms_vec3_dot(up, box->half))), middle);
            point =
                glms_vec3_muladds(right, line_at(box, column, fabsf(glms_vec3_dot(right, box->half))), point);
            builder_vertex(builder, vertex_at(box, point, axis));
        }
    builder_grid(builder, (uint32_t)lines, (uint32_t)lines);
}

void rounded_build(const struct piece *piece, float error, struct mesh_builder *builder)
{
    const struct prefab_part *part = &piece->part;
    struct rounded box = {glms_vec3_scale(vec3_from_doubles(part->size), 0.5F),
                          {{(float)part->taper[0], (float)part->taper[1]}}};
    box.radius = fminf((float)part->rounding, 0.99F * glms_vec3_min(box.half));
    box.steps = box.radius <= 3 * error ? 0 : error > 0 || box.radius < 0.08F ? 1 : 2;
    if (piece_too_narrow(glms_vec3_max(box.half), error))
        return;
    for (enum side side = 0; side < SIDE_COUNT; side++)
        if (!piece_omits(piece, side))
            add_face(&box, piece_side_axis(side), builder);
}
