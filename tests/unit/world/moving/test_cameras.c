// Steering in each mode, collision, paths and portals.
#include "world/rig.h"

#include <unistd.h>

#include "content/model/measure.h"
#include "content/prefab/prefab.h"
#include "world/moving/camera.h"
#include "world/moving/ground.h"
#include "world/stage/walker.h"

#define CAMERA(keys) "'views': {'main': {'camera': {" keys "}}}"
#define WALL "'objects': {'wall': {'shape': 'box', 'position': [0, 1, -5], 'scale': [40, 2, 0.1]}}"
#define ON_FOOT CAMERA("'mode': 'walk', 'position': [0, 9, 0], 'yaw': 0")

// The ground is surveyed on another thread, and nothing falls until it is known.
static void land(struct rig *rig, const double *(*height)(const struct rig *rig))
{
    for (double start = *height(rig); *height(rig) == start; usleep(1000))
        pass(rig, 1);
    pass(rig, 120);
}

static const double *eye_height(const struct rig *rig)
{
    return &eye(rig)->position[1];
}

static const double *walker_height(const struct rig *rig)
{
    return &now(rig)->walker.position[1];
}

RIG_TEST(a_flying_camera_goes_where_it_looks_and_through_walls)
{
    patch(rig, "{" WALL ", " CAMERA("'position': [0, 1, 0], 'pitch': 0, 'speed': 10") "}");
    steer(rig, 60, 0, 1);
    assert_point(eye(rig)->position, 0, 1, -10, 1e-9);
    world_turn(rig->world, MAIN_VIEW, (double[]){-270, 30}, 1);
    steer(rig, 60, 0, 1);
    assert_point(eye(rig)->position, 10 * cos(M_PI / 6), 6, -10, 1e-9);
    assert_near(eye(rig)->fov, 25, 0);
    assert_int_equal(world_revision(rig->world), 1);
}

RIG_TEST(a_walker_stops_at_a_wall_and_slides_along_it)
{
    patch(rig, "{" WALL ", " ON_FOOT "}");
    land(rig, eye_height);
    steer(rig, 180, 0, 1);
    assert_point(eye(rig)->position, 0, EYE_HEIGHT, -4.95 + BODY_WIDTH / 2, 0.07);
    steer(rig, 60, 1, 1);
    assert_point(eye(rig)->position, 4 * M_SQRT1_2, EYE_HEIGHT, -4.95 + BODY_WIDTH / 2, 0.07);
    patch(rig, "{" CAMERA("'speed': 1000") "}");
    steer(rig, 10, 0, 1);
    assert_true(eye(rig)->position[2] > -4.95);
}

RIG_TEST(a_walker_climbs_steps_and_passes_what_is_not_solid)
{
    patch(rig,
          "{'colliders': {'low': {'position': [0, 0.2, -3], 'size': [4, 0.4, 2]},"
          " 'high': {'position': [0, 0.4, -5], 'size': [4, 0.8, 2]}},"
          " 'objects': {'ghost': {'shape': 'box', 'position': [0, 1, -1], 'solid': false}}, " ON_FOOT "}");
    land(rig, eye_height);
    steer(rig, 75, 0, 1);
    assert_point(eye(rig)->position, 0, 0.8 + EYE_HEIGHT, -5, 1e-6);
    steer(rig, 60, 0, 1);
    assert_point(eye(rig)->position, 0, EYE_HEIGHT, -9, 1e-6);
}

