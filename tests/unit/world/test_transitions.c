// Transitions and steps.
#include "world/rig.h"

RIG_TEST(transitions_ease_numbers_colours_and_angles_the_short_way)
{
    patch(rig, "{'weather': {'wind_direction': 340}, 'sky': {'cloud_color': '#000000'}}");
    ease(rig, 2,
         "{'weather': {'fog': 0.8, 'wind_direction': 40}, 'sky': {'cloud_color': '#ff0000'},"
         " 'clock': {'seed': 9}, 'lights': {'new': {'intensity': 5}}}");
    assert_near(now(rig)->weather.fog, 0, 0);
    assert_int_equal(now(rig)->clock.seed, 9);
    assert_near(((const struct light *)collection_at(now(rig)->lights, 0))->intensity, 5, 0);
    pass(rig, 60);
    assert_near(now(rig)->weather.fog, 0.4, 1e-9);
    assert_near(now(rig)->weather.wind_direction, 10, 1e-9);
    assert_near(now(rig)->sky.cloud_color.r, 0.5, 1e-6);
    pass(rig, 60);
    assert_near(now(rig)->weather.fog, 0.8, 0);
    assert_false(world_easing(rig->world));
    assert_int_equal(world_revision(rig->world), 2);
}

RIG_TEST(a_later_write_ends_only_its_own_easing)
{
    patch(rig, "{'lights': {'a': {}}}");
    ease(rig, 1, "{'weather': {'fog': 1, 'rain': 1}, 'lights': {'a': {'intensity': 0}}}");
    patch(rig, "{'weather': {'fog': 0}, 'lights': {'a': null}}"); // the value that it has just now
    patch(rig, "{'lights': {'a': {}}}");
    pass(rig, 60);
    assert_near(now(rig)->weather.fog, 0, 0);
    assert_near(now(rig)->weather.rain, 1, 0);
    assert_near(((const struct light *)collection_at(now(rig)->lights, 0))->intensity, 800, 0);
}

RIG_TEST(a_paused_world_moves_only_by_steps)
{
    assert_false(world_step(rig->world, 1, &rig->problem));
    ease(rig, 2, "{'clock': {'paused': true}, 'weather': {'fog': 1}}");
    uint64_t version = world_version(rig->world);
    pass(rig, 10);
    assert_int_equal(world_version(rig->world), version);
    assert_true(world_step(rig->world, 60, &rig->problem));
    assert_near(now(rig)->clock.seconds, 1, 0);
    assert_near(now(rig)->weather.fog, 0.5, 1e-9);
}

static const char *const crowd_at_rest = "{'objects': {'a': {'shape': 'box'}, 'b': {'shape': 'box'}}}";

static const char *const crowd_moved =
    "{'objects': {'a': {'position': [7, 1, 3], 'material': {'color': '#123456'}}, 'b': {'rotation': [0, 300, "
    "0]}},"
    " 'weather': {'wind_speed': 30, 'snow': 1}, 'views': {'main': {'camera': {'fov': 20}}}}";

RIG_TEST(a_long_step_ends_where_single_ticks_do)
{
    struct rig *other;
    rig_create((void **)&other);
    for (struct rig *each = rig; each; each = each == rig ? other : NULL) {
        patch(each, crowd_at_rest);
        ease(each, 10, crowd_moved);
        ease(each, 3, "{'objects': {'a': {'scale': 4}}}");
    }
    pass(other, 401);
    patch(other, "{'clock': {'paused': true}}");
    patch(rig, "{'clock': {'paused': true}}");
    assert_true(world_step(rig->world, 401, &rig->problem));
    struct state ticked;
    state_copy(&ticked, now(other));
    assert_unchanged_since(rig, &ticked);
    rig_destroy((void **)&other);
}

// Or each small command would cost as much as the crowd is large.
RIG_TEST(a_command_leaves_the_targets_of_other_members_shared)
{
    patch(rig, crowd_at_rest);
    ease(rig, 10, crowd_moved);
    struct state before, after;
    world_copy_targets(rig->world, &before);
    pass(rig, 5);
    patch(rig, "{'objects': {'a': {'tag': 9}, 'c': {'shape': 'box'}}}");
    world_copy_targets(rig->world, &after);
    assert_ptr_equal(collection_find(after.objects, "b"), collection_find(before.objects, "b"));
    const struct object *changed = collection_find(after.objects, "a");
    assert_int_equal(changed->tag, 9);
    assert_point(changed->position, 7, 1, 3, 0);
    pass(rig, 595);
    assert_false(world_easing(rig->world));
    assert_true(collection_count(after.objects) == 3 && collection_count(now(rig)->objects) == 3);
    for (size_t i = 0; i < 3; i++)
        assert_true(
            table_same(&object_table, collection_at(after.objects, i), collection_at(now(rig)->objects, i)));
    state_finish(&before);
    state_finish(&after);
}

// Easing them tick by tick would take some minutes, and the test's time would run out.
RIG_TEST(the_longest_step_carries_the_largest_crowd)
{
    for (int moved = 0; moved < 2; moved++) {
        json_t *objects = json_object(), *whole = json_pack("{so}", "objects", objects);
        for (int i = 0; i < MAX_OBJECTS; i++) {
            char id[ID_SIZE];
            snprintf(id, sizeof id, "%d", i);
            json_object_set_new(
                objects, id,
                json_pack("{ss s[iii] si}", "shape", "box", "position", 0, moved * i, 0, "scale", 1 + moved));
        }
        assert_true(world_patch(rig->world, &(struct world_patch){.patch = whole, .transition = 1200},
                                &rig->problem));
        json_decref(whole);
    }
    patch(rig, "{'clock': {'paused': true}}");
    assert_true(world_step(rig->world, 36000, &rig->problem));
    assert_point(((const struct object *)collection_find(now(rig)->objects, "19998"))->position, 0, 9999, 0,
                 0);
}

RUN_TESTS(WITH_RIG(the_longest_step_carries_the_largest_crowd),
          WITH_RIG(transitions_ease_numbers_colours_and_angles_the_short_way),
          WITH_RIG(a_later_write_ends_only_its_own_easing), WITH_RIG(a_paused_world_moves_only_by_steps),
          WITH_RIG(a_long_step_ends_where_single_ticks_do),
          WITH_RIG(a_command_leaves_the_targets_of_other_members_shared))
