#include "content/prefab/solid.h"

#include <string.h>

#include "content/prefab/coral.h"
#include "content/prefab/hull.h"
#include "content/prefab/lathe.h"
#include "content/prefab/lettering.h"
#include "content/prefab/rock.h"
#include "content/prefab/rounded.h"
#include "content/prefab/stonework.h"
#include "content/prefab/tube.h"

// Near by, a tall wall gets rows of vertices this far from its foot and its top, to carry the shade that
// gathers there.
static const float shade_band = 0.6F;
static const float shade_band_error = 0.04F;

// From its bottom left corner, as seen from the front.
static void add_rectangle(const struct piece *piece, vec3s corner, vec3s right, vec3s up, float error,
                          struct mesh_builder *builder)
{
    float width = glms_vec3_norm(right);
    float height = glms_vec3_norm(up);
    if (piece_too_narrow(fminf(width, height), error))
        return;
    vec3s normal = glms_vec3_normalize(glms_vec3_cross(right, up));
    bool banded =
        error < shade_band_error && fabsf(normal.y) < 0.1F && fminf(width, fabsf(up.y)) > 3 * shade_band;
    const float banded_rows[] = {0, shade_band / height, 1 - shade_band / height, 1};
    uint32_t rows = banded || piece->part.sway > 0 ? 4 : 2;
    for (uint32_t row = 0; row < rows; row++)
        for (int column = 0; column < 2; column++) {
            float along = banded ? banded_rows[row] : (float)row / (float)(rows - 1);
            struct vertex vertex = piece_flat_vertex(
                glms_vec3_muladds(up, along, glms_vec3_muladds(right, (float)column, corner)), normal);
            if (pattern_tile(piece->surface.pattern) == 0)
                glm_vec2_copy((vec2){(float)column, 1 - along}, vertex.uv[0]);
            builder_vertex(builder, vertex);
        }
    builder_grid(builder, 2, rows);
}

static void add_plain_box(const struct piece *piece, float error, struct mesh_builder *builder)
{
    vec3s size = vec3_from_doubles(piece->part.size);
    for (enum side side = 0; side < SIDE_COUNT; side++) {
        vec3s normal = piece_side_axis(side), up = piece_side_up(normal), right = glms_vec3_cross(up, normal);
        vec3s corner = glms_vec3_sub(glms_vec3_add(normal, vec3_of(0, 1, 0)), glms_vec3_add(right, up));
        if (!piece_omits(piece, side))
            add_rectangle(piece, glms_vec3_mul(glms_vec3_scale(corner, 0.5F), size),
                          glms_vec3_mul(right, size), glms_vec3_mul(up, size), error, builder);
    }
}

static void add_box(const struct piece *piece, float error, struct mesh_builder *builder)
{
    (piece_is_plain_box(piece) ? add_plain_box : rounded_build)(piece, error, builder);
}

static void add_panel(const struct piece *piece, float error, struct mesh_builder *builder)
{
    vec3s size = vec3_from_doubles(piece->part.size);
    add_rectangle(piece, vec3_of(-size.x / 2, 0, 0), vec3_of(size.x, 0, 0), vec3_of(0, size.y, 0), error,
                  builder);
}

// A prism's profile, counter-clockwise.
struct outline {
    vec2s points[MAX_PROFILE_POINTS];
    int count;
    float thickness; // twice its area over its perimeter
};

static struct outline outline_of(const struct prefab_part *part)
{
    struct outline outline = {.count = (int)part->profile.count};
    double twice_area = 0;
    double perimeter = 1e-6;
    for (int i = 0; i < outline.count; i++) {
        const double *from = part->profile.items[i].at;
        const double *to = part->profile.items[(i + 1) % outline.count].at;
        twice_area += from[0] * to[1] - from[1] * to[0];
        perimeter += hypot(to[0] - from[0], to[1] - from[1]);
    }
    for (int i = 0; i < outline.count; i++) {
        const double *at = part->profile.items[twice_area > 0 ? i : outline.count - 1 - i].at;
        outline.points[i] = (vec2s){{(float)at[0], (float)at[1]}};
    }
    outline.thickness = (float)(fabs(twice_area) / perimeter);
    return outline;
}

static float turning(vec2s a, vec2s b, vec2s c)
{
    return glms_vec2_cross(glms_vec2_sub(b, a), glms_vec2_sub(c, a));
}

