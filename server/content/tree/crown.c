#include "content/tree/crown.h"

#include <string.h>

enum { DIRECTIONS = 20 };

// A card is mostly holes, and is seldom seen square on.
static const float card_opacity = 0.17F;

static vec3s cell_size(const struct crown *crown)
{
    return glms_vec3_divs(box_size(crown->bounds), CROWN_CELLS);
}

// In cells from the grid's corner.
static vec3s grid_place(const struct crown *crown, vec3s point)
{
    return glms_vec3_div(glms_vec3_sub(point, crown->bounds.min), cell_size(crown));
}

static int cell_index(vec3s place)
{
    int index = 0;
    for (int axis = 2; axis >= 0; axis--)
        index = index * CROWN_CELLS + (int)clampf(place.raw[axis], 0, CROWN_CELLS - 1);
    return index;
}

static float transmittance(const struct crown *crown, vec3s place, vec3s direction)
{
    vec3s stride = glms_vec3_normalize(glms_vec3_div(direction, cell_size(crown)));
    float metres = glms_vec3_norm(glms_vec3_mul(stride, cell_size(crown)));
    float depth = 0;
    for (int step = 0; step < 2 * CROWN_CELLS; step++) {
        place = glms_vec3_add(place, stride);
        if (glms_vec3_min(place) < 0 || glms_vec3_max(place) >= CROWN_CELLS)
            break;
        depth += crown->density[cell_index(place)] * metres;
    }
    return expf(-depth);
}

// Directions on a golden-angle spiral, over the sky and a little below the horizon, where the ground shines.
static void light_cells(struct crown *crown)
{
    vec3s directions[DIRECTIONS];
    for (int i = 0; i < DIRECTIONS; i++)
        directions[i] =
            direction_of(137.508 * i, degrees(asinf(mix(0.97F, -0.45F, (float)i / (DIRECTIONS - 1)))));
    for (int cell = 0; cell < CROWN_SIZE; cell++) {
        int x = cell % CROWN_CELLS;
        int y = cell / CROWN_CELLS % CROWN_CELLS;
        int z = cell / (CROWN_CELLS * CROWN_CELLS);
        for (int i = 0; i < DIRECTIONS; i++) {
            float light = transmittance(crown, glms_vec3_adds(vec3_of((float)x, (float)y, (float)z), 0.5F),
                                        directions[i]) /
                          DIRECTIONS;
            crown->openness[cell] += light;
            crown->outward[cell] = glms_vec3_muladds(directions[i], light, crown->outward[cell]);
        }
    }
}

static vec3s leaf_point(const struct leaf *leaf, float along)
{
    return glms_vec3_muladds(leaf->along, along, leaf->stem);
}

void crown_init(struct crown *crown, const struct skeleton *skeleton)
{
    static const float margin = 0.2F;
    enum { SAMPLES = 3 }; // along each leaf
    memset(crown, 0, sizeof *crown);
    for (size_t i = 0; i < skeleton->branches.count; i++) {
        crown->bounds = box_include(crown->bounds, skeleton->branches.items[i].to);
        crown->reach = fmaxf(crown->reach, skeleton->branches.items[i].reach);
    }
    for (size_t i = 0; i < skeleton->leaves.count; i++)
        crown->bounds = box_include(crown->bounds, leaf_point(&skeleton->leaves.items[i], 1));
    crown->bounds =
        (struct box){glms_vec3_subs(crown->bounds.min, margin), glms_vec3_adds(crown->bounds.max, margin)};

    vec3s cell = cell_size(crown);
    for (size_t i = 0; i < skeleton->leaves.count; i++) {
        const struct leaf *leaf = &skeleton->leaves.items[i];
        float area = card_opacity * glms_vec3_norm(leaf->along) * glms_vec3_norm(leaf->across) / SAMPLES;
        for (int s = 0; s < SAMPLES; s++)
            crown->density[cell_index(grid_place(crown, leaf_point(leaf, ((float)s + 0.5F) / SAMPLES)))] +=
                area / (cell.x * cell.y * cell.z);
    }
    light_cells(crown);
}

float crown_sample(const struct crown *crown, vec3s point, vec3s *outward)
{
    vec3s place = glms_vec3_subs(grid_place(crown, point), 0.5F);
    float openness = 0;
    *outward = (vec3s){0};
    for (int corner = 0; corner < 8; corner++) {
        vec3s at;
        float weight = 1;
        for (int axis = 0; axis < 3; axis++) {
            at.raw[axis] = floorf(place.raw[axis]) + (float)(corner >> axis & 1);
            weight *= saturate(1 - fabsf(place.raw[axis] - at.raw[axis]));
        }
        openness += weight * crown->openness[cell_index(at)];
        *outward = glms_vec3_muladds(crown->outward[cell_index(at)], weight, *outward);
    }
    *outward = glms_vec3_normalize(*outward);
    return openness;
}

float crown_sway(const struct crown *crown, float reach)
{
    static const float tip_sway = 0.17F; // for a plant 1 m tall; larger ones are stiffer for their size
    float share = reach / crown->reach;
    return tip_sway * sqrtf(crown->reach) * share * share;
}
