#include "world/references.h"

#include <string.h>

#include "content/built_in.h"
#include "content/model/pose.h"
#include "content/model/retarget.h"
#include "content/repertoire.h"
#include "protocol/names.h"

// A visit to each reference that has changed. `before` is NULL wherever everything is new.
struct walk {
    bool (*visit)(const struct walk *walk, enum field_reference kind, const char *name);
    const struct state *state;
    const struct catalog *catalog;
    const char *asset;
    enum field_reference kind; // that `asset` is looked for as; nothing for any
    bool *missing;
    struct problem *problem;
};

static bool walk_field(const struct walk *walk, const struct field *field, const void *before,
                       const void *after);

static bool may_refer(const struct field *field)
{
    if (field->type == FIELD_LIST)
        return may_refer(field->item);
    for (size_t i = 0; field->type == FIELD_GROUP && i < field->table->count; i++)
        if (may_refer(&field->table->fields[i]))
            return true;
    return field->refers_to || field->type == FIELD_COLLECTION;
}

// A bit for each of a table's fields that is worth a visit. Those past the 64th all are.
static uint64_t referring_fields(const struct field_table *table)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < table->count && i < 64; i++)
        bits |= (uint64_t)may_refer(&table->fields[i]) << i;
    return bits;
}

static bool walk_fields(const struct walk *walk, const struct field_table *table, uint64_t referring,
                        const void *before, const void *after)
{
    for (size_t i = 0; i < table->count; i++) {
        const struct field *field = &table->fields[i];
        if ((i >= 64 || referring >> i & 1) && !field->momentary &&
            !walk_field(walk, field, before ? field_in(field, before) : NULL, field_in(field, after)))
            return problem_inside(walk->problem, field->name);
    }
    return true;
}

static bool walk_table(const struct walk *walk, const struct field_table *table, const void *before,
                       const void *after)
{
    return walk_fields(walk, table, referring_fields(table), before, after);
}

static bool walk_collection(const struct walk *walk, const struct field *field,
                            struct collection *const *before, struct collection *const *after)
{
    uint64_t referring = referring_fields(field->table);
    for (struct collection_changes change = {before ? *before : NULL, *after};
         collection_next_change(&change);)
        if (change.after && !walk_fields(walk, field->table, referring, change.before, change.after))
            return problem_inside(walk->problem, change.id);
    return true;
}

static bool walk_field(const struct walk *walk, const struct field *field, const void *before,
                       const void *after)
{
    if (before && field_same(field, before, after))
        return true;
    if (field->type == FIELD_GROUP)
        return walk_table(walk, field->table, before, after);
    if (field->type == FIELD_COLLECTION)
        return walk_collection(walk, field, before, after);
    for (size_t i = 0; field->type == FIELD_LIST && i < *(const size_t *)after; i++)
        if (!walk_field(walk, field->item, NULL, field_list_item(field, after, i)))
            return problem_inside_item(walk->problem, i);
    return !field->refers_to || !*(const char *)after || walk->visit(walk, field->refers_to, after);
}

static bool is_asset(enum field_reference kind)
{
    return kind >= REFERS_TO_MODEL && kind <= REFERS_TO_IMAGERY;
}

// The upload that a reference may mean. Empty if it cannot mean one.
static const char *upload_of(enum field_reference kind, const char *name, char file[NAME_SIZE])
{
    if (kind != REFERS_TO_ANIMATION)
        return is_asset(kind) ? name : "";
    repertoire_split(name, file);
    return file;
}

// It goes on past one that is missing, so that all are sent for at once.
static bool send_for(const struct walk *walk, enum field_reference kind, const char *name)
{
    char file[NAME_SIZE];
    const char *upload = upload_of(kind, name, file);
    if (*upload && !catalog_require(walk->catalog, SUPPLY_UPLOAD, upload, walk->problem))
        *walk->missing = true;
    return true;
}

bool references_require(const struct catalog *catalog, const struct state *before, const struct state *state,
                        struct problem *problem)
{
    bool missing = false;
    if (catalog->at_hand)
        walk_table(&(struct walk){send_for, state, catalog, .missing = &missing, .problem = problem},
                   &state_table, before, state);
    return !missing;
}

