#include "content/prefab/recipe.h"

#include <stdlib.h>
#include <string.h>

#include "base/noise.h"
#include "content/prefab/glyphs.h"
#include "content/recipe/fields.h"
#include "content/recipe/file.h"
#include "protocol/json_text.h"
#include "protocol/names.h"
#include "protocol/patch.h"
#include "protocol/value.h"

enum { MAX_NESTING = 8, MAX_COURSES = 200, MAX_COPIES = 4 * PREFAB_MAX_PIECES * PREFAB_BORROWED_LEEWAY };

// clang-format off
#define LENGTH .min = -1000, .max = 1000, .unit = "m"
#define TURN .min = -360, .max = 360, .unit = "degrees"
#define ZEROS "[0, 0, 0]"

static const struct field surface_rows[] = {
    {FIELD(surface, pattern, CHOICE), .initial = "\"plain\"", .choices = pattern_names},
    {FIELD(surface, color, COLOR), .initial = "\"#ffffff\""},
    {FIELD(surface, tile, NUMBER), .min = 0.01, .max = 1000, .unit = "m"},
    {FIELD(surface, roughness, NUMBER), .initial = "0.85", .max = 1},
    {FIELD(surface, metallic, NUMBER), .initial = "0", .max = 1},
    {FIELD(surface, opacity, NUMBER), .initial = "1", .max = 1},
    {FIELD(surface, translucency, NUMBER), .initial = "0", .max = 1},
    {FIELD(surface, emissive, COLOR), .initial = "\"#000000\""},
    {FIELD(surface, emissive_strength, NUMBER), .initial = "1", .max = 1000},
    {FIELD(surface, glows_at_night, BOOLEAN), .initial = "false"},
    {FIELD(surface, double_sided, BOOLEAN), .initial = "false"},
};
static FIELD_TABLE(surface, surface_rows);

static const struct field repeat_rows[] = {
    {FIELD(repeat, count, INTEGER), .initial = "1", .min = 1, .max = PREFAB_MAX_PIECES},
    {FIELD(repeat, step, VECTOR), .initial = ZEROS, LENGTH},
    {FIELD(repeat, turn, VECTOR), .initial = ZEROS, TURN},
    {FIELD(repeat, shake, VECTOR), .initial = ZEROS, LENGTH},
    {FIELD(repeat, twist, VECTOR), .initial = ZEROS, TURN},
    {FIELD(repeat, vary, NUMBER), .initial = "0", .max = 0.9},
};
static FIELD_TABLE(repeat, repeat_rows);

