#include "world/command.h"

#include <string.h>
#include <unistd.h>

#include "base/timing.h"
#include "protocol/json_text.h"
#include "protocol/names.h"
#include "protocol/print.h"
#include "protocol/value.h"
#include "world/geo.h"
#include "world/moving/camera.h"
#include "world/references.h"
#include "world/sense.h"
#include "world/sky/drift.h"
#include "world/sky/metar.h"

struct command {
    const struct catalog *catalog;
    const struct state *before;
    struct state *state;
    const json_t *patch;
    struct writes *writes;
    struct problem *problem;
};

// Takes the reference. What a momentary key does is put as a patch too, so that its writes are noted.
static bool apply_part(const struct command *command, json_t *part)
{
    bool applied = table_patch(&state_table, command->state, part, command->writes, command->problem);
    json_decref(part);
    return applied;
}

// False too for a value that is wrong, which the pass over the plain keys then reports.
static bool read_momentary(const struct field_table *table, const json_t *section, const char *key,
                           void *value)
{
    const json_t *json = json_object_get(section, key);
    struct problem ignored = {0};
    return json && value_parse(field_find(table, key), json, value, &ignored);
}

static bool apply_derived(const struct command *command,
                          json_t *(*derive)(const struct catalog *catalog, const struct state *state,
                                            const json_t *patch, struct problem *problem))
{
    json_t *part = derive(command->catalog, command->state, command->patch, command->problem);
    return part && apply_part(command, part);
}

static bool apply_preset(const struct command *command)
{
    int choice;
    if (!read_momentary(&weather_table, JSON_DIG(command->patch, "weather"), "preset", &choice))
        return true;
    const char *name = field_find(&weather_table, "preset")->choices[choice];
    json_t *weather = catalog_preset(command->catalog, name, command->problem);
    return weather && apply_part(command, JSON_NEST(weather, "weather"));
}

static bool apply_metar(const struct command *command)
{
    char report[METAR_SIZE];
    if (!read_momentary(&weather_table, JSON_DIG(command->patch, "weather"), "metar", report))
        return true;
    json_t *patch = metar_patch(report, command->problem), *base = JSON_DIG(patch, "sky", "cloud_base");
    if (base) // a report counts from the airfield
        json_object_set_new(
            JSON_DIG(patch, "sky"), "cloud_base",
            json_real(clamp(json_number_value(base) + geo_floor(command->catalog, command->state),
                            field_find(&sky_table, "cloud_base")->min, HIGHEST_GROUND)));
    return patch ? apply_part(command, patch)
                 : problem_inside(command->problem, "metar") || problem_inside(command->problem, "weather");
}

// Takes the reference.
static bool aim(const struct command *command, const char *id, json_t *pose, bool bookmark)
{
    return apply_part(command,
                      bookmark ? JSON_NEST(pose, "bookmarks", id) : JSON_NEST(pose, "views", id, "camera"));
}

static bool face(const struct command *command, const char *id, const json_t *pose, bool bookmark)
{
    double point[3], yaw, pitch;
    if (!read_momentary(&camera_table, pose, "look_at", point))
        return true;
    const double *eye =
        bookmark ? ((const struct bookmark *)collection_find(command->state->bookmarks, id))->position
                 : ((const struct view *)collection_find(command->state->views, id))->camera.position;
    if (camera_bearing(eye, point, &yaw, &pitch))
        return aim(command, id, json_pack("{sfsf}", "yaw", yaw, "pitch", pitch), bookmark);
    problem_set(command->problem, 422, "the camera stands on this point, so it cannot face it");
    return problem_inside(command->problem, "look_at") ||
           (!bookmark && problem_inside(command->problem, "camera")) ||
           problem_inside(command->problem, id) ||
           problem_inside(command->problem, bookmark ? "bookmarks" : "views");
}

// Ahead of the rest, so that a scene can open at one of its own bookmarks.
static bool define_bookmarks(const struct command *command)
{
    json_t *bookmarks = JSON_DIG(command->patch, "bookmarks"), *bookmark;
    if (bookmarks && !apply_part(command, JSON_NEST(json_incref(bookmarks), "bookmarks")))
        return false;
    const char *id;
    JSON_EACH (bookmarks, id, bookmark)
        if (!face(command, id, bookmark, true))
            return false;
    return true;
}

