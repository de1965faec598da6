// The field tables' parsing, patching and printing.
#include "unit.h"

#include <stdlib.h>

#include "base/noise.h"
#include "json.h"
#include "protocol/json_text.h"
#include "protocol/patch.h"
#include "protocol/print.h"
#include "protocol/state.h"

enum { PROPERTY_ROUNDS = 300 };

static json_t *read_text(const char *text, size_t size, struct problem *problem)
{
    return json_read((struct bytes){(char *)text, size}, problem);
}

static bool patch_text(struct state *state, const char *text, struct problem *problem)
{
    json_t *patch = read_text(text, strlen(text), problem);
    bool applied = patch && table_patch(&state_table, state, patch, NULL, problem);
    json_decref(patch);
    return applied;
}

TEST(mistakes_say_where_and_what_would_be_right)
{
    static const struct {
        const char *patch;
        int status;
        const char *pointer, *detail;
    } mistakes[] = {
        {"{\n  \"weather\": {\"fog\": NaN}}", 400, "", "line 2, column 24"},
        {"{\"weather\": {\"fog\": 1e999}}", 400, "", "overflow"},
        {"{\"weather\": {}, \"weather\": {}}", 400, "", "duplicate"},
        {"{\"scene\": \"bod\xf8\"}", 400, "", "UTF-8"},
        {"[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[", 413, "", "32 deep"},
        {"[]", 422, "", "expected an object"},
        {"{\"weather\": {\"fgo\": 1}}", 422, "/weather/fgo", "did you mean \"fog\""},
        {"{\"a/b~\": null}", 422, "/a~1b~0", "unknown key"},
        {"{\"weather\": {\"fog\": 1.01}}", 422, "/weather/fog", "from 0 to 1, not 1.01"},
        {"{\"weather\": {\"fog\": \"0.5\"}}", 422, "/weather/fog", "a number"},
        {"{\"weather\": {\"preset\": \"blizard\"}}", 422, "/weather/preset", "\"blizzard\""},
        {"{\"clock\": {\"seed\": 1.5}}", 422, "/clock/seed", "whole number"},
        {"{\"clock\": {\"paused\": 1}}", 422, "/clock/paused", "true or false"},
        {"{\"time\": {\"date\": \"2026-02-29\"}}", 422, "/time/date", "2026-02-20"},
        {"{\"time\": {\"date\": \"01/02/2026\"}}", 422, "/time/date", "year, month, day"},
        {"{\"time\": {\"hour\": \"15:60\"}}", 422, "/time/hour", "15:30"},
        {"{\"time\": {\"hour\": \"24:01\"}}", 422, "/time/hour", "to 24"},
        {"{\"time\": {\"hour\": \"3:30 pm\"}}", 422, "/time/hour", "15:30"},
        {"{\"time\": {\"hour\": \"15:30:00:\"}}", 422, "/time/hour", "15:30"},
        {"{\"water\": {\"color\": \"blue\"}}", 422, "/water/color", "#rrggbb"},
        {"{\"lights\": {\"a\": {\"position\": [0, null, 0]}}}", 422, "/lights/a/position/1", "a number"},
        {"{\"lights\": {\"a\": {\"position\": [0, 1]}}}", 422, "/lights/a/position", "3 numbers"},
        {"{\"lights\": {\"a/b\": {}}}", 422, "/lights/a~1b", "without slashes"},
        {"{\"objects\": {\"a\": {\"shape\": \"box\", \"model\": \"m\"}}}", 422, "/objects/a/shape",
         "not both"},
        {"{\"terrain\": {\"relief\": {\"landforms\": [{}, {\"kind\": 3}]}}}", 422,
         "/terrain/relief/landforms/1/kind", "one of mountain, hill"},
        {"{\"format\": 2}", 422, "/format", "from 1 to 1"},
    };
    for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
        struct state state;
        struct problem problem = {0};
        state_init(&state);
        assert_false(patch_text(&state, mistakes[i].patch, &problem));
        assert_contains(problem.detail, mistakes[i].detail);
        assert_string_equal(problem.pointer, mistakes[i].pointer);
        assert_int_equal(problem.status, mistakes[i].status);
        state_finish(&state);
    }
}