static const struct field part_rows[] = {
    {FIELD(prefab_part, shape, CHOICE), .clears = "prefab",
     CHOICES("box", "beam", "panel", "prism", "lathe", "rock", "stonework", "hull", "tube", "coral",
             "lettering", "light", "fire", "smoke", "collider", "drift")},
    {FIELD(prefab_part, prefab, TEXT), .clears = "shape"},
    {FIELD(prefab_part, material, TEXT)},
    {FIELD(prefab_part, text, TEXT)},
    {FIELD(prefab_part, position, VECTOR), .initial = ZEROS, LENGTH},
    {FIELD(prefab_part, rotation, VECTOR), .initial = ZEROS, TURN},
    {FIELD(prefab_part, scale, SCALE), .initial = "1", .min = 0.01, .max = 100},
    {FIELD(prefab_part, size, SCALE), .initial = "1", .min = 0.001, .max = 1000, .unit = "m"},
    {FIELD(prefab_part, to, VECTOR), LENGTH},
    {FIELD_LIST_OF(prefab_part, profile, VECTOR, LENGTH), .initial = "[]"},
    {FIELD(prefab_part, depth, NUMBER), .initial = "1", .min = 0.001, .max = 1000, .unit = "m"},
    {FIELD(prefab_part, rounding, NUMBER), .initial = "0", .max = 500, .unit = "m"},
    {FIELD(prefab_part, taper, VECTOR), .initial = "[1, 1]", .min = 0.05, .max = 1},
    {FIELD(prefab_part, sides, INTEGER), .initial = "8", .min = 3, .max = 64},
    {FIELD(prefab_part, sweep, NUMBER), .initial = "360", .min = 1, .max = 360, .unit = "degrees"},
    {FIELD(prefab_part, folds, NUMBER), .initial = "0", .max = 0.5},
    {FIELD(prefab_part, bend, NUMBER), .initial = "0", .min = -10, .max = 10},
    {FIELD(prefab_part, sway, NUMBER), .initial = "0", .max = 10, .unit = "m"},
    {FIELD(prefab_part, snow, NUMBER), .initial = "1", .max = 1},
    {FIELD(prefab_part, smooth, BOOLEAN), .initial = "true"},
    {FIELD(prefab_part, solid, BOOLEAN), .initial = "false"},
    {FIELD_LIST_OF(prefab_part, omit, CHOICE, CHOICES("left", "right", "bottom", "top", "back", "front")),
     .initial = "[]"},
    {FIELD(prefab_part, repeat, GROUP), .table = &repeat_table},
    {FIELD(prefab_part, joint, TEXT)},
    {FIELD(prefab_part, lower_joint, TEXT)},
    {FIELD(prefab_part, color, COLOR)},
    {FIELD(prefab_part, lumens, NUMBER), .initial = "800", .max = 1e7},
    {FIELD(prefab_part, cone, VECTOR), .max = 180, .unit = "degrees"},
    {FIELD(prefab_part, flicker, NUMBER), .initial = "0", .max = 1},
    {FIELD(prefab_part, radius, NUMBER), .initial = "0.3", .min = 0.01, .max = 100, .unit = "m"},
    {FIELD(prefab_part, at_night, BOOLEAN), .initial = "false"},
    {FIELD(prefab_part, shadows, BOOLEAN), .initial = "false"},
};
static FIELD_TABLE(prefab_part, part_rows);
// clang-format on

struct flattening {
    const char *dev_dir;
    piece_list *pieces;
    struct problem *problem;
    struct prefab_part defaults;
    json_t *palette;
    uint32_t random;
    int copies;
    int weight; // of the pieces so far, of which a borrowed one has 1
};

// What a part takes from those round it.
struct scope {
    mat4s placement;
    const json_t *materials;
    const char *joint;
    int depth;
    bool borrowed;
};

versors rotation_from_degrees(const double angles[3])
{
    versors turned = glms_quat((float)radians(angles[1]), 0, 1, 0);
    turned = glms_quat_mul(turned, glms_quat((float)radians(angles[0]), 1, 0, 0));
    return glms_quat_mul(turned, glms_quat((float)radians(angles[2]), 0, 0, 1));
}

static mat4s moved(const double position[3], const double rotation[3])
{
    return glms_quat_rotate(glms_translate_make(vec3_from_doubles(position)),
                            rotation_from_degrees(rotation));
}

static double spread(struct flattening *flattening, double reach)
{
    return reach * (2 * random_unit(&flattening->random) - 1);
}

static mat4s local_transform(struct flattening *flattening, const struct prefab_part *part)
{
    double position[3];
    double rotation[3];
    for (int axis = 0; axis < 3; axis++) {
        position[axis] = part->position[axis] + spread(flattening, part->repeat.shake[axis]);
        rotation[axis] = part->rotation[axis] + spread(flattening, part->repeat.twist[axis]);
    }
    float size = 1 + (float)spread(flattening, part->repeat.vary);
    return glms_scale(moved(position, rotation), glms_vec3_scale(vec3_from_doubles(part->scale), size));
}

static bool read_surface(struct flattening *flattening, const struct scope *scope, struct piece *piece)
{
    const char *name = piece->part.material;
    const json_t *json = json_object_get(scope->materials, name);
    json = json ? json : json_object_get(flattening->palette, name);
    table_init(&surface_table, &piece->surface);
    if (name[0] && !json) {
        struct suggestion suggestion = {.typed = name};
        const char *known = NULL;
        json_t *value = NULL;
        JSON_EACH (scope->materials, known, value)
            suggestion_offer(&suggestion, known);
        JSON_EACH (flattening->palette, known, value)
            suggestion_offer(&suggestion, known);
        suggestion_fail(&suggestion, 422, "material", flattening->problem);
        return problem_inside(flattening->problem, "material");
    }
    bool read = !json || table_patch(&surface_table, &piece->surface, json, NULL, flattening->problem);
    if (!isnan(piece->part.color.r))
        piece->surface.color = piece->part.color;
    return read;
}