static bool go_to_bookmark(const struct command *command, const char *id, const json_t *camera)
{
    char name[ID_SIZE];
    if (!read_momentary(&camera_table, camera, "bookmark", name))
        return true;
    const struct bookmark *bookmark = collection_find(command->state->bookmarks, name);
    if (bookmark) {
        const struct view *view = collection_find(command->state->views, id);
        json_t *pose = table_print(&bookmark_table, bookmark);
        if (bookmark->mode == CAMERA_UNSET && !(view && view->camera.mode == CAMERA_WALK))
            json_object_set_new(pose, "mode", json_string("fly"));
        return aim(command, id, pose, false);
    }
    unknown_id(command->state->bookmarks, name, 422, "bookmark", command->problem);
    return problem_inside(command->problem, "bookmark") || problem_inside(command->problem, "camera") ||
           problem_inside(command->problem, id) || problem_inside(command->problem, "views");
}

static bool look_at(const struct command *command, const char *id, const json_t *camera)
{
    if (!json_is_array(json_object_get(camera, "look_at")) ||
        !json_is_object(json_object_get(camera, "mount")))
        return face(command, id, camera, false);
    problem_set(command->problem, 422,
                "give either look_at or mount, not both; a mount has a yaw and a pitch");
    return problem_inside(command->problem, "camera") || problem_inside(command->problem, id) ||
           problem_inside(command->problem, "views");
}

static bool each_camera(const struct command *command,
                        bool (*step)(const struct command *command, const char *id, const json_t *camera))
{
    const char *id;
    json_t *view;
    JSON_EACH (JSON_DIG(command->patch, "views"), id, view)
        if (json_object_get(view, "camera") && !step(command, id, json_object_get(view, "camera")))
            return false;
    return true;
}

static bool apply_plain_keys(const struct command *command)
{
    if (!json_is_object(command->patch))
        return value_mismatch("an object", command->patch, command->problem);
    json_t *rest = json_copy((json_t *)command->patch);
    json_object_del(rest, "bookmarks");
    if (!apply_part(command, rest))
        return false;
    if (collection_find(command->state->views, MAIN_VIEW))
        return true;
    problem_set(command->problem, 422, "the view \"" MAIN_VIEW "\" cannot be removed");
    return problem_inside(command->problem, MAIN_VIEW) || problem_inside(command->problem, "views");
}

static bool has(const json_t *section, const char *key)
{
    const json_t *value = json_object_get(section, key);
    return value && !json_is_null(value);
}

static struct camera_command describe_camera_command(const struct command *command, const char *id)
{
    const json_t *camera = JSON_DIG(command->patch, "views", id, "camera");
    const struct view *before = collection_find(command->before->views, id);
    bool posed = has(camera, "bookmark");
    struct camera_command written = {
        .mode_before = before ? before->camera.mode : CAMERA_FLY,
        .position = posed || has(camera, "position") || has(camera, "geo"),
        .yaw = posed || has(camera, "yaw"),
        .pitch = posed || has(camera, "pitch"),
        .roll = posed || has(camera, "roll"),
        .mount = has(camera, "mount"),
        .fov = has(camera, "fov"),
        .target = has(camera, "target"),
        .distance = has(camera, "distance"),
        .path = has(camera, "path"),
        .walker = has(JSON_DIG(command->patch, "walker"), "position"),
    };
    written.look = read_momentary(&camera_table, camera, "look_at", written.look_at);
    return written;
}

// What follows from the modes is applied as a patch too, so that it eases with the rest.
static bool settle_cameras(const struct command *command)
{
    struct state settled;
    state_copy(&settled, command->state);
    for (size_t i = 0; i < collection_count(settled.views); i++) {
        const char *id = collection_id(command->state->views, i);
        struct camera_command written = describe_camera_command(command, id);
        camera_settle(&settled, id, &written);
    }
    cameras_derive(&settled, JSON_DIG(command->patch, "views") || JSON_DIG(command->patch, "walker"));
    json_t *consequences = table_difference(&state_table, command->state, &settled);
    state_finish(&settled);
    return apply_part(command, consequences);
}

// A path without a start leaves now, and so does one whose points are new.
static void start_paths(const struct command *command)
{
    const json_t *patches = JSON_DIG(command->patch, "objects");
    for (struct collection_changes change = {command->before->objects, command->state->objects};
         collection_next_change(&change);) {
        const json_t *written = JSON_DIG(patches, change.id, "path");
        if (!json_is_object(written) || has(written, "start"))
            continue;
        const struct object *before = change.before;
        struct path *path = &((struct object *)collection_edit(&command->state->objects, change.id))->path;
        bool same = before && !isnan(path->start) && before->path.points.count == path->points.count &&
                    memcmp((const char *)before->path.points.items, (const char *)path->points.items,
                           path->points.count * sizeof *path->points.items) == 0;
        if (path->points.count > 0 && !same)
            path->start = command->state->clock.seconds;
    }
}

