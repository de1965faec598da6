#include "content/prefab/snow.h"

#include <stdlib.h>

#include "base/noise.h"
#include "content/model/snow_mesh.h"

// Metres.
static const float DEEPEST = 0.48F;
static const float NARROWEST = 0.02F;    // of what holds any
static const float LUMP = 0.8F;          // along an edge
static const float BROAD = 1.5F;         // a top that the wind shapes
static const float THIN = 0.2F;          // a ledge from which the wind takes it in places
static const float WELD = 1e-3F;         // between corners that are one
static const float LUMPY_ERROR = 0.03F;  // beyond which an edge is straight
static const float ROUNDED_ERROR = 0.1F; // and square

static const float STEEPEST = 0.6F; // the cosine of the slope that holds it
enum { MOST_LUMPS = 24, MOST_ICICLES = 120, MOST_FACES = 1600, MOST_DUNED_FACES = 8 };

struct corner {
    vec3s position, normal;
    vec3s outward; // level; about 1 long across each edge of the rim, and zeroed away from it
    uint32_t top;  // its vertex
};

// The faces of a piece that look upward.
struct ledge {
    ARRAY(struct corner) corners;
    ARRAY(uint32_t) faces;
    ARRAY(uint32_t) rim; // pairs, counter-clockwise from above
    float width, depth;
    float ridge; // the height of the highest corner, if its faces are steep; or else INFINITY
};

static uint32_t corner_at(struct ledge *ledge, const struct vertex *vertex)
{
    vec3s position = vec3_from_floats(vertex->position);
    uint32_t index = 0;
    while (index < ledge->corners.count &&
           glms_vec3_distance(ledge->corners.items[index].position, position) > WELD)
        index++;
    if (index == ledge->corners.count)
        ARRAY_PUSH(&ledge->corners, {position});
    struct corner *corner = &ledge->corners.items[index];
    corner->normal = glms_vec3_add(corner->normal, vec3_from_floats(vertex->normal));
    return index;
}

// Gives their area.
static float find_faces(struct ledge *ledge, const struct mesh_builder *placed, float steepest)
{
    float area = 0;
    for (size_t i = 0; i < placed->indices.count && ledge->faces.count < 3 * MOST_FACES; i += 3) {
        vec3s normal =
            triangle_normal(mesh_triangle(&(struct mesh){placed->vertices.items}, placed->indices.items + i));
        if (normal.y <= steepest * glms_vec3_norm(normal))
            continue;
        area += glms_vec3_norm(normal) / 2;
        for (size_t c = 0; c < 3; c++) {
            uint32_t corner = corner_at(ledge, &placed->vertices.items[placed->indices.items[i + c]]);
            ARRAY_PUSH(&ledge->faces, corner);
        }
    }
    for (size_t i = 0; i < ledge->corners.count; i++)
        glm_vec3_normalize(ledge->corners.items[i].normal.raw);
    return area;
}

static uint32_t next_corner(const struct ledge *ledge, size_t i)
{
    return ledge->faces.items[i - i % 3 + (i + 1) % 3];
}

// Adds an edge's own direction to a corner's, so that a right angle is mitred and a straight run is not
// doubled.
static void face_outward(struct corner *corner, vec3s outward)
{
    float alike = fmaxf(glms_vec3_dot(corner->outward, outward), 0);
    corner->outward = glms_vec3_divs(glms_vec3_add(corner->outward, outward), 1 + alike);
}

// Gives its length.
static float find_rim(struct ledge *ledge)
{
    float length = 0;
    for (size_t i = 0; i < ledge->faces.count; i++) {
        uint32_t from = ledge->faces.items[i], to = next_corner(ledge, i);
        bool shared = false;
        for (size_t j = 0; j < ledge->faces.count && !shared; j++)
            shared = ledge->faces.items[j] == to && next_corner(ledge, j) == from;
        if (shared)
            continue;
        vec3s along = glms_vec3_sub(ledge->corners.items[to].position, ledge->corners.items[from].position);
        vec3s outward = glms_vec3_normalize(vec3_of(-along.z, 0, along.x));
        face_outward(&ledge->corners.items[from], outward);
        face_outward(&ledge->corners.items[to], outward);
        ARRAY_PUSH(&ledge->rim, from);
        ARRAY_PUSH(&ledge->rim, to);
        length += glms_vec3_norm(along);
    }
    return length;
}

