// The broad forms are smooth, so they are found on a coarse grid.
#include "content/land/landforms.h"

#include <stdlib.h>

#include "base/noise.h"
#include "base/parallel.h"
#include "content/land/erosion.h"

enum { BROAD_CELLS = 512, BROAD_POINTS = BROAD_CELLS + 1, LEAN_REACH = 4 };

// A landform in the floats and terms that the inner loops want.
struct form {
    enum landform_kind kind;
    vec2s start, run, low, high; // its line, and the box that it can touch
    float radius, blend, height, height_to;
};

struct landforms {
    uint32_t seed;
    float base, rounding, warp_scale;
    float coordinates[BROAD_POINTS];
    struct broad *table; // or NULL
    ARRAY(struct form) raised, levelled, paths;
};

static struct form form_from(const struct landform *landform)
{
    vec2s start = {{(float)landform->at[0], (float)landform->at[1]}};
    vec2s end = isnan(landform->to[0]) ? start : (vec2s){{(float)landform->to[0], (float)landform->to[1]}};
    float reach = 1.6F * (float)(landform->radius + landform->blend); // edges wander
    return (struct form){
        .kind = landform->kind,
        .start = start,
        .run = glms_vec2_sub(end, start),
        .low = glms_vec2_subs(glms_vec2_minv(start, end), reach),
        .high = glms_vec2_adds(glms_vec2_maxv(start, end), reach),
        .radius = (float)landform->radius,
        .blend = (float)landform->blend,
        .height = (float)landform->height,
        .height_to = (float)(isnan(landform->height_to) ? landform->height : landform->height_to),
    };
}

static bool form_touches(const struct form *form, float x, float z)
{
    return x > form->low.x && x < form->high.x && z > form->low.y && z < form->high.y;
}

// The distance to the form's line, and the form's height at the nearest point of it.
static float form_distance(const struct form *form, float x, float z, float *height)
{
    vec2s offset = {{x - form->start.x, z - form->start.y}};
    float along = nearest_share(offset, form->run);
    *height = mix(form->height, form->height_to, along);
    return glms_vec2_distance(offset, glms_vec2_scale(form->run, along));
}

// A share of the form's height: a dome for a hill; for a mountain, flanks that steepen toward the summit and
// bulge into spurs.
static float profile(const struct form *form, float inward, float x, float z, float rounding, uint32_t seed)
{
    if (form->kind == LANDFORM_HILL)
        return smoothstep(0, 1, inward);
    float rise = inward * (1.25F - 0.25F * inward * inward * inward * inward); // blunt at the very top
    float flank = 0.55F * smoothstep(0, 1, rise) + 0.45F * rise * sqrtf(rise);
    return flank * (0.56F + 0.52F * erosion_crests(x / (0.9F * form->radius), z / (0.9F * form->radius),
                                                   rounding, seed));
}

static struct broad broad_at(const struct landforms *forms, int column, int row)
{
    float x = forms->coordinates[column], z = forms->coordinates[row];
    float mountains = 0;
    float hills = 0;
    for (size_t i = 0; i < forms->raised.count; i++) {
        const struct form *form = &forms->raised.items[i];
        if (!form_touches(form, x, z))
            continue;
        uint32_t seed = forms->seed + 16 * (uint32_t)i;
        float height = 0;
        float distance = form_distance(form, x, z, &height) / form->radius;
        distance *= 1 + 0.3F * fractal2(x * 1.3F / form->radius, z * 1.3F / form->radius, 0, 3, seed + 2);
        float share = distance < 1 ? profile(form, 1 - distance, x, z, forms->rounding, seed) : 0;
        if (form->kind == LANDFORM_HILL)
            hills += share * height;
        else // the fourth root of summed powers: the highest wins, and saddles fill in a little
            mountains += powf(share * glm_max(height - forms->base, 0), 4);
    }
    mountains = sqrtf(sqrtf(mountains));
    return (struct broad){.height = mountains + hills, .rugged = landforms_rugged(mountains)};
}

static float height_at(const struct landforms *forms, int column, int row)
{
    return (forms->table ? forms->table[row * BROAD_POINTS + column] : broad_at(forms, column, row)).height;
}

static vec2s slope_at(const struct landforms *forms, int column, int row, int reach)
{
    if (glm_min(column, row) < reach || glm_max(column, row) > BROAD_CELLS - reach)
        return (vec2s){0};
    const float *at = forms->coordinates;
    return (vec2s){{(height_at(forms, column + reach, row) - height_at(forms, column - reach, row)) /
                        (at[column + reach] - at[column - reach]),
                    (height_at(forms, column, row + reach) - height_at(forms, column, row - reach)) /
                        (at[row + reach] - at[row - reach])}};
}

static void find_slopes(const struct landforms *forms, int column, int row, struct broad *point)
{
    point->rise = slope_at(forms, column, row, 1);
    point->lean = slope_at(forms, column, row, LEAN_REACH);
}

static void raise_row(void *context, int row)
{
    struct landforms *forms = context;
    for (int column = 0; column < BROAD_POINTS; column++)
        forms->table[row * BROAD_POINTS + column] = broad_at(forms, column, row);
}