// Its wall is across z = -3, with a door 1.2 m wide at x = 0. Behind that, stairs lead to a floor 1 m up.
static void add_building(struct rig *rig)
{
    json_t *recipe =
        json_of("{'materials': {'stone': {}}, 'parts': ["
                "{'shape': 'box', 'material': 'stone', 'position': [-3.6, 0, -3], 'size': [6, 4, 0.2]},"
                "{'shape': 'box', 'material': 'stone', 'position': [3.6, 0, -3], 'size': [6, 4, 0.2]},"
                "{'shape': 'box', 'material': 'stone', 'position': [0, 2.1, -3], 'size': [1.2, 1.9, 0.2]},"
                "{'shape': 'box', 'material': 'stone', 'position': [0, 0, -15], 'size': [9, 0.25, 20]},"
                "{'shape': 'box', 'material': 'stone', 'position': [0, 0, -15.3], 'size': [9, 0.5, 20]},"
                "{'shape': 'box', 'material': 'stone', 'position': [0, 0, -15.6], 'size': [9, 0.75, 20]},"
                "{'shape': 'box', 'material': 'stone', 'position': [0, 0, -15.9], 'size': [9, 1, 20]}]}");
    struct patterns *patterns = patterns_create();
    struct model *model = prefab_create(recipe, patterns, NULL, &rig->problem);
    assert_non_null(model);
    model_measure(model);
    library_put(rig->catalog.library, "building", model);
    model_release(model);
    patterns_destroy(patterns);
    json_decref(recipe);
}

RIG_TEST(with_a_mesh_to_meet_a_walker_goes_through_a_door_and_up_stairs)
{
    add_building(rig);
    patch(rig, "{'objects': {'it': {'model': 'building', 'collision': 'mesh'}}, " ON_FOOT "}");
    land(rig, eye_height);
    steer(rig, 150, 0, 1);
    assert_point(eye(rig)->position, 0, 1 + EYE_HEIGHT, -10, 0.01);
    steer(rig, 30, 1, 0);
    steer(rig, 200, 0, -1);
    assert_point(eye(rig)->position, 2, EYE_HEIGHT, -3.1 - BODY_WIDTH / 2, 0.07);
}

RIG_TEST(with_boxes_to_meet_a_walker_stays_outside)
{
    add_building(rig);
    patch(rig, "{'objects': {'it': {'model': 'building'}}, " ON_FOOT "}");
    land(rig, eye_height);
    steer(rig, 150, 0, 1);
    assert_point(eye(rig)->position, 0, EYE_HEIGHT, -2.9 + BODY_WIDTH / 2, 0.07);
}

RIG_TEST(a_turned_wall_closes_off_little_more_than_itself)
{
    patch(rig, "{'objects': {'wall': {'shape': 'box', 'position': [0, 1, -8], 'rotation': [0, 45, 0],"
               " 'scale': [12, 2, 0.2]}}, " ON_FOOT "}");
    land(rig, eye_height);
    steer(rig, 240, 0, 1);
    assert_near(eye(rig)->position[2], -7.2, 0.6); // one box round it would reach to -3.7
}

RIG_TEST(a_walker_follows_the_ground_and_then_rests)
{
    patch(rig,
          "{'clock': {'paused': true}, 'terrain': {'kind': 'shaped', 'relief': {'size': 400, 'roughness': 0,"
          " 'landforms': [{'at': [0, -40], 'radius': 40, 'height': 8}]}}, " ON_FOOT "}");
    land(rig, eye_height);
    struct land *hill = library_land(rig->catalog.library, &now(rig)->terrain);
    double highest = 0;
    for (int second = 0; second < 20; second++) {
        steer(rig, 60, 0, 1);
        const double *at = eye(rig)->position;
        assert_near(at[1], land_height(hill, (float)at[0], (float)at[2]) + EYE_HEIGHT, 0.01);
        highest = fmax(highest, at[1]);
    }
    assert_true(highest > 8);
    pass(rig, 2);
    uint64_t version = world_version(rig->world);
    pass(rig, 10);
    assert_int_equal(world_version(rig->world), version);
    land_release(hill);
}

RIG_TEST(bounds_hold_steering_in_and_out_of_the_water)
{
    patch(rig, "{'bounds': {'min': [-9, -9, -3], 'above_water': true}, 'water': {'enabled': true, 'level': "
               "2}, " CAMERA("'position': [0, 5, 0], 'pitch': -45") "}");
    steer(rig, 120, 0, 1);
    assert_point(eye(rig)->position, 0, 2.5, -3, 1e-9);
    patch(rig, "{'bounds': {'min': null}, 'colliders': {'quay': {'position': [0, 1.5, 0], 'size': [4, 3, "
               "4]}}, " ON_FOOT "}");
    land(rig, eye_height);
    steer(rig, 120, 0, 1);
    assert_point(eye(rig)->position, 0, 3 + EYE_HEIGHT, -2 - BODY_WIDTH / 2, 0.07);
}

