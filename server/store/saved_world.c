#include "store/saved_world.h"

#include <string.h>

#include "protocol/names.h"
#include "protocol/print.h"
#include "store/store.h"

json_t *saved_world_print(const struct journey *journey)
{
    struct state state;
    state_copy(&state, &journey->state);
    journey_strip_views(journey, &state, VIEW_PRIVATE);
    json_t *stack = json_array(), *client_views = json_array();
    for (size_t i = 0; i < journey->stack.count; i++)
        json_array_append_new(stack, table_print(&state_table, &journey->stack.items[i]));
    for (size_t i = 0; i < collection_count(state.views); i++)
        if (journey_tenure(journey, collection_id(state.views, i)) == VIEW_OF_CLIENT)
            json_array_append_new(client_views, json_string(collection_id(state.views, i)));
    json_t *document =
        json_pack("{si so so so}", "format", STORE_FORMAT, "state", table_print(&state_table, &state),
                  "stack", stack, "client_views", client_views);
    state_finish(&state);
    return document;
}

static bool read_state(const json_t *json, struct state *state, struct problem *problem)
{
    state_init(state);
    return table_patch(&state_table, state, json ? json : json_null(), NULL, problem) &&
           (collection_find(state->views, MAIN_VIEW) || problem_set(problem, 422, "it has no main view"));
}

static bool read_stack(const json_t *stack, struct journey *journey, struct problem *problem)
{
    if (!json_is_array(stack) || json_array_size(stack) > MAX_STACKED_SCENES)
        return problem_set(problem, 422, "expected at most %d states", MAX_STACKED_SCENES);
    for (size_t i = 0; i < json_array_size(stack); i++)
        if (!read_state(json_array_get(stack, i), &journey->stack.items[journey->stack.count++], problem))
            return problem_inside_item(problem, i);
    return true;
}

static void read_client_views(const json_t *ids, struct journey *journey)
{
    struct state without;
    state_copy(&without, &journey->state);
    for (size_t i = 0; i < json_array_size(ids); i++) {
        const char *id = json_string_value(json_array_get(ids, i));
        if (id && strcmp(id, MAIN_VIEW) != 0)
            collection_remove(&without.views, id);
    }
    journey_note_views(journey, &without, VIEW_OF_CLIENT);
    state_finish(&without);
}

bool saved_world_read(const json_t *document, struct journey *journey, struct problem *problem)
{
    struct problem cause = {0};
    if ((read_state(json_object_get(document, "state"), &journey->state, &cause) ||
         problem_inside(&cause, "state")) &&
        (read_stack(json_object_get(document, "stack"), journey, &cause) ||
         problem_inside(&cause, "stack"))) {
        read_client_views(json_object_get(document, "client_views"), journey);
        return true;
    }
    journey_finish(journey);
    return problem_set(problem, 422, "it is damaged, or from a newer fjord: %s: %s", cause.pointer,
                       cause.detail);
}