static bool is_covered(const struct ledge *ledge, const struct occlusion *occlusion)
{
    const float clearance = 0.05F, inset = 0.3F;
    for (size_t i = 0; i < ledge->corners.count; i++) {
        const struct corner *corner = &ledge->corners.items[i];
        vec3s point = glms_vec3_muladds(corner->outward, -inset * fminf(ledge->width, 1), corner->position);
        point.y += clearance + inset * fminf(ledge->width, 1) *
                                   glms_vec2_norm((vec2s){{corner->normal.x, corner->normal.z}}) * 2;
        if (!occlusion_covers(occlusion, point))
            return false;
    }
    return true;
}

// A step along the slope at a corner, which is level as seen from above.
static vec3s along_slope(const struct corner *corner, float metres)
{
    vec3s step = glms_vec3_scale(corner->outward, metres);
    step.y = -glms_vec3_dot(step, corner->normal) / fmaxf(corner->normal.y, STEEPEST);
    return glms_vec3_add(corner->position, step);
}

// On a steep roof it thins toward the ridge.
static float depth_at(const struct ledge *ledge, vec3s point)
{
    const float thinnest = 0.75F, within = 2; // a share, and metres of height
    return ledge->depth * mix(thinnest, 1, saturate((ledge->ridge - point.y) / within));
}

// The shoulder, which bulges past the edge where the snow is deep, and then the foot.
static uint32_t add_brow(const struct ledge *ledge, struct corner at, bool rounded, struct mesh_builder *snow)
{
    float lump = snow_lumps(at.position, fminf(2 * LUMP, 2.5F * ledge->width), 1),
          depth = depth_at(ledge, at.position);
    float bulge = mix(-0.25F + 0.5F * lump, 0.1F + 0.3F * lump, saturate(depth / DEEPEST));
    vec3s shoulder = along_slope(&at, rounded ? depth * bulge : 0);
    uint32_t first = snow_vertex(snow, shoulder, rounded ? depth * (0.74F + 0.55F * lump) : 0,
                                 glms_vec3_muladds(at.normal, 0.55F, glms_vec3_normalize(at.outward)), true);
    if (ledge->width < THIN)
        snow_fray(snow, first, THIN * (0.55F + 1.5F * lump));
    if (rounded)
        snow_vertex(snow, at.position, 0,
                    glms_vec3_muladds(at.normal, -0.3F, glms_vec3_normalize(at.outward)), true);
    return first;
}

// The top's edge is straight, so each of its ends fans out to half of the shoulder.
static void add_edge(const struct ledge *ledge, const struct corner *from, const struct corner *to,
                     float error, struct mesh_builder *snow)
{
    bool rounded = error < ROUNDED_ERROR && ledge->depth > 4 * error;
    float length = glms_vec3_distance(from->position, to->position);
    bool lumpy = error < LUMPY_ERROR && ledge->depth > (error > 0 ? DEEPEST / 2 : DEEPEST / 8);
    int lumps = lumpy ? (int)clampf(length / (error > 0 ? LUMP : LUMP / 2), 1, MOST_LUMPS) : 1;
    uint32_t before = add_brow(ledge, *from, rounded, snow);
    for (int i = 1; i <= lumps; i++) {
        float share = (float)i / (float)lumps;
        uint32_t after = add_brow(ledge,
                                  (struct corner){glms_vec3_lerp(from->position, to->position, share),
                                                  glms_vec3_lerp(from->normal, to->normal, share),
                                                  glms_vec3_lerp(from->outward, to->outward, share)},
                                  rounded, snow);
        if (i == lumps / 2 + 1)
            builder_triangle(snow, from->top, before, to->top);
        builder_triangle(snow, i <= lumps / 2 ? from->top : to->top, before, after);
        if (rounded) {
            builder_triangle(snow, before, before + 1, after + 1);
            builder_triangle(snow, before, after + 1, after);
        }
        before = after;
    }
}