RIG_TEST(an_orbit_circles_its_target)
{
    patch(rig, "{" CAMERA("'mode': 'orbit', 'position': [0, 1, 8], 'look_at': [0, 1, 0]") "}");
    assert_point(eye(rig)->position, 0, 1, 8, 1e-9);
    ease(rig, 2, "{" CAMERA("'yaw': 90") "}");
    pass(rig, 60);
    assert_point(eye(rig)->position, -8 * M_SQRT1_2, 1, 8 * M_SQRT1_2, 1e-9);
    world_turn(rig->world, MAIN_VIEW, (double[]){135, 0}, 1);
    pass(rig, 60);
    assert_point(eye(rig)->position, 0, 1, -4, 1e-9);
    patch(rig, "{" CAMERA("'position': [3, 1, 0]") "}");
    assert_near(eye(rig)->yaw, 270, 1e-9);
    assert_near(eye(rig)->distance, 3, 1e-9);
}

RIG_TEST(a_walker_kneels_to_a_fire_within_its_reach)
{
    struct object figure;
    patch(rig, "{'walker': {'position': [0, 0, 0]}, 'objects': {'fire': {'model': 'bonfire', 'position': [2, "
               "0, 0]}}, " CAMERA("'mode': 'follow'") "}");
    assert_true(walker_object(now(rig), rig->catalog.library, &figure));
    assert_string_equal(figure.animation, "Fireside");
    assert_near(figure.rotation[1], 90, 0.01);
    const char *unlit[] = {
        "{'objects': {'fire': {'position': [3, 0, 0]}}}",
        "{'objects': {'fire': {'position': [2, 0, 0], 'model': 'barrel'}}}",
        "{'objects': {'fire': {'model': 'bonfire'}}, 'walker': {'idle_animation': 'Idle'}}"};
    for (size_t i = 0; i < COUNT_OF(unlit); i++) {
        patch(rig, unlit[i]);
        assert_true(walker_object(now(rig), rig->catalog.library, &figure));
        assert_string_equal(figure.animation, "Idle");
    }
}

RIG_TEST(a_followed_walker_turns_to_where_it_goes)
{
    struct object figure;
    assert_false(walker_object(now(rig), rig->catalog.library, &figure));
    patch(rig, "{'walker': {'position': [0, 4, 0]}, " CAMERA(
                   "'mode': 'follow', 'yaw': 0, 'pitch': 0, 'distance': 5") "}");
    land(rig, walker_height);
    steer(rig, 120, 1, 0);
    assert_point(now(rig)->walker.position, 5, 0, 0, 1e-6);
    assert_point(eye(rig)->position, 5, 1.53, 5, 1e-6);
    assert_true(walker_object(now(rig), rig->catalog.library, &figure));
    assert_near(figure.rotation[1], 90, 0.01);
    assert_string_equal(figure.animation, "Walk");
    pass(rig, 1);
    assert_true(walker_object(now(rig), rig->catalog.library, &figure));
    assert_string_equal(figure.animation, "Idle");
    patch(rig, "{" CAMERA("'mode': 'walk'") "}");
    assert_point(eye(rig)->position, 5, EYE_HEIGHT, 0, 1e-6);
}

RIG_TEST(a_follow_camera_comes_in_front_of_what_would_hide_the_walker)
{
    patch(rig, "{" WALL ", 'walker': {'position': [0, 4, -7]}, " CAMERA("'mode': 'follow', 'pitch': 0") "}");
    land(rig, walker_height);
    assert_near(eye(rig)->position[2], -5.3, 1e-5);
    patch(rig, "{" CAMERA("'yaw': 180, 'pitch': 60") "}");
    pass(rig, 1);
    assert_near(eye(rig)->position[1], 0.25, 1e-5);
}

