#include "protocol/state.h"

#include "protocol/patch.h"

// clang-format off
static const struct field rows[] = {
    {FIELD(state, format, INTEGER), .initial = "1", .min = STATE_FORMAT, .max = STATE_FORMAT,
     .help = "The version of this document's shape."},
    {FIELD(state, scene, TEXT), .help = "In a patch this loads the scene; elsewhere it is a label."},
    {FIELD(state, clock, GROUP), .table = &clock_table, .help = "The clock that drives all motion."},
    {FIELD(state, time, GROUP), .table = &local_time_table, .help = "The date, hour and place."},
    {FIELD(state, weather, GROUP), .table = &weather_table, .help = "The air, and the marks it has left."},
    {FIELD(state, sky, GROUP), .table = &sky_table, .help = "The clouds' character, or a skybox."},
    {FIELD(state, water, GROUP), .table = &water_table, .help = "The sea."},
    {FIELD(state, terrain, GROUP), .table = &terrain_table, .help = "The land."},
    {FIELD(state, render, GROUP), .table = &render_table, .help = "How the world is drawn, in every view."},
    {FIELD(state, walker, GROUP), .table = &walker_table, .help = "The figure that follow cameras circle."},
    {FIELD(state, bounds, GROUP), .table = &bounds_table, .help = "Where steering can take a camera."},
    {FIELD(state, views, COLLECTION), .table = &view_table, .initial = "{\"main\": {}}", .max = MAX_VIEWS,
     .help = "Pictures of the world, each with its own camera, lens and stream."},
    {FIELD(state, objects, COLLECTION), .table = &object_table, .max = MAX_OBJECTS,
     .help = "Models and shapes placed in the world."},
    {FIELD(state, lights, COLLECTION), .table = &light_table, .max = MAX_LIGHTS, .help = "Lamps."},
    {FIELD(state, scatter, COLLECTION), .table = &scatter_table, .max = MAX_SCATTERS,
     .help = "Forests, boulders and other models strewn over the land."},
    {FIELD(state, bookmarks, COLLECTION), .table = &bookmark_table, .max = MAX_BOOKMARKS,
     .help = "Named poses that a camera can be sent to."},
    {FIELD(state, colliders, COLLECTION), .table = &collider_table, .max = MAX_COLLIDERS,
     .help = "Invisible boxes that stop a walker, besides solid objects."},
    {FIELD(state, portals, COLLECTION), .table = &portal_table, .max = MAX_PORTALS,
     .help = "Invisible boxes that lead to other scenes."},
};
// clang-format on
FIELD_TABLE(state, rows);

void state_init(struct state *state)
{
    table_init(&state_table, state);
}

void state_copy(struct state *to, const struct state *from)
{
    *to = *from;
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        if (rows[i].type == FIELD_COLLECTION)
            collection_retain(*(struct collection **)field_in(&rows[i], to));
}

void state_finish(struct state *state)
{
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        if (rows[i].type == FIELD_COLLECTION)
            collection_release(*(struct collection **)field_in(&rows[i], state));
    *state = (struct state){0};
}

void state_move(struct state *to, struct state *from)
{
    state_finish(to);
    *to = *from;
    *from = (struct state){0};
}

struct view *state_edit_view(struct state *state, const char *id)
{
    struct view *view = collection_edit(&state->views, id);
    if (view)
        return view;
    struct view blank;
    table_init(&view_table, &blank);
    return collection_put(&state->views, id, &blank, sizeof blank);
}