// Leaves out corners that lie near the line between their neighbours.
static void simplify_outline(struct outline *outline, float error)
{
    for (int i = 0; i < outline->count && outline->count > 4; i++) {
        vec2s before = outline->points[(i + outline->count - 1) % outline->count];
        vec2s after = outline->points[(i + 1) % outline->count];
        if (fabsf(turning(before, outline->points[i], after)) >=
            error / 2 * glms_vec2_distance(before, after))
            continue;
        outline->count--; // the loop then passes over its neighbour, so that errors do not add up
        memmove(&outline->points[i], &outline->points[i + 1],
                (size_t)(outline->count - i) * sizeof *outline->points);
    }
}

// Whether the triangle at `ring[i]` is convex and holds no other point of the ring.
static bool is_ear(const struct outline *outline, const int *ring, int count, int i)
{
    vec2s a = outline->points[ring[(i + count - 1) % count]];
    vec2s b = outline->points[ring[i]];
    vec2s c = outline->points[ring[(i + 1) % count]];
    for (int other = 2; other < count - 1; other++) {
        vec2s point = outline->points[ring[(i + other) % count]];
        if (turning(a, b, point) >= 0 && turning(b, c, point) >= 0 && turning(c, a, point) >= 0)
            return false;
    }
    return turning(a, b, c) > 0;
}

// By ear clipping. `z` also tells which way it faces.
static void add_cap(const struct outline *outline, float z, struct mesh_builder *builder)
{
    int ring[MAX_PROFILE_POINTS];
    uint32_t first = (uint32_t)builder->vertices.count;
    for (int i = 0; i < outline->count; i++) {
        ring[i] = i;
        builder_vertex(builder, piece_flat_vertex(vec3_of(outline->points[i].x, outline->points[i].y, z),
                                                  vec3_of(0, 0, copysignf(1, z))));
    }
    for (int count = outline->count; count >= 3; count--) {
        int ear = 0;
        while (ear < count - 1 && !is_ear(outline, ring, count, ear))
            ear++;
        uint32_t before = first + (uint32_t)ring[(ear + count - 1) % count];
        uint32_t after = first + (uint32_t)ring[(ear + 1) % count];
        builder_triangle(builder, z > 0 ? before : after, first + (uint32_t)ring[ear],
                         z > 0 ? after : before);
        for (int i = ear; i < count - 1; i++)
            ring[i] = ring[i + 1];
    }
}

static void add_prism(const struct piece *piece, float error, struct mesh_builder *builder)
{
    struct outline outline = outline_of(&piece->part);
    simplify_outline(&outline, error);
    float depth = (float)piece->part.depth;
    for (int i = 0; i < outline.count; i++) {
        vec2s from = outline.points[i];
        vec2s edge = glms_vec2_sub(outline.points[(i + 1) % outline.count], from);
        bool underside = edge.x > 0 && edge.y == 0;
        if (glms_vec2_norm2(edge) > 0 && !(underside && piece_omits(piece, SIDE_BOTTOM)))
            add_rectangle(piece, vec3_of(from.x, from.y, depth / 2), vec3_of(0, 0, -depth),
                          vec3_of(edge.x, edge.y, 0), error, builder);
    }
    if (piece_too_narrow(outline.thickness, 0.8F * error))
        return;
    if (!piece_omits(piece, SIDE_FRONT))
        add_cap(&outline, depth / 2, builder);
    if (!piece_omits(piece, SIDE_BACK))
        add_cap(&outline, -depth / 2, builder);
}

// From afar its stones are too small to tell apart.
static void add_stonework(const struct piece *piece, float error, struct mesh_builder *builder)
{
    (piece_too_narrow((float)piece->part.size[1] / 3, error) ? add_prism : stonework_build)(piece, error,
                                                                                            builder);
}

void solid_build(const struct piece *piece, float error, struct mesh_builder *builder)
{
    static void (*const builders[])(const struct piece *, float, struct mesh_builder *) = {
        [PIECE_BOX] = add_box,       [PIECE_PANEL] = add_panel,
        [PIECE_PRISM] = add_prism,   [PIECE_LATHE] = lathe_build,
        [PIECE_ROCK] = rock_build,   [PIECE_STONEWORK] = add_stonework,
        [PIECE_HULL] = hull_build,   [PIECE_TUBE] = tube_build,
        [PIECE_CORAL] = coral_build, [PIECE_LETTERING] = lettering_build};
    builders[piece->part.shape](piece, error, builder);
}
