#include "content/model/occlusion.h"

#include <stdlib.h>
#include <sys/param.h>

enum { RAYS = 16, NEIGHBOURS = 16 }; // vertices that follow each other lie together, and share a search
static const float ray_length = 1.1F;
static const float lift = 0.01F; // off the surface, so that it does not hide itself
static const float darkest = 0.42F;

typedef ARRAY(const struct occluder *) shortlist;

// Where a vertex's shade is found.
struct probe {
    struct vertex *vertex;
    vec3s point;
};

typedef ARRAY(struct probe) probe_list;

void occlusion_add(struct occlusion *occlusion, const struct mesh_builder *builder)
{
    for (size_t i = 0; i < builder->indices.count; i += 3) {
        struct occluder occluder = {.bounds = box_empty()};
        for (size_t c = 0; c < 3; c++) {
            occluder.corners[c] =
                vec3_from_floats(builder->vertices.items[builder->indices.items[i + c]].position);
            occluder.bounds = box_include(occluder.bounds, occluder.corners[c]);
        }
        occluder.normal = glms_vec3_cross(glms_vec3_sub(occluder.corners[1], occluder.corners[0]),
                                          glms_vec3_sub(occluder.corners[2], occluder.corners[0]));
        ARRAY_PUSH(&occlusion->occluders, occluder);
    }
}

// Whether any of the box is on its front side.
static bool faces(const struct occluder *occluder, struct box box)
{
    vec3s foremost;
    for (int axis = 0; axis < 3; axis++)
        foremost.raw[axis] = occluder->normal.raw[axis] > 0 ? box.max.raw[axis] : box.min.raw[axis];
    return glms_vec3_dot(glms_vec3_sub(foremost, occluder->corners[0]), occluder->normal) > 0;
}

// Finds those among `all` that a ray from one of the probes can reach.
static void find_near(const shortlist *all, const struct probe *probes, size_t count, shortlist *near)
{
    struct box box = box_empty();
    for (size_t i = 0; i < count; i++)
        box = box_include(box, probes[i].point);
    box = (struct box){glms_vec3_subs(box.min, lift), glms_vec3_adds(box.max, lift)};
    struct box reach = {glms_vec3_subs(box.min, ray_length), glms_vec3_adds(box.max, ray_length)};
    near->count = 0;
    for (size_t i = 0; i < all->count; i++)
        if (box_touches(all->items[i]->bounds, reach) && faces(all->items[i], box))
            ARRAY_PUSH(near, all->items[i]);
}

// Rays from one point, laid out so that the compiler can take several at once.
struct fan {
    vec3s origin, normal;
    float x[RAYS], y[RAYS], z[RAYS], length[RAYS];
};

// On a golden-angle spiral over the disc, lifted onto the hemisphere: that weights them by their cosine.
static struct fan upright_fan(void)
{
    static const float golden_angle = 2.39996F;
    struct fan fan = {0};
    for (int ray = 0; ray < RAYS; ray++) {
        float area = ((float)ray + 0.5F) / RAYS;
        fan.x[ray] = sqrtf(area) * cosf(golden_angle * (float)ray);
        fan.y[ray] = sqrtf(area) * sinf(golden_angle * (float)ray);
        fan.z[ray] = sqrtf(1 - area);
    }
    return fan;
}

static inline float along(const struct fan *fan, int ray, vec3s vector)
{
    return fan->x[ray] * vector.x + fan->y[ray] * vector.y + fan->z[ray] * vector.z;
}

// A ray meets a triangle if it is inside the three planes through the origin and its edges. Back faces do not
// count: a vertex inside another part must not stain its face.
static void shorten(struct fan *fan, const struct occluder *occluder)
{
    vec3s corners[3], normal = occluder->normal;
    float height = glms_vec3_dot(glms_vec3_sub(occluder->corners[0], fan->origin), normal);
    if (height >= 0 || box_distance(occluder->bounds, fan->origin) > ray_length)
        return;
    bool in_front = false;
    for (int c = 0; c < 3; c++) {
        corners[c] = glms_vec3_sub(occluder->corners[c], fan->origin);
        in_front |= glms_vec3_dot(corners[c], fan->normal) > 0;
    }
    if (!in_front)
        return;
    vec3s a = glms_vec3_cross(corners[0], corners[1]), b = glms_vec3_cross(corners[1], corners[2]),
          c = glms_vec3_cross(corners[2], corners[0]);
    for (int ray = 0; ray < RAYS; ray++) {
        float distance = height / along(fan, ray, normal);
        bool meets = (along(fan, ray, a) <= 0) & (along(fan, ray, b) <= 0) & (along(fan, ray, c) <= 0) &
                     (distance > 0) & (distance < fan->length[ray]);
        fan->length[ray] = meets ? distance : fan->length[ray];
    }
}