RIG_TEST(a_path_loops_through_its_bookmarks)
{
    patch(rig, "{'bookmarks': {'a': {'position': [0, 2, 0], 'yaw': 350}, 'b': {'position': [10, 2, 0], "
               "'yaw': 10}}, " CAMERA("'path': ['a', 'b'], 'leg_seconds': 2") "}");
    const double stops[][2] = {{0, -10}, {5, 0}, {10, 10}, {5, 0}, {0, -10}};
    for (size_t i = 0; i < COUNT_OF(stops); i++, pass(rig, 60)) {
        assert_point(eye(rig)->position, stops[i][0], 2, 0, 1e-9);
        assert_near(remainder(eye(rig)->yaw, 360), stops[i][1], 1e-9);
    }
    assert_false(try_patch(rig, 0, "{'bookmarks': {'b': null}}"));
    steer(rig, 1, 1, 0);
    assert_int_equal(eye(rig)->path.count, 0);
}

RIG_TEST(a_far_stop_does_not_swing_a_path_under_the_ground)
{
    patch(rig,
          "{'bookmarks': {'a': {'position': [0, 2, 0]}, 'b': {'position': [10, 2, 0]}, "
          "'c': {'position': [-300, 300, 0]}}, " CAMERA("'path': ['a', 'b', 'c'], 'leg_seconds': 2") "}");
    for (int i = 0; i < 12; i++, pass(rig, 10)) {
        assert_near(eye(rig)->position[1], 2, 1e-9);
        assert_near(eye(rig)->position[0], 5, 8);
    }
}

RIG_TEST(a_portal_leads_on_and_another_leads_back)
{
    add_scene(rig, "beyond",
              "{'bookmarks': {'gate': {'position': [50, 1, 0], 'pitch': 0}},"
              " 'portals': {'back': {'position': [50, 1, -3], 'scene': 'home'}}}");
    patch(rig, "{'weather': {'fog': 0.3}, 'portals': {'on': {'position': [0, 1, -3], 'scene': 'beyond', "
               "'bookmark': 'gate'}},"
               " 'views': {'main': {'camera': {'position': [0, 1, 0], 'pitch': 0}},"
               " 'other': {'camera': {'position': [0, 1, 0], 'pitch': 0}}}}");
    for (int i = 0; i < 30; i++)
        world_tick(rig->world, 1, &(struct steering){"other", {0, 0, 1}}, 1);
    assert_string_equal(now(rig)->scene, "home");
    steer(rig, 12, 0, 1);
    assert_string_equal(now(rig)->scene, "beyond");
    assert_near(eye(rig)->position[0], 50, 0);
    steer(rig, 30, 0, 1); // and on through the first portal, in which it comes back
    assert_string_equal(now(rig)->scene, "home");
    assert_near(now(rig)->weather.fog, 0.3, 0);
    assert_int_equal(world_journey(rig->world)->stack.count, 0);
}

RUN_TESTS(WITH_RIG(a_flying_camera_goes_where_it_looks_and_through_walls),
          WITH_RIG(a_walker_stops_at_a_wall_and_slides_along_it),
          WITH_RIG(a_walker_climbs_steps_and_passes_what_is_not_solid),
          WITH_RIG(with_a_mesh_to_meet_a_walker_goes_through_a_door_and_up_stairs),
          WITH_RIG(with_boxes_to_meet_a_walker_stays_outside),
          WITH_RIG(a_turned_wall_closes_off_little_more_than_itself),
          WITH_RIG(a_walker_follows_the_ground_and_then_rests),
          WITH_RIG(bounds_hold_steering_in_and_out_of_the_water), WITH_RIG(an_orbit_circles_its_target),
          WITH_RIG(a_followed_walker_turns_to_where_it_goes),
          WITH_RIG(a_walker_kneels_to_a_fire_within_its_reach),
          WITH_RIG(a_follow_camera_comes_in_front_of_what_would_hide_the_walker),
          WITH_RIG(a_path_loops_through_its_bookmarks),
          WITH_RIG(a_far_stop_does_not_swing_a_path_under_the_ground),
          WITH_RIG(a_portal_leads_on_and_another_leads_back))
