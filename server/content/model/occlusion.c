#include "content/model/occlusion.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/vectorised.h"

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

// Finds those among `all` that a ray from one of the probes can reach.
static void find_near(const shortlist *all, const struct probe *probes, size_t count, shortlist *near)
{
    struct box box = box_empty();
    for (size_t i = 0; i < count; i++)
        box = box_include(box, probes[i].point);
    struct box reach = {glms_vec3_subs(box.min, lift + ray_length),
                        glms_vec3_adds(box.max, lift + ray_length)};
    near->count = 0;
    for (size_t i = 0; i < all->count; i++)
        if (box_touches(all->items[i]->bounds, reach))
            ARRAY_PUSH(near, all->items[i]);
}

// Rays from one point, laid out so that the compiler can take several at once.
struct fan {
    vec3s origin;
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

// A ray meets a triangle if it is inside the three planes through the origin and its edges.
static void shorten(struct fan *fan, const struct occluder *occluder)
{
    vec3s corners[3], normal = occluder->normal;
    for (int c = 0; c < 3; c++)
        corners[c] = glms_vec3_sub(occluder->corners[c], fan->origin);
    float height = glms_vec3_dot(corners[0], normal);
    vec3s a = glms_vec3_cross(corners[0], corners[1]), b = glms_vec3_cross(corners[1], corners[2]),
          c = glms_vec3_cross(corners[2], corners[0]);
    for (int ray = 0; ray < RAYS; ray++) {
        float distance = height / along(fan, ray, normal);
        bool meets = (along(fan, ray, a) <= 0) & (along(fan, ray, b) <= 0) & (along(fan, ray, c) <= 0) &
                     (distance > 0) & (distance < fan->length[ray]);
        fan->length[ray] = meets ? distance : fan->length[ray];
    }
}

static struct fan fan_at(const struct probe *probe, const struct fan *upright, bool grounded)
{
    vec3s normal = vec3_from_floats(probe->vertex->normal);
    struct fan fan = {glms_vec3_muladds(normal, lift, probe->point)};
    vec3s east = glms_vec3_normalize(glms_vec3_cross(vec3_of(0.02F, 1, 0.03F), normal));
    vec3s north = glms_vec3_cross(normal, east);
    for (int ray = 0; ray < RAYS; ray++) {
        fan.x[ray] = along(upright, ray, vec3_of(east.x, north.x, normal.x));
        fan.y[ray] = along(upright, ray, vec3_of(east.y, north.y, normal.y));
        fan.z[ray] = along(upright, ray, vec3_of(east.z, north.z, normal.z));
        fan.length[ray] = grounded && fan.y[ray] < 0
                              ? glm_min(ray_length, glm_max(fan.origin.y, 0) / -fan.y[ray])
                              : ray_length;
    }
    return fan;
}

// The origins and normals of neighbouring fans, axis by axis.
struct flock {
    float origins[3][NEIGHBOURS], normals[3][NEIGHBOURS];
};

// A bit for each fan that may reach the occluder. Back faces do not count: a vertex inside another part must
// not stain its face.
static unsigned reached_by(const struct flock *flock, const struct occluder *occluder)
{
    static const unsigned bits[NEIGHBOURS] = {1,   2,   4,    8,    16,   32,   64,    128,
                                              256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    unsigned mask = 0;
    for (int i = 0; i < NEIGHBOURS; i++) {
        float height = 0, apart = 0, ahead[3] = {0};
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; axis++) {
            float origin = flock->origins[axis][i], normal = flock->normals[axis][i];
            float outside =
                glm_max(occluder->bounds.min.raw[axis] - origin, origin - occluder->bounds.max.raw[axis]);
            apart += 0.5F * (outside + fabsf(outside)) * outside;
            height += (occluder->corners[0].raw[axis] - origin) * occluder->normal.raw[axis];
#pragma GCC unroll 3
            for (int c = 0; c < 3; c++)
                ahead[c] += (occluder->corners[c].raw[axis] - origin) * normal;
        }
        unsigned reached = (height < 0) & (apart <= ray_length * ray_length) &
                           ((ahead[0] > 0) | (ahead[1] > 0) | (ahead[2] > 0));
        mask |= bits[i] & -reached;
    }
    return mask;
}

// The sooner its rays meet anything, the darker it gets.
static void darken(struct vertex *vertex, const struct fan *fan)
{
    float sum = 0;
    for (int ray = 0; ray < RAYS; ray++)
        sum += fan->length[ray];
    for (int c = 0; c < 3; c++)
        vertex->color[c] = (uint16_t)((float)vertex->color[c] * mix(darkest, 1, sum / (RAYS * ray_length)));
}

VECTORISED static void shade_neighbours(const struct probe *probes, size_t count, const shortlist *near,
                                        const struct fan *upright, bool grounded)
{
    struct fan fans[NEIGHBOURS];
    struct flock flock = {0}; // with no normal, a spare place reaches nothing
    for (size_t i = 0; i < count; i++) {
        fans[i] = fan_at(&probes[i], upright, grounded);
        for (int axis = 0; axis < 3; axis++) {
            flock.origins[axis][i] = fans[i].origin.raw[axis];
            flock.normals[axis][i] = probes[i].vertex->normal[axis];
        }
    }
    for (size_t i = 0; i < near->count; i++)
        for (unsigned left = reached_by(&flock, near->items[i]); left; left &= left - 1)
            shorten(&fans[__builtin_ctz(left)], near->items[i]);
    for (size_t i = 0; i < count; i++)
        darken(probes[i].vertex, &fans[i]);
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
    for (size_t i = 0; i < probes.count; i += NEIGHBOURS) {
        size_t count = MIN(NEIGHBOURS, probes.count - i);
        find_near(&around, probes.items + i, count, &near);
        shade_neighbours(probes.items + i, count, &near, &upright, occlusion->grounded);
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