// 1 where no ray meets anything, and less the sooner they do.
static float openness(const struct occlusion *occlusion, const shortlist *near, const struct fan *upright,
                      vec3s point, vec3s normal)
{
    struct fan fan = {glms_vec3_muladds(normal, lift, point), normal};
    vec3s east = glms_vec3_normalize(glms_vec3_cross(vec3_of(0.02F, 1, 0.03F), normal));
    vec3s north = glms_vec3_cross(normal, east);
    for (int ray = 0; ray < RAYS; ray++) {
        fan.x[ray] = along(upright, ray, vec3_of(east.x, north.x, normal.x));
        fan.y[ray] = along(upright, ray, vec3_of(east.y, north.y, normal.y));
        fan.z[ray] = along(upright, ray, vec3_of(east.z, north.z, normal.z));
        fan.length[ray] = occlusion->grounded && fan.y[ray] < 0
                              ? glm_min(ray_length, glm_max(fan.origin.y, 0) / -fan.y[ray])
                              : ray_length;
    }
    for (size_t i = 0; i < near->count; i++)
        shorten(&fan, near->items[i]);
    float sum = 0;
    for (int ray = 0; ray < RAYS; ray++)
        sum += fan.length[ray];
    return sum / (RAYS * ray_length);
}

// One for each vertex that is in use.
static probe_list place_probes(struct mesh_builder *builder, size_t first_vertex, size_t first_index,
                               float inset)
{
    struct vertex *vertices = builder->vertices.items;
    vec4s *middles =
        allocate(builder->vertices.count - first_vertex, sizeof *middles); // sums, with their counts in w
    for (size_t i = first_index; i < builder->indices.count; i++)
        for (size_t other = i - i % 3; other < i - i % 3 + 3; other++) {
            vec4s *sum = &middles[builder->indices.items[i] - first_vertex];
            *sum = glms_vec4_add(
                *sum, glms_vec4(vec3_from_floats(vertices[builder->indices.items[other]].position), 1));
        }
    probe_list probes = {0};
    for (size_t i = first_vertex; i < builder->vertices.count; i++) {
        vec4s sum = middles[i - first_vertex];
        if (sum.w == 0)
            continue;
        vec3s position = vec3_from_floats(vertices[i].position);
        vec3s normal = vec3_from_floats(vertices[i].normal);
        vec3s inward = glms_vec3_sub(glms_vec3_divs(glms_vec3(sum), sum.w), position);
        inward =
            glms_vec3_muladds(normal, -glms_vec3_dot(inward, normal), inward); // stays above a curved surface
        ARRAY_PUSH(&probes, {&vertices[i], glms_vec3_muladds(inward, inset, position)});
    }
    free(middles);
    return probes;
}

void occlusion_bake(const struct occlusion *occlusion, struct mesh_builder *builder, size_t first_vertex,
                    size_t first_index, float inset)
{
    probe_list probes = place_probes(builder, first_vertex, first_index, inset);
    const struct fan upright = upright_fan();
    shortlist around = {0}, near = {0};
    for (size_t i = 0; i < occlusion->occluders.count; i++)
        ARRAY_PUSH(&near, &occlusion->occluders.items[i]);
    find_near(&near, probes.items, probes.count, &around);
    for (size_t i = 0; i < probes.count; i++) {
        if (i % NEIGHBOURS == 0)
            find_near(&around, probes.items + i, MIN(NEIGHBOURS, probes.count - i), &near);
        struct vertex *vertex = probes.items[i].vertex;
        float open =
            openness(occlusion, &near, &upright, probes.items[i].point, vec3_from_floats(vertex->normal));
        for (int c = 0; c < 3; c++)
            vertex->color[c] = (uint16_t)((float)vertex->color[c] * mix(darkest, 1, open));
    }
    free(around.items);
    free(near.items);
    free(probes.items);
}

bool occlusion_covers(const struct occlusion *occlusion, vec3s point)
{
    for (size_t i = 0; i < occlusion->occluders.count; i++) {
        const struct box *bounds = &occlusion->occluders.items[i].bounds;
        if (point.x < bounds->min.x || point.x > bounds->max.x || point.z < bounds->min.z ||
            point.z > bounds->max.z)
            continue;
        struct occluder triangle = occlusion->occluders.items[i];
        if (glm_ray_triangle(point.raw, (vec3){0, 1, 0}, triangle.corners[0].raw, triangle.corners[1].raw,
                             triangle.corners[2].raw, NULL))
            return true;
    }
    return false;
}

void occlusion_finish(struct occlusion *occlusion)
{
    free(occlusion->occluders.items);
}