// Along eaves, in clusters. Each is two triangles back to back, since it is seen from both sides.
static void add_icicles(const struct corner *from, const struct corner *to, struct mesh_builder *snow)
{
    const float spacing = 0.13F, longest = 0.9F, fascia = 0.16F, girth = 0.012F, lowest_eaves = 2;
    vec3s way = glms_vec3_sub(to->position, from->position), along = glms_vec3_normalize(way);
    vec3s outward = vec3_of(-along.z, 0, along.x);
    if (glms_vec3_dot(outward, from->normal) < 0.3F || from->position.y < lowest_eaves)
        return;
    uint32_t random = hash_cell((int)(100 * from->position.x), (int)(100 * from->position.z), 0);
    int count = (int)fminf(glms_vec3_norm(way) / spacing, MOST_ICICLES);
    for (int i = 0; i < count; i++) {
        vec3s root = glms_vec3_muladds(way, ((float)i + random_unit(&random)) / (float)count, from->position);
        float share = glm_pow2(random_unit(&random)) * saturate(5 * snow_lumps(root, 1.7F, 4) - 0.85F);
        if (share < 0.06F)
            continue;
        root = glms_vec3_muladds(outward, 0.08F, root);
        vec3s side = glms_vec3_scale(glms_vec3_add(along, i % 2 ? outward : glms_vec3_negate(outward)),
                                     girth * (0.7F + share));
        uint32_t tip = snow_vertex(snow, root, -fascia - longest * share, outward, true);
        snow_vertex(snow, glms_vec3_add(root, side), 0, outward, true);
        snow_vertex(snow, glms_vec3_sub(root, side), 0, outward, true);
        builder_triangle(snow, tip, tip + 1, tip + 2);
        builder_triangle(snow, tip, tip + 2, tip + 1);
    }
}

static void add_top(const struct ledge *ledge, struct mesh_builder *snow)
{
    for (const uint32_t *at = ledge->faces.items; at < ledge->faces.items + ledge->faces.count; at += 3)
        builder_triangle(snow, ledge->corners.items[at[0]].top, ledge->corners.items[at[1]].top,
                         ledge->corners.items[at[2]].top);
}

// As seen from above.
static float rim_distance(const struct ledge *ledge, vec3s point)
{
    float nearest = INFINITY;
    for (size_t i = 0; i < ledge->rim.count; i += 2) {
        vec3s from = ledge->corners.items[ledge->rim.items[i]].position;
        vec3s along = glms_vec3_sub(ledge->corners.items[ledge->rim.items[i + 1]].position, from);
        vec3s apart = glms_vec3_sub(point, from);
        along.y = apart.y = 0;
        float share = saturate(glms_vec3_dot(apart, along) / (glms_vec3_norm2(along) + WELD));
        nearest = fminf(nearest, glms_vec3_distance(apart, glms_vec3_scale(along, share)));
    }
    return nearest;
}

// What the wind adds to a broad top, or takes from it: it strips a steep roof's ridge. Nothing at its edge,
// which meets the shoulder.
static float dune_at(const struct ledge *ledge, vec3s point, float inset)
{
    const float size = 3.3F, height = 0.3F, scour_size = 4.2F, scour = 0.85F;
    vec3s place = vec3_of(point.x, 0, point.z);
    float exposure = snow_lumps(place, scour_size, 7) + 0.5F * (point.y - ledge->ridge);
    float stripped = smoothstep(-0.9F, 0.15F, exposure);
    return depth_at(ledge, point) * mix(height * snow_lumps(place, size, 6), -scour, stripped) *
           smoothstep(0, 0.7F, rim_distance(ledge, point) - 1.5F * inset);
}

