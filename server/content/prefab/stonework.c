// Courses of stones fill the profile, and each stone goes right through the wall.
#include "content/prefab/stonework.h"

#include "base/noise.h"

static const float BEVEL = 0.11F; // of a stone's height

struct mason {
    const struct prefab_part *part;
    struct mesh_builder *builder;
    bool bevelled;
    uint32_t random;
};

struct stone {
    vec2s corners[4]; // counter-clockwise from the bottom left
    float faces[2];   // Z of its back and its front
    vec2s shift;      // of its texture
    vec3s tone;
};

// The first X beyond `x` at which the profile crosses this height, and how many times it does so from there
// on.
static float next_crossing(const struct prefab_part *part, float x, float y, int *count)
{
    float next = INFINITY;
    *count = 0;
    for (size_t i = 0; i < part->profile.count; i++) {
        const double *from = part->profile.items[i].at,
                     *to = part->profile.items[(i + 1) % part->profile.count].at;
        if ((from[1] > y) == (to[1] > y))
            continue;
        float crossing = (float)(from[0] + (y - from[1]) / (to[1] - from[1]) * (to[0] - from[0]));
        *count += crossing > x;
        next = crossing > x ? fminf(next, crossing) : next;
    }
    return next;
}

static bool is_inside(const struct prefab_part *part, vec2s point)
{
    int count;
    next_crossing(part, point.x, point.y, &count);
    return count % 2;
}

// The corners are counter-clockwise from outside. The texture is laid on along `axis`.
static void add_quad(const struct mason *mason, const struct stone *stone, const vec3s corners[4], vec3s axis)
{
    vec3s normal = glms_vec3_normalize(
        glms_vec3_cross(glms_vec3_sub(corners[2], corners[0]), glms_vec3_sub(corners[3], corners[1])));
    for (int i = 0; i < 4; i++) {
        struct vertex vertex = piece_flat_vertex(corners[i ^ (i / 2)], axis);
        glm_vec3_copy(normal.raw, vertex.normal);
        glm_vec2_add(vertex.uv[0], (vec2){stone->shift.x, stone->shift.y}, vertex.uv[0]);
        vertex_set_color(&vertex, stone->tone);
        builder_vertex(mason->builder, vertex);
    }
    builder_grid(mason->builder, 2, 2);
}

static float bevel_of(const struct mason *mason)
{
    return mason->bevelled ? BEVEL * (float)mason->part->size[1] : 0;
}

// Where the bevel of the back (0) or the front (1) begins.
static vec3s rim_at(const struct mason *mason, const struct stone *stone, int corner, int face)
{
    vec2s at = stone->corners[corner % 4];
    return vec3_of(at.x, at.y, stone->faces[face] + (face ? -0.7F : 0.7F) * bevel_of(mason));
}

static void add_face(struct mason *mason, const struct stone *stone, int face, uint32_t random)
{
    vec3s rim[4], flat[4], axis = vec3_of(0, 0, face ? 1 : -1);
    vec2s middle = glms_vec2_lerp(stone->corners[0], stone->corners[2], 0.5F);
    for (int i = 0; i < 4; i++) {
        flat[i] = rim[i] = rim_at(mason, stone, face ? i : 3 - i, face);
        for (int c = 0; c < 2; c++) {
            float room = middle.raw[c] - rim[i].raw[c];
            flat[i].raw[c] +=
                copysignf(fminf(bevel_of(mason) * (1 + random_unit(&random)), fabsf(room) / 2), room);
        }
        flat[i].z = stone->faces[face];
    }
    add_quad(mason, stone, flat, axis);
    for (int i = 0; i < 4 && mason->bevelled; i++)
        add_quad(mason, stone, (vec3s[]){rim[i], rim[(i + 1) % 4], flat[(i + 1) % 4], flat[i]}, axis);
}

// Only those that no other stone is sure to hide.
static void add_sides(struct mason *mason, const struct stone *stone)
{
    static const vec2s outward[] = {{{0, -1}}, {{1, 0}}, {{0, 1}}, {{-1, 0}}};
    for (int i = 0; i < 4; i++) {
        float reach = (i % 2 ? 0.3F : 0.7F) * (float)mason->part->size[1];
        bool hidden = mason->part->folds == 0 || !mason->bevelled; // or a sunken neighbour would show a gap
        for (int end = 0; end < 2; end++) {
            vec2s edge = glms_vec2_lerp(stone->corners[i], stone->corners[(i + 1) % 4], end ? 0.9F : 0.1F);
            hidden &= is_inside(mason->part, glms_vec2_muladds(outward[i], reach, edge));
        }
        if (!hidden)
            add_quad(mason, stone,
                     (vec3s[]){rim_at(mason, stone, i, 0), rim_at(mason, stone, i + 1, 0),
                               rim_at(mason, stone, i + 1, 1), rim_at(mason, stone, i, 1)},
                     vec3_of(outward[i].x, outward[i].y, 0));
    }
}