TEST(values_may_be_spelled_as_people_do)
{
    struct state state;
    state_init(&state);
    assert_true(patch_text(&state,
                           "{\"time\": {\"hour\": \"9:30:36\"}, \"clock\": {\"seed\": 7.0},"
                           " \"render\": {\"shadows\": \"PCSS\"}, \"water\": {\"color\": \"#FF0033\"},"
                           " \"lights\": {\"a\": {\"on\": false}, \"b\": {\"on\": true}},"
                           " \"objects\": {\"c\": {\"model\": \"m\", \"scale\": 2}}}",
                           &(struct problem){0}));
    assert_true(patch_text(&state, "{\"objects\": {\"c\": {\"shape\": \"box\"}}}", &(struct problem){0}));
    const struct object *object = collection_find(state.objects, "c");
    assert_near(state.time.hour, 9.51, 1e-12);
    assert_int_equal(state.clock.seed, 7);
    assert_int_equal(state.render.shadows, SHADOWS_PCSS);
    assert_near(state.water.color.b, 0.2, 1e-6);
    assert_int_equal(((const struct light *)collection_find(state.lights, "a"))->on, LIGHT_OFF);
    assert_int_equal(((const struct light *)collection_find(state.lights, "b"))->on, LIGHT_ON);
    assert_near(object->scale[2], 2, 0);
    assert_string_equal(object->model, "");
    state_finish(&state);
}

TEST(a_copy_shares_all_that_a_patch_leaves_alone)
{
    struct state state, copy;
    state_init(&state);
    assert_true(patch_text(&state, "{\"lights\": {\"b\": {}, \"a\": {}}}", &(struct problem){0}));
    state_copy(&copy, &state);
    assert_true(patch_text(&state, "{\"lights\": {\"b\": {\"intensity\": 5}}}", &(struct problem){0}));
    assert_ptr_equal(copy.views, state.views);
    assert_ptr_equal(collection_at(copy.lights, 0), collection_find(state.lights, "a"));
    assert_near(((const struct light *)collection_find(copy.lights, "b"))->intensity, 800, 0);
    state_finish(&state);
    state_finish(&copy);
}

TEST(an_object_is_as_large_as_its_path)
{
    static const struct {
        const char *patch;
        size_t points;
    } steps[] = {
        {"{\"objects\": {\"a\": {\"tag\": 7}}}", 0},
        {"{\"objects\": {\"a\": {\"path\": {\"points\": [[0, 0, 0], [1, 0, 0], [2, 0, 5]]}}}}", 3},
        {"{\"objects\": {\"a\": {\"path\": {\"speed\": 2}}}}", 3},
        {"{\"objects\": {\"a\": {\"path\": {\"points\": [[0, 0, 0], [1, 0, 5]]}}}}", 2},
        {"{\"objects\": {\"a\": {\"path\": null}}}", 0},
    };
    struct state state, before;
    state_init(&state);
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        state_copy(&before, &state);
        assert_true(patch_text(&state, steps[i].patch, &(struct problem){0}));
        const struct object *object = collection_find(state.objects, "a");
        assert_int_equal(table_extent(&object_table, object),
                         offsetof(struct object, path.points.items[steps[i].points]));
        assert_int_equal(object->tag, 7);
        assert_true(steps[i].points == 0 || object->path.points.items[steps[i].points - 1].at[2] == 5);
        assert_true(i == 0 || !table_same(&object_table, object, collection_find(before.objects, "a")));
        state_finish(&before);
    }
    state_finish(&state);
}

// Valid patches, made from the tables, so that a new row is covered without a word here.

static json_t *random_patch(const struct field_table *table, uint32_t *seed, bool nulls);

static size_t random_below(size_t count, uint32_t *seed)
{
    return (size_t)((double)random_unit(seed) * (double)count);
}

static json_t *random_number(const struct field *field, uint32_t *seed)
{
    double share = (random_below(1000, seed) + 0.37) / 1001,
           number = field->min + (field->max - field->min) * share;
    return field->type == FIELD_INTEGER || number == floor(number) ? json_integer((json_int_t)ceil(number))
                                                                   : json_real(number);
}

static json_t *random_value(const struct field *field, uint32_t *seed, bool nulls);

// An optional group is written with its key.
static json_t *random_group(const struct field *field, uint32_t *seed, bool nulls)
{
    json_t *patch = random_patch(field->table, seed, nulls);
    const struct field *key = field->key ? field_find(field->table, field->key) : NULL;
    for (json_t *value = NULL; key && (!value || (json_is_array(value) && !json_array_size(value)));)
        json_object_set_new(patch, key->name, value = random_value(key, seed, false));
    return patch;
}