static void settle_time(struct local_time *time, const json_t *patch)
{
    if (!JSON_DIG(patch, "follow_system_clock") && (JSON_DIG(patch, "date") || JSON_DIG(patch, "hour")))
        time->follow_system_clock = false;
    if (patch && time->follow_system_clock)
        drift_set_time(time, timing_unix());
}

bool command_apply(const struct catalog *catalog, struct state *state, const json_t *patch,
                   struct writes *writes, struct problem *problem)
{
    struct state before;
    state_copy(&before, state);
    struct command command = {catalog, &before, state, patch, writes, problem};
    bool applied = apply_derived(&command, geo_settings) && apply_preset(&command) && apply_metar(&command) &&
                   define_bookmarks(&command) && each_camera(&command, go_to_bookmark) &&
                   apply_plain_keys(&command) && apply_derived(&command, geo_positions) &&
                   each_camera(&command, look_at) && settle_cameras(&command) &&
                   references_check(catalog, &before, state, problem) && sense_check(&before, state, problem);
    if (applied)
        start_paths(&command);
    settle_time(&state->time, JSON_DIG(patch, "time"));
    state_finish(&before);
    return applied;
}

bool command_read_document(const struct catalog *catalog, const json_t *document, struct state *state,
                           struct problem *problem)
{
    state_init(state);
    // An upload may hide the walker's default model, which no key of the document leads to.
    if (command_apply(catalog, state, document, NULL, problem) &&
        catalog_require(catalog, SUPPLY_UPLOAD, state->walker.model, problem))
        return true;
    state_finish(state);
    return false;
}

// The pointer leads into the scene and not into the request, so it becomes part of the detail.
static bool fail_in(const char *source, struct problem *problem)
{
    if (problem->status == STATUS_NOT_AT_HAND)
        return false;
    problem_set(problem, 422, "%s: %s%s%s", source, problem->pointer, *problem->pointer ? ": " : "",
                problem->detail);
    problem->pointer[0] = '\0';
    return false;
}

static void set_label(struct state *state, const char *name, size_t length)
{
    json_t *label = json_stringn(name, length);
    struct problem ignored = {0}; // a file's name that makes no label leaves the document's own
    if (label)
        value_parse(field_find(&state_table, "scene"), label, state->scene, &ignored);
    json_decref(label);
}

bool command_read_scene(const struct catalog *catalog, const char *name, struct state *state,
                        struct problem *problem)
{
    *state = (struct state){0};
    json_t *document = catalog_scene(catalog, name, problem);
    if (!document)
        return problem_set(problem, problem->status == 404 ? 422 : problem->status, "%s", problem->detail);
    bool read = command_read_document(catalog, document, state, problem) || fail_in(name, problem);
    json_decref(document);
    if (read)
        set_label(state, name, strlen(name));
    return read;
}

static bool read_file(const struct catalog *catalog, const char *path, struct state *state,
                      struct problem *problem)
{
    *state = (struct state){0};
    struct bytes text;
    if (!file_read(path, MAX_SCENE_FILE_BYTES, &text, problem))
        return problem_set(problem, 422, "%s", problem->detail);
    json_t *document = json_read(text, problem);
    free(text.data);
    bool read =
        (document && command_read_document(catalog, document, state, problem)) || fail_in(path, problem);
    json_decref(document);
    const char *name = basename(path), *ending = strrchr(name, '.');
    if (read)
        set_label(state, name, ending ? (size_t)(ending - name) : strlen(name));
    return read;
}

bool command_read_scene_or_file(const struct catalog *catalog, const char *name, struct state *state,
                                struct problem *problem)
{
    bool known = catalog_scene_is_built_in(name) || json_object_get(catalog->scenes, name);
    bool file = !known && (strpbrk(name, "/.") || access(name, F_OK) == 0);
    return file ? read_file(catalog, name, state, problem)
                : command_read_scene(catalog, name, state, problem);
}

const char *command_scene(const json_t *patch)
{
    return json_string_value(json_object_get(patch, "scene"));
}