// In a ruin, stones have sunk back from the face, and those that bear no other are broken and worn round.
static void decay(struct mason *mason, struct stone *stone)
{
    float amount = (float)mason->part->folds, height = stone->corners[3].y - stone->corners[0].y;
    float length = stone->corners[1].x - stone->corners[0].x;
    uint32_t random = hash32(mason->random);
    float sinking = mason->bevelled ? 0.55F * amount : 0;
    for (int face = 0; face < 2; face++)
        stone->faces[face] *= 1 - sinking * powf(random_unit(&random), 3);
    for (int corner = 2; corner < 4; corner++) {
        vec2s *at = &stone->corners[corner];
        float inward = corner == 2 ? -length : length;
        if (is_inside(mason->part, (vec2s){{at->x + 0.2F * inward, at->y + 0.6F * height}}))
            continue;
        at->x += 0.7F * amount * inward * random_unit(&random);
        at->y -= 1.4F * amount * height * random_unit(&random);
    }
}

static void lay_stone(struct mason *mason, vec2s low, vec2s high)
{
    float height = (float)mason->part->size[1], half = (float)mason->part->depth / 2;
    struct stone stone = {{low, {{high.x, low.y}}, high, {{low.x, high.y}}}};
    for (int i = 0; i < 4; i++) { // they only grow, so that no light gets between them
        stone.corners[i].x += (i % 3 ? 1.0F : -1.0F) * height * random_between(&mason->random, 0, 0.1F);
        stone.corners[i].y += (i / 2 ? 1.0F : -1.0F) * height * random_between(&mason->random, 0, 0.07F);
    }
    for (int face = 0; face < 2; face++) {
        stone.faces[face] = (face ? 1.0F : -1.0F) * (half - fminf(BEVEL * height, half / 4) *
                                                                random_between(&mason->random, 0, 0.7F));
        stone.shift.raw[face] = random_between(&mason->random, 0, 10);
    }
    decay(mason, &stone);
    float warmth = random_between(&mason->random, -0.07F, 0.07F);
    stone.tone = glms_vec3_scale(vec3_of(0.93F + warmth, 0.93F, 0.93F - warmth),
                                 random_between(&mason->random, 0.55F, 1));
    for (int face = 0; face < 2; face++)
        add_face(mason, &stone, face, hash32(mason->random + (uint32_t)face));
    add_sides(mason, &stone);
}

static bool is_full(const struct mason *mason)
{
    return mason->builder->indices.count >
           3 * (size_t)PREFAB_MAX_TRIANGLES; // which its prefab is refused for
}

static void lay_course(struct mason *mason, float foot, float top)
{
    float length = (float)mason->part->size[0], middle = (foot + top) / 2;
    int left;
    for (float x = next_crossing(mason->part, -INFINITY, middle, &left); left >= 2;
         x = next_crossing(mason->part, x, middle, &left)) {
        float end = next_crossing(mason->part, x, middle, &left);
        while (left % 2 && x < end && !is_full(mason)) {
            float next = x + length * random_between(&mason->random, 0.45F, 1.55F);
            next = end - next < 0.35F * length ? end : next;
            lay_stone(mason, (vec2s){{x, foot}}, (vec2s){{next, top}});
            x = next;
        }
        x = end;
    }
}

void stonework_build(const struct piece *piece, float error, struct mesh_builder *builder)
{
    float height = (float)piece->part.size[1];
    struct mason mason = {&piece->part, builder, error < BEVEL * height, piece->seed};
    struct box bounds = piece_bounds(piece);
    for (float foot = bounds.min.y; foot < bounds.max.y && !is_full(&mason);) {
        float top = foot + height * random_between(&mason.random, 0.65F, 1.35F);
        top = bounds.max.y - top < 0.4F * height ? bounds.max.y : top;
        lay_course(&mason, foot, top);
        foot = top;
    }
}