// A beam is a box that stands on its position and leans over to `to`.
static void lean_beam(struct piece *piece)
{
    struct prefab_part *part = &piece->part;
    vec3s span = glms_vec3_sub(vec3_from_doubles(part->to), vec3_from_doubles(part->position));
    part->shape = PIECE_BOX;
    part->size[1] = glms_vec3_norm(span);
    double bearing = degrees(atan2f(span.x, span.z));
    double lean = degrees(atan2f(hypotf(span.x, span.z), span.y));
    piece->local = glms_quat_rotate(piece->local, rotation_from_degrees((double[]){lean, bearing, 0}));
}

static bool add_piece(struct flattening *flattening, const struct scope *scope,
                      const struct prefab_part *part, mat4s local)
{
    flattening->weight += scope->borrowed ? 1 : PREFAB_BORROWED_LEEWAY;
    if (flattening->weight > PREFAB_MAX_PIECES * PREFAB_BORROWED_LEEWAY)
        return problem_set(flattening->problem, 413, "a prefab may have at most %d parts, counting repeats",
                           PREFAB_MAX_PIECES);
    struct piece *piece = ARRAY_PUSH(flattening->pieces, (struct piece){.part = *part,
                                                                        .local = local,
                                                                        .placement = scope->placement,
                                                                        .seed = hash32(flattening->random),
                                                                        .borrowed = scope->borrowed});
    if (part->shape == PIECE_BEAM)
        lean_beam(piece);
    memcpy(piece->part.joint, scope->joint, strlen(scope->joint) + 1);
    return read_surface(flattening, scope, piece);
}

static bool check_courses(const struct prefab_part *part, struct problem *problem)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < part->profile.count; i++) {
        low = fmin(low, part->profile.items[i].at[1]);
        high = fmax(high, part->profile.items[i].at[1]);
    }
    return high - low <= MAX_COURSES * part->size[1] ||
           problem_set(problem, 413, "stonework may be at most %d stones high; make its `size` larger",
                       MAX_COURSES);
}

static bool check_stations(const struct prefab_part *part, struct problem *problem)
{
    for (size_t i = 1; i < part->profile.count; i++)
        if (part->profile.items[i].at[1] <= part->profile.items[i - 1].at[1])
            return problem_set(
                problem, 422,
                "a hull's profile must run from stern to bow, but point %zu is not ahead of the one before",
                i);
    return true;
}

static bool check_part(const struct prefab_part *part, bool has_parts, struct problem *problem)
{
    if ((part->shape != PIECE_NONE) + (part->prefab[0] != '\0') + has_parts != 1)
        return problem_set(problem, 422, "a part needs exactly one of shape, prefab and parts");
    if (part->shape == PIECE_BEAM && isnan(part->to[0]))
        return problem_set(problem, 422, "a beam needs a point to go `to`");
    if (part->shape == PIECE_STONEWORK && !check_courses(part, problem))
        return false;
    if (part->shape == PIECE_HULL && !check_stations(part, problem))
        return false;
    if (part->shape == PIECE_LETTERING && !glyphs_check(part->text, problem))
        return false;
    static const size_t fewest_points[PIECE_DRIFT + 1] = {
        [PIECE_PRISM] = 3, [PIECE_LATHE] = 2, [PIECE_STONEWORK] = 3, [PIECE_HULL] = 3, [PIECE_TUBE] = 2};
    size_t points = part->shape == PIECE_NONE ? 0 : fewest_points[part->shape];
    return part->profile.count >= points ||
           problem_set(problem, 422, "this shape needs a profile of at least %zu points", points);
}