static json_t *random_value(const struct field *field, uint32_t *seed, bool nulls)
{
    size_t count = 0;
    json_t *json;
    switch (field->type) {
    case FIELD_BOOLEAN:
        return json_boolean(random_below(2, seed));
    case FIELD_COLOR:
        return json_sprintf("#%06zx", random_below(1 << 24, seed));
    case FIELD_CHOICE:
        while (field->choices[count])
            count++;
        return json_string(field->choices[random_below(count, seed)]);
    case FIELD_TEXT:
        return json_sprintf("ø \"%zu\"", random_below(100, seed));
    case FIELD_DATE:
        return json_sprintf("%zu-02-28", 1600 + random_below(1400, seed));
    case FIELD_GROUP:
        return random_group(field, seed, nulls);
    case FIELD_COLLECTION:
        json = json_object();
        for (char id[] = "a"; id[0] < 'e'; id[0]++)
            if (random_below(2, seed))
                json_object_set_new(
                    json, id,
                    nulls && !random_below(3, seed) ? json_null() : random_patch(field->table, seed, nulls));
        return json;
    case FIELD_LIST:
        json = json_array();
        for (count = random_below(2, seed); count > 0; count--)
            json_array_append_new(json, random_value(field->item, seed, false));
        return json;
    case FIELD_VECTOR:
    case FIELD_ANGLES:
    case FIELD_SCALE:
        json = json_array();
        for (count = field_doubles(field); count > 0; count--)
            json_array_append_new(json, random_number(field, seed));
        return json;
    default:
        return random_number(field, seed);
    }
}

static json_t *random_patch(const struct field_table *table, uint32_t *seed, bool nulls)
{
    json_t *patch = json_object();
    for (const struct field *field = table->fields; field < table->fields + table->count; field++)
        if (!field->momentary && random_below(2, seed) &&
            !(field->clears && json_object_get(patch, field->clears)))
            json_object_set_new(patch, field->name,
                                nulls && !random_below(8, seed) ? json_null()
                                                                : random_value(field, seed, nulls));
    return patch;
}

static void apply(struct state *state, const json_t *patch)
{
    struct problem problem = {0};
    if (!table_patch(&state_table, state, patch, NULL, &problem))
        fail_msg("%s: %s", problem.pointer, problem.detail);
}

static void assert_same_state(const struct state *a, const struct state *b)
{
    assert_json_equal(table_difference(&state_table, a, b), json_object());
    assert_json_equal(table_print(&state_table, a), table_print(&state_table, b));
}

static void assert_shows(const json_t *printed, const json_t *patch)
{
    const char *key;
    json_t *value;
    JSON_EACH (patch, key, value)
        assert_shows(json_object_get(printed, key), value);
    for (size_t i = 0; i < json_array_size(patch); i++)
        assert_shows(json_array_get(printed, i), json_array_get(patch, i));
    assert_int_equal(json_array_size(printed), json_array_size(patch));
    if (!json_is_object(patch) && !json_is_array(patch))
        assert_json_equal(json_incref((json_t *)printed), json_incref((json_t *)patch));
}

TEST(what_is_written_is_what_is_read)
{
    struct state state;
    state_init(&state);
    for (uint32_t round = 0, seed = 1; round < PROPERTY_ROUNDS; round++) {
        json_t *patch = random_patch(&state_table, &seed, false);
        apply(&state, patch);
        json_t *printed = table_print(&state_table, &state);
        assert_shows(printed, patch);
        json_decref(printed);
        json_decref(patch);
    }
    state_finish(&state);
}

static void assert_survives_text(const struct state *state, enum json_layout layout)
{
    json_t *printed = table_print(&state_table, state);
    struct bytes text = json_write(printed, layout);
    json_t *read = json_read(text, &(struct problem){0});
    struct state again;
    state_init(&again);
    apply(&again, read);
    assert_same_state(&again, state);
    state_finish(&again);
    json_decref(read);
    free(text.data);
    json_decref(printed);
}

TEST(patches_repeat_differences_undo_and_text_round_trips)
{
    struct state state, before, twice;
    state_init(&state);
    for (uint32_t round = 0, seed = 2; round < PROPERTY_ROUNDS; round++) {
        json_t *patch = random_patch(&state_table, &seed, true);
        state_copy(&before, &state);
        apply(&state, patch);
        state_copy(&twice, &state);
        apply(&twice, patch);
        assert_same_state(&twice, &state);

        json_t *undo = table_difference(&state_table, &state, &before);
        apply(&twice, undo);
        assert_same_state(&twice, &before);
        assert_survives_text(&state, round % 2 ? LAYOUT_COMPACT : LAYOUT_READABLE);
        json_decref(undo);
        json_decref(patch);
        state_finish(&before);
        state_finish(&twice);
    }
    state_finish(&state);
}

RUN_TESTS(cmocka_unit_test(mistakes_say_where_and_what_would_be_right),
          cmocka_unit_test(values_may_be_spelled_as_people_do),
          cmocka_unit_test(a_copy_shares_all_that_a_patch_leaves_alone),
          cmocka_unit_test(an_object_is_as_large_as_its_path),
          cmocka_unit_test(what_is_written_is_what_is_read),
          cmocka_unit_test(patches_repeat_differences_undo_and_text_round_trips))