static bool must_exist(const struct walk *walk, enum field_reference kind, const char *name)
{
    if (kind == REFERS_TO_ANIMATION) // which depends on the model
        return true;
    if (kind == REFERS_TO_MODEL && !library_has(walk->catalog->library, name, kind) &&
        library_has(walk->catalog->library, name, REFERS_TO_ANIMATION))
        return problem_set(walk->problem, 422,
                           "\"%s\" holds animations and nothing to draw; name it as a model's `animation`",
                           name);
    if (kind > REFERS_TO_IMAGE && is_asset(kind) && !library_has(walk->catalog->library, name, kind) &&
        library_has(walk->catalog->library, name, REFERS_TO_IMAGE))
        return problem_set(walk->problem, 422, "\"%s\" is a picture %s", name,
                           kind == REFERS_TO_IMAGERY ||
                                   !library_has(walk->catalog->library, name, REFERS_TO_IMAGERY)
                               ? "with no coordinate system. Make it a GeoTIFF: gdal_translate -a_srs "
                                 "EPSG:CODE -a_ullr WEST NORTH EAST SOUTH IN OUT.tif"
                               : "of colours, and not of heights; name it as `imagery`");
    if (is_asset(kind))
        return library_has(walk->catalog->library, name, kind) ||
               problem_set(walk->problem, 422,
                           "there is no %s \"%s\"; upload it with PUT /api/v1/assets/NAME first (on the "
                           "command line, pass --asset FILE)",
                           kind == REFERS_TO_MODEL       ? "model"
                           : kind == REFERS_TO_ELEVATION ? "elevation file"
                                                         : "image",
                           name);
    if (kind == REFERS_TO_OBJECT)
        return collection_find(walk->state->objects, name) ||
               unknown_id(walk->state->objects, name, 422, "object", walk->problem);
    const struct collection *members = kind == REFERS_TO_VIEW ? walk->state->views : walk->state->bookmarks;
    return collection_find(members, name) ||
           unknown_id(members, name, 422, kind == REFERS_TO_VIEW ? "view" : "bookmark", walk->problem);
}

static bool must_be_usable(const struct walk *walk, enum field_reference kind, const char *name)
{
    return send_for(walk, kind, name) && !*walk->missing && must_exist(walk, kind, name);
}

// One walk serves a command that is sound. One that is not may only lack uploads, which is said first.
static bool check_names(const struct catalog *catalog, const struct state *before, const struct state *state,
                        struct problem *problem)
{
    bool missing = false;
    struct problem first = {0};
    if (walk_table(&(struct walk){must_be_usable, state, catalog, .missing = &missing, .problem = &first},
                   &state_table, before, state))
        return true;
    if (references_require(catalog, before, state, problem))
        *problem = first;
    return false;
}

static bool must_be_another(const struct walk *walk, enum field_reference kind, const char *name)
{
    char file[NAME_SIZE];
    return (walk->kind && kind != walk->kind) || strcmp(upload_of(kind, name, file), walk->asset) != 0;
}

static bool unknown_animation(const struct model *model, const char *name, struct problem *problem)
{
    struct suggestion suggestion = {.typed = name};
    for (uint32_t i = 0; model && i < model->animation_count; i++)
        suggestion_offer(&suggestion, model->animations[i].name);
    return suggestion_fail(&suggestion, 422, "animation", problem);
}

// For a name that is none of the model's own.
static bool check_clip(const struct catalog *catalog, const struct model *model, const char *name,
                       struct problem *problem)
{
    char file[NAME_SIZE];
    const char *part = repertoire_split(name, file);
    if (!catalog_require(catalog, SUPPLY_UPLOAD, file, problem))
        return false;
    struct model *source = library_clips(catalog->library, file);
    if (!source)
        return *part ? problem_set(problem, 422, "there is no upload \"%s\" that has animations", file)
                     : unknown_animation(model, name, problem);
    const struct animation *clip = repertoire_clip(source, part);
    bool fits = clip && (source == model || retarget_fits(model, source, clip));
    if (!clip)
        unknown_animation(source, part, problem);
    else if (!fits)
        problem_set(problem, 422,
                    "the model has none of the joints that \"%s\" moves; they are matched by name", name);
    model_release(source);
    return fits;
}