struct landforms *landforms_create(const struct relief *relief, bool tabled)
{
    struct landforms *forms = allocate(1, sizeof *forms);
    *forms = (struct landforms){hash32((uint32_t)relief->seed), (float)relief->base, (float)relief->rounding,
                                (float)relief->size / 2 / sinhf(LANDFORMS_WARP)};
    for (size_t i = 0; i < relief->landforms.count; i++) {
        struct form form = form_from(&relief->landforms.items[i]);
        if (form.kind == LANDFORM_LEVEL)
            ARRAY_PUSH(&forms->levelled, form);
        else if (form.kind == LANDFORM_PATH)
            ARRAY_PUSH(&forms->paths, form);
        else
            ARRAY_PUSH(&forms->raised, form);
    }
    for (int i = 0; i < BROAD_POINTS; i++)
        forms->coordinates[i] =
            forms->warp_scale * sinhf(LANDFORMS_WARP * (2.0F * (float)i / BROAD_CELLS - 1));
    if (!tabled || forms->raised.count == 0)
        return forms;
    forms->table = allocate((size_t)BROAD_POINTS * BROAD_POINTS, sizeof *forms->table);
    parallel_for(BROAD_POINTS, raise_row, forms);
    for (int at = 0; at < BROAD_POINTS * BROAD_POINTS; at++)
        find_slopes(forms, at % BROAD_POINTS, at / BROAD_POINTS, &forms->table[at]);
    return forms;
}

void landforms_destroy(struct landforms *landforms)
{
    free(landforms->table);
    free(landforms->raised.items);
    free(landforms->levelled.items);
    free(landforms->paths.items);
    free(landforms);
}

float landforms_share(const struct landforms *landforms, float coordinate)
{
    return asinhf(coordinate / landforms->warp_scale) / (2 * LANDFORMS_WARP) + 0.5F;
}

static struct broad point_at(const struct landforms *forms, int column, int row)
{
    if (forms->table)
        return forms->table[row * BROAD_POINTS + column];
    struct broad point = broad_at(forms, column, row);
    find_slopes(forms, column, row, &point);
    return point;
}

// Each corner's height is carried half way along its slope before blending, which leaves no facets.
struct broad landforms_raise(const struct landforms *landforms, vec2s share, float x, float z)
{
    struct broad sum = {0};
    if (landforms->raised.count == 0 || glm_min(share.x, share.y) < 0 || glm_max(share.x, share.y) > 1)
        return sum;
    int column = (int)glm_min(share.x * BROAD_CELLS, BROAD_CELLS - 1);
    int row = (int)glm_min(share.y * BROAD_CELLS, BROAD_CELLS - 1);
    float east = share.x * BROAD_CELLS - (float)column;
    float south = share.y * BROAD_CELLS - (float)row;
    for (int corner = 0; corner < 4; corner++) {
        int i = column + corner % 2;
        int j = row + corner / 2;
        struct broad point = point_at(landforms, i, j);
        float weight = (corner % 2 ? east : 1 - east) * (corner / 2 ? south : 1 - south);
        float carried =
            point.rise.x * (x - landforms->coordinates[i]) + point.rise.y * (z - landforms->coordinates[j]);
        sum.height += weight * (point.height + carried / 2);
        sum.lean = glms_vec2_muladds(point.lean, weight, sum.lean);
        sum.rugged += weight * point.rugged;
    }
    return sum;
}

float landforms_level(const struct landforms *landforms, float height, float x, float z)
{
    for (size_t i = 0; i < landforms->levelled.count; i++) {
        const struct form *form = &landforms->levelled.items[i];
        if (!form_touches(form, x, z))
            continue;
        float target = 0;
        float outside = (form_distance(form, x, z, &target) - form->radius) / form->blend;
        float wander =
            1 + 0.45F * fractal2(x * 0.6F / form->blend, z * 0.6F / form->blend, 0, 3, landforms->seed);
        height = mix(target, height, smoothstep(0, 1, outside * wander));
    }
    return height;
}

float landforms_worn(const struct landforms *landforms, float x, float z)
{
    float worn = 0;
    for (size_t i = 0; i < landforms->paths.count; i++) {
        const struct form *form = &landforms->paths.items[i];
        float height = 0;
        if (form_touches(form, x, z))
            worn =
                glm_max(worn, smoothstep(form->blend, 0, form_distance(form, x, z, &height) - form->radius));
    }
    return worn;
}

float landforms_wildness(const struct landforms *landforms, float x, float z)
{
    const float cleared = 450, regrown = 750; // metres from its edge
    float nearest = regrown;
    for (size_t i = 0; i < landforms->levelled.count; i++) {
        const struct form *form = &landforms->levelled.items[i];
        float height = 0;
        if (x > form->low.x - regrown && x < form->high.x + regrown && z > form->low.y - regrown &&
            z < form->high.y + regrown)
            nearest = glm_min(nearest, form_distance(form, x, z, &height) - form->radius);
    }
    return smoothstep(cleared, regrown, nearest);
}