static bool read_part(struct flattening *flattening, const json_t *json, struct prefab_part *part)
{
    json_t *own = json_copy((json_t *)json);
    bool has_parts = json_object_del(own, "parts") == 0;
    *part = flattening->defaults;
    bool read = table_patch(&prefab_part_table, part, own, NULL, flattening->problem);
    json_decref(own);
    return read && check_part(part, has_parts, flattening->problem);
}

static bool check_materials(const json_t *materials, struct problem *problem)
{
    if (materials && !json_is_object(materials))
        return value_mismatch("an object keyed by name", materials, problem);
    const char *name = NULL;
    json_t *json = NULL;
    JSON_EACH (materials, name, json)
        if (!table_patch(&surface_table, &(struct surface){0}, json, NULL, problem))
            return problem_inside(problem, name);
    return true;
}

// NOLINTBEGIN(misc-no-recursion): bounded by MAX_NESTING
static bool add_parts(struct flattening *flattening, struct scope scope, const json_t *owner);

// The outer prefab's materials replace the inner one's of the same name, which is how variants are made.
static bool add_prefab(struct flattening *flattening, struct scope scope, const json_t *prefab)
{
    json_t *own = json_object_get(prefab, "materials");
    if (!check_materials(own, flattening->problem))
        return problem_inside(flattening->problem, "materials");
    json_t *materials = own ? json_copy(own) : json_object();
    json_object_update(materials, (json_t *)scope.materials);
    scope.materials = materials;
    bool added = add_parts(flattening, scope, prefab);
    json_decref(materials);
    return added;
}

static bool add_copy(struct flattening *flattening, struct scope scope, const struct prefab_part *part,
                     const json_t *json)
{
    if (++flattening->copies > MAX_COPIES)
        return problem_set(flattening->problem, 413, "a prefab may have at most %d parts, counting repeats",
                           PREFAB_MAX_PIECES);
    mat4s local = local_transform(flattening, part);
    if (part->shape != PIECE_NONE)
        return add_piece(flattening, &scope, part, local);
    scope.placement = glms_mat4_mul(scope.placement, local);
    if (!part->prefab[0])
        return add_parts(flattening, scope, json);
    json_t *nested = recipe_load(flattening->dev_dir, "prefabs", part->prefab, flattening->problem);
    scope.depth = scope.borrowed ? scope.depth : 0;
    scope.borrowed = true;
    bool added = nested && add_prefab(flattening, scope, nested);
    json_decref(nested);
    return added || problem_inside(flattening->problem, "prefab");
}

static bool add_part(struct flattening *flattening, struct scope scope, const json_t *json)
{
    struct prefab_part part;
    if (!read_part(flattening, json, &part))
        return false;
    if (part.joint[0])
        scope.joint = part.joint;
    for (int copy = 0; copy < part.repeat.count; copy++) {
        if (!add_copy(flattening, scope, &part, json))
            return false;
        scope.placement = glms_mat4_mul(scope.placement, moved(part.repeat.step, part.repeat.turn));
    }
    return true;
}

static bool add_parts(struct flattening *flattening, struct scope scope, const json_t *owner)
{
    const json_t *parts = json_object_get(owner, "parts");
    bool added = true;
    if (++scope.depth > MAX_NESTING)
        added = problem_set(flattening->problem, 413, "parts may be nested at most %d deep", MAX_NESTING);
    else if (json_array_size(parts) == 0)
        added = problem_set(flattening->problem, 422, "expected an array of at least one part");
    for (size_t i = 0; i < json_array_size(parts) && added; i++)
        added = add_part(flattening, scope, json_array_get(parts, i)) ||
                problem_inside_item(flattening->problem, i);
    return added || problem_inside(flattening->problem, "parts");
}
// NOLINTEND(misc-no-recursion)

bool prefab_flatten(const json_t *json, const char *dev_dir, piece_list *pieces, struct problem *problem)
{
    struct flattening flattening = {dev_dir, pieces, problem,
                                    .palette = recipe_load(dev_dir, "materials", "palette", problem)};
    table_init(&prefab_part_table, &flattening.defaults);
    bool flattened =
        flattening.palette &&
        add_prefab(&flattening, (struct scope){.placement = glms_mat4_identity(), .joint = ""}, json);
    json_decref(flattening.palette);
    return flattened;
}
