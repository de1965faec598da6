#include "content/prefab/tube.h"

#include "content/prefab/curve.h"

// `girth` is 1, or 0 for the point that closes an end.
static void add_ring(const struct piece *piece, float along, float girth, float run, uint32_t sides,
                     struct mesh_builder *builder)
{
    const float step = 0.05F;
    vec2s center = curve_at(piece, along);
    vec2s way = glms_vec2_sub(curve_at(piece, along + step), curve_at(piece, along - step));
    way = glms_vec2_norm2(way) > 0 ? glms_vec2_normalize(way) : (vec2s){{0, 1}};
    float radius = (float)piece->part.size[0] / 2;
    for (uint32_t side = 0; side <= sides; side++) {
        float angle = 2 * GLM_PIf * (float)side / (float)sides;
        vec3s normal = vec3_of(way.y * sinf(angle), -way.x * sinf(angle), cosf(angle));
        builder_vertex(builder,
                       vertex_of(glms_vec3_muladds(normal, girth * radius, vec3_of(center.x, center.y, 0)),
                                 normal, angle * radius, -run));
    }
}

void tube_build(const struct piece *piece, float error, struct mesh_builder *builder)
{
    float width = (float)piece->part.size[0], stops[CURVE_MAX_STOPS], run = 0;
    if (piece_too_narrow(width, error))
        return;
    uint32_t rings = curve_stops(piece, error, stops), sides = piece_sides(piece, width / 2, 360, error);
    bool closed = !piece_too_narrow(width / 4, error);
    if (closed)
        add_ring(piece, 0, 0, -width / 2, sides, builder);
    for (uint32_t ring = 0; ring < rings; ring++) {
        run += glms_vec2_distance(curve_at(piece, stops[ring]), curve_at(piece, stops[ring ? ring - 1 : 0]));
        add_ring(piece, stops[ring], 1, run, sides, builder);
    }
    if (closed)
        add_ring(piece, stops[rings - 1], 0, run + width / 2, sides, builder);
    builder_grid(builder, sides + 1, rings + (closed ? 2 : 0));
}
