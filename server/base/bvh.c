#include "base/bvh.h"

#include <stdlib.h>

enum { LEAF_ITEMS = 8, MAX_SPATIAL_DEPTH = 40 };

struct frustum frustum_of(mat4s view_projection)
{
    mat4s rows = glms_mat4_transpose(view_projection);
    struct frustum frustum = {.count = 4};
    for (int side = 0; side < 4; side++)
        frustum.planes[side] = glms_vec4_muladds(rows.col[side / 2], side % 2 ? -1 : 1, rows.col[3]);
    return frustum;
}

bool frustum_touches(const struct frustum *frustum, struct box box)
{
    for (int i = 0; i < frustum->count; i++) {
        vec4s plane = frustum->planes[i];
        float farthest = plane.x * (plane.x > 0 ? box.max.x : box.min.x) +
                         plane.y * (plane.y > 0 ? box.max.y : box.min.y) +
                         plane.z * (plane.z > 0 ? box.max.z : box.min.z);
        if (farthest + plane.w < 0)
            return false;
    }
    return true;
}

// Moves the items on the low side of the centres' longest extent to the front, and says how many they are.
static uint32_t partition(struct bvh_item *items, uint32_t count)
{
    struct box centers = box_empty();
    for (uint32_t i = 0; i < count; i++)
        centers = box_include(centers, box_center(items[i].bounds));
    vec3s size = box_size(centers);
    int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
    float middle = box_center(centers).raw[axis];
    uint32_t low = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (box_center(items[i].bounds).raw[axis] < middle) {
            struct bvh_item moved = items[i];
            items[i] = items[low];
            items[low++] = moved;
        }
    }
    return low;
}

static void add_node(struct bvh *bvh, uint32_t first, uint32_t count, int depth)
{
    struct box bounds = box_empty();
    float longest = 0;
    for (uint32_t i = first; i < first + count; i++) {
        bounds = box_union(bounds, bvh->items.items[i].bounds);
        longest = glm_max(longest, glms_vec3_max(box_size(bvh->items.items[i].bounds)));
    }
    size_t node = bvh->nodes.count;
    ARRAY_PUSH(&bvh->nodes, {bounds, first, count, longest});
    if (count > LEAF_ITEMS) {
        uint32_t low = depth < MAX_SPATIAL_DEPTH ? partition(&bvh->items.items[first], count) : 0;
        if (low == 0 || low == count)
            low = count / 2;
        add_node(bvh, first, low, depth + 1);
        add_node(bvh, first + low, count - low, depth + 1);
    }
    bvh->nodes.items[node].after = (uint32_t)bvh->nodes.count;
}

void bvh_build(struct bvh *bvh)
{
    bvh->nodes.count = 0;
    if (bvh->items.count > 0)
        add_node(bvh, 0, (uint32_t)bvh->items.count, 0);
}

void bvh_visit(const struct bvh *bvh, const struct frustum *frustum,
               void (*visit)(void *context, uint32_t index), void *context)
{
    bvh_visit_seen(bvh, frustum, (struct acuity){0}, visit, context);
}

void bvh_visit_seen(const struct bvh *bvh, const struct frustum *frustum, struct acuity acuity,
                    void (*visit)(void *context, uint32_t index), void *context)
{
    for (size_t at = 0; at < bvh->nodes.count;) {
        const struct bvh_node *node = &bvh->nodes.items[at];
        bool touched =
            !(node->longest < acuity.size + acuity.growth * box_distance(node->bounds, acuity.eye)) &&
            frustum_touches(frustum, node->bounds);
        at = touched ? at + 1 : node->after;
        if (!touched || node->count > LEAF_ITEMS)
            continue;
        for (uint32_t i = node->first; i < node->first + node->count; i++)
            if (frustum_touches(frustum, bvh->items.items[i].bounds))
                visit(context, bvh->items.items[i].index);
    }
}

// A box, or the part of it that a line from one of its corners to another runs through.
struct region {
    struct box box;
    bool line;
    vec3s from, per_metre;
};

static bool region_touches(const struct region *region, struct box box)
{
    if (!box_touches(region->box, box))
        return false;
    float enter = 0, leave = 1;
    for (int axis = 0; axis < 3 && region->line;
         axis++) { // along an axis it gives no number, which these pass over
        float low = (box.min.raw[axis] - region->from.raw[axis]) * region->per_metre.raw[axis];
        float high = (box.max.raw[axis] - region->from.raw[axis]) * region->per_metre.raw[axis];
        float nearer = low > high ? high : low, farther = low > high ? low : high;
        enter = nearer > enter ? nearer : enter;
        leave = farther < leave ? farther : leave;
    }
    return enter <= leave;
}

static void visit_region(const struct bvh *bvh, const struct region *region,
                         bool (*visit)(void *context, uint32_t index), void *context)
{
    for (size_t at = 0; at < bvh->nodes.count;) {
        const struct bvh_node *node = &bvh->nodes.items[at];
        bool touched = region_touches(region, node->bounds);
        at = touched ? at + 1 : node->after;
        if (!touched || node->count > LEAF_ITEMS)
            continue;
        for (uint32_t i = node->first; i < node->first + node->count; i++)
            if (region_touches(region, bvh->items.items[i].bounds) &&
                !visit(context, bvh->items.items[i].index))
                return;
    }
}

void bvh_visit_box(const struct bvh *bvh, struct box box, bool (*visit)(void *context, uint32_t index),
                   void *context)
{
    visit_region(bvh, &(struct region){box}, visit, context);
}

void bvh_visit_line(const struct bvh *bvh, vec3s from, vec3s to, bool (*visit)(void *context, uint32_t index),
                    void *context)
{
    vec3s per_metre = glms_vec3_div(vec3_of(1, 1, 1), glms_vec3_sub(to, from));
    visit_region(bvh, &(struct region){box_include((struct box){from, from}, to), true, from, per_metre},
                 visit, context);
}

void bvh_finish(struct bvh *bvh)
{
    free(bvh->items.items);
    free(bvh->nodes.items);
    *bvh = (struct bvh){0};
}