static void add_dune_vertex(const struct ledge *ledge, const uint32_t face[3], vec3s shares, float inset,
                            struct mesh_builder *snow)
{
    const float step = 0.15F;
    vec3s point = {0}, normal = {0};
    float lift = 0;
    for (int c = 0; c < 3; c++) {
        const struct vertex *top = &snow->vertices.items[ledge->corners.items[face[c]].top];
        point = glms_vec3_muladds(vec3_from_floats(top->position), shares.raw[c], point);
        normal = glms_vec3_muladds(vec3_from_floats(top->normal), shares.raw[c], normal);
        lift += shares.raw[c] * top->uv[1][0];
    }
    float dune = dune_at(ledge, point, inset);
    normal.x -= (dune_at(ledge, vec3_of(point.x + step, 0, point.z), inset) - dune) / step;
    normal.z -= (dune_at(ledge, vec3_of(point.x, 0, point.z + step), inset) - dune) / step;
    snow_vertex(snow, vec3_of(point.x, point.y - lift, point.z),
                fmaxf(lift + dune, isinf(ledge->ridge) ? 0.15F * lift : -0.2F * lift), normal, true);
}

// Each face is cut into `steps` squared, so that neighbours agree along their edge.
static void add_dunes(const struct ledge *ledge, uint32_t steps, float inset, struct mesh_builder *snow)
{
    for (const uint32_t *face = ledge->faces.items; face < ledge->faces.items + ledge->faces.count; face += 3)
        for (uint32_t row = 0; row <= steps; row++)
            for (uint32_t column = 0; column <= row; column++) {
                vec3s shares = vec3_of((float)(steps - row), (float)(row - column), (float)column);
                uint32_t own = (uint32_t)snow->vertices.count, above = own - row;
                add_dune_vertex(ledge, face, glms_vec3_divs(shares, (float)steps), inset, snow);
                if (column > 0)
                    builder_triangle(snow, above - 1, own - 1, own);
                if (column > 0 && column < row)
                    builder_triangle(snow, above - 1, own, above);
            }
}

static float ridge_of(const struct ledge *ledge)
{
    const float steep = 0.82F; // the cosine of the slope
    float highest = -INFINITY, least_upward = 1;
    for (size_t i = 0; i < ledge->corners.count; i++) {
        highest = fmaxf(highest, ledge->corners.items[i].position.y);
        least_upward = fminf(least_upward, ledge->corners.items[i].normal.y);
    }
    return least_upward < steep ? highest : INFINITY;
}

static void add_pillow(struct ledge *ledge, float error, struct mesh_builder *snow)
{
    ledge->ridge = ridge_of(ledge);
    float inset = fminf(0.55F * ledge->depth + 0.05F, 0.45F * ledge->width);
    float unevenness = 0.9F * (1 - ledge->depth / DEEPEST); // the wind has its way with what is thin
    for (struct corner *corner = ledge->corners.items; corner < ledge->corners.items + ledge->corners.count;
         corner++)
        corner->top = snow_vertex(snow, along_slope(corner, -inset),
                                  depth_at(ledge, corner->position) *
                                      (1 + unevenness * snow_lumps(corner->position, LUMP, 3)),
                                  glms_vec3_muladds(corner->outward, 0.1F, corner->normal), true);
    if (error < LUMPY_ERROR && ledge->width > BROAD && ledge->faces.count <= 3 * MOST_DUNED_FACES)
        add_dunes(ledge, error > 0 ? 8 : 15, inset, snow);
    else
        add_top(ledge, snow);
    for (size_t i = 0; i < ledge->rim.count; i += 2) {
        const struct corner *from = &ledge->corners.items[ledge->rim.items[i]];
        const struct corner *to = &ledge->corners.items[ledge->rim.items[i + 1]];
        add_edge(ledge, from, to, error, snow);
        if (error < LUMPY_ERROR && ledge->depth >= DEEPEST)
            add_icicles(from, to, snow);
    }
}