static bool check_animation(const struct catalog *catalog, const char *model_name, const char *animation,
                            struct problem *problem)
{
    if (!catalog_require(catalog, SUPPLY_UPLOAD, model_name, problem) ||
        (built_in_exists(model_name) && !catalog_require(catalog, SUPPLY_BUILT_IN, model_name, problem)))
        return false;
    struct model *model = *model_name ? library_model(catalog->library, model_name) : NULL;
    bool found = model
                     ? pose_find_animation(model, animation) || check_clip(catalog, model, animation, problem)
                     : unknown_animation(NULL, animation, problem);
    model_release(model);
    return found;
}

static bool check_object(const struct catalog *catalog, const struct object *before,
                         const struct object *object, struct problem *problem)
{
    if (!*object->model && object->shape == SHAPE_UNSET)
        return problem_set(problem, 422, "an object needs a `model`, or a `shape` such as \"box\"");
    bool same = before && strcmp(before->model, object->model) == 0 &&
                strcmp(before->animation, object->animation) == 0;
    return same || !*object->animation ||
           check_animation(catalog, object->model, object->animation, problem) ||
           problem_inside(problem, "animation");
}

static bool check_walker(const struct catalog *catalog, const struct walker *before,
                         const struct walker *walker, struct problem *problem)
{
    bool same = strcmp(before->model, walker->model) == 0;
    const char *const keys[] = {"walk_animation", "idle_animation"};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const struct field *field = field_find(&walker_table, keys[i]);
        const char *animation = field_in(field, walker);
        if (*animation && !(same && strcmp(animation, field_in(field, before)) == 0) &&
            !check_animation(catalog, walker->model, animation, problem))
            return problem_inside(problem, keys[i]) || problem_inside(problem, "walker");
    }
    return true;
}

static bool check_portals(const struct state *before, const struct state *state, struct problem *problem)
{
    for (struct collection_changes change = {before->portals, state->portals};
         collection_next_change(&change);)
        if (change.after && !*((const struct portal *)change.after)->scene)
            return problem_set(problem, 422, "a portal needs a `scene` to lead to") ||
                   problem_inside(problem, change.id) || problem_inside(problem, "portals");
    return true;
}

// A path that has not changed can still lose a bookmark.
static bool check_paths(const struct state *state, struct problem *problem)
{
    for (size_t i = 0; i < collection_count(state->views); i++) {
        const struct camera *camera = &((const struct view *)collection_at(state->views, i))->camera;
        for (size_t j = 0; j < camera->path.count; j++)
            if (!collection_find(state->bookmarks, camera->path.items[j].bookmark))
                return problem_set(problem, 409, "the bookmark \"%s\" is on the path of the view \"%s\"",
                                   camera->path.items[j].bookmark, collection_id(state->views, i));
    }
    return true;
}

// And a light its object.
static bool check_carriers(const struct state *state, struct problem *problem)
{
    for (size_t i = 0; i < collection_count(state->lights); i++) {
        const char *object = ((const struct light *)collection_at(state->lights, i))->object;
        if (*object && !collection_find(state->objects, object))
            return problem_set(problem, 409,
                               "the object \"%s\" carries the light \"%s\"; remove that first, or with it",
                               object, collection_id(state->lights, i));
    }
    return true;
}

bool references_check(const struct catalog *catalog, const struct state *before, const struct state *state,
                      struct problem *problem)
{
    if (!check_names(catalog, before, state, problem))
        return false;
    for (struct collection_changes change = {before->objects, state->objects};
         collection_next_change(&change);)
        if (change.after && !check_object(catalog, change.before, change.after, problem))
            return problem_inside(problem, change.id) || problem_inside(problem, "objects");
    return check_walker(catalog, &before->walker, &state->walker, problem) &&
           check_portals(before, state, problem) && check_paths(state, problem) &&
           check_carriers(state, problem);
}

bool references_check_unused(const struct state *state, const char *asset, enum field_reference kind,
                             struct problem *problem)
{
    struct problem user = {0};
    struct walk walk = {must_be_another, state, .asset = asset, .kind = kind, .problem = &user};
    return walk_table(&walk, &state_table, NULL, state) ||
           problem_set(problem, 409,
                       "\"%s\" is in use at %s in the scene \"%s\"; remove or change that first", asset,
                       user.pointer, state->scene);
}