// Moves each inner corner's height in `tops` toward the mean of its neighbours', and never into the rock.
static void settle(const struct ledge *ledge, float *tops)
{
    vec2s *sums = allocate(ledge->corners.count, sizeof *sums); // with their counts in y
    for (size_t i = 0; i < ledge->faces.count; i++) {
        vec2s *sum = &sums[ledge->faces.items[i]];
        *sum = glms_vec2_add(*sum, (vec2s){{tops[next_corner(ledge, i)], 1}});
    }
    for (size_t i = 0; i < ledge->corners.count; i++) {
        const struct corner *corner = &ledge->corners.items[i];
        if (glms_vec3_norm2(corner->outward) == 0)
            tops[i] = fmaxf(mix(tops[i], sums[i].x / sums[i].y, 0.6F), corner->position.y);
    }
    free(sums);
}

// Gives the vertices of the ledge's top the normals of the faces between them.
static void shade_top(const struct ledge *ledge, struct mesh_builder *snow)
{
    for (const uint32_t *at = ledge->faces.items; at < ledge->faces.items + ledge->faces.count; at += 3) {
        uint32_t tops[3];
        for (int c = 0; c < 3; c++)
            tops[c] = ledge->corners.items[at[c]].top;
        vec3s normal =
            glms_vec3_normalize(triangle_normal(mesh_triangle(&(struct mesh){snow->vertices.items}, tops)));
        for (int c = 0; c < 3; c++)
            glm_vec3_add(snow->vertices.items[tops[c]].normal, normal.raw,
                         snow->vertices.items[tops[c]].normal);
    }
    for (size_t i = 0; i < ledge->corners.count; i++)
        glm_vec3_normalize(snow->vertices.items[ledge->corners.items[i].top].normal);
}

// A rock has no edge: its snow is a cushion that fills its steps, and curls into its steep sides.
static void add_mound(struct ledge *ledge, float error, struct mesh_builder *snow)
{
    const float buried = 0.03F;
    float *tops = allocate(ledge->corners.count, sizeof *tops);
    for (size_t i = 0; i < ledge->corners.count; i++) {
        const struct corner *corner = &ledge->corners.items[i];
        float outer = 1 - saturate(rim_distance(ledge, corner->position) / (0.8F * ledge->depth));
        tops[i] = corner->position.y +
                  1.25F * ledge->depth * sqrtf(1 - outer * outer) * smoothstep(0.1F, 0.7F, corner->normal.y);
    }
    for (int i = 0; i < (error < LUMPY_ERROR ? 2 : 1); i++)
        settle(ledge, tops);
    for (size_t i = 0; i < ledge->corners.count; i++) {
        struct corner *corner = &ledge->corners.items[i];
        float lumps = fmaxf(1 + 1.5F * snow_lumps(corner->position, 0.6F * LUMP, 8), 0);
        corner->top = snow_vertex(snow, glms_vec3_muladds(corner->normal, -buried, corner->position),
                                  (tops[i] - corner->position.y) * lumps, vec3_of(0, 1, 0), true);
        snow_fray(snow, corner->top, (tops[i] - corner->position.y) * lumps - buried);
    }
    free(tops);
    shade_top(ledge, snow);
    add_top(ledge, snow);
}

void snow_add_cap(const struct piece *piece, const struct mesh_builder *placed,
                  const struct occlusion *occlusion, float error, struct mesh_builder *snow)
{
    if (snow_is_full(snow))
        return;
    bool rock = piece_is_radial(piece);
    struct ledge ledge = {0};
    float area = find_faces(&ledge, placed, rock ? 0.25F : STEEPEST);
    ledge.width = 2 * area / (find_rim(&ledge) + WELD);
    ledge.depth = (float)piece->part.snow * fminf(DEEPEST, 0.02F + (rock ? 0.55F : 0.75F) * ledge.width);
    if (ledge.width > NARROWEST && ledge.depth > (rock ? 3 : 1.5F) * error &&
        !is_covered(&ledge, occlusion)) {
        if (rock)
            add_mound(&ledge, error, snow);
        else
            add_pillow(&ledge, error, snow);
    }
    free(ledge.corners.items);
    free(ledge.faces.items);
    free(ledge.rim.items);
}
