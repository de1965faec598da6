#include "stream/live/governor.h"
#include "unit.h"

static const double BUDGET = 1.0 / 30;

// Runs frames whose cost is `fixed` plus `full_area` times their share of the area, give or take 15 %. Gives
// how often the scale changed.
static int run(struct governor *governor, int frames, double fixed, double full_area, int height)
{
    int changes = 0;
    for (int frame = 0; frame < frames; frame++) {
        float scale = governor_scale(governor);
        double seconds = (fixed + full_area * scale * scale) * (1 + 0.15 * sin(frame * 2.4));
        governor_record(governor, seconds, BUDGET, height);
        changes += governor_scale(governor) != scale;
    }
    return changes;
}

TEST(a_fast_device_stays_at_full_size)
{
    struct governor governor = {0};
    assert_int_equal(run(&governor, 500, 0.002, 0.02, 720), 0);
    assert_near(governor_scale(&governor), 1, 0);
}

TEST(a_slow_one_drops_in_one_step_to_what_fits)
{
    struct governor governor = {0};
    run(&governor, GOVERNOR_WINDOW, 0, 0.125, 720);
    assert_near(governor_scale(&governor), 0.5, 0);
}

TEST(it_settles_whatever_the_cost)
{
    for (int milliseconds = 20; milliseconds < 400; milliseconds += 3) {
        struct governor governor = {0};
        run(&governor, 200, 0.005, milliseconds / 1000.0, 1080);
        assert_int_equal(run(&governor, 2000, 0.005, milliseconds / 1000.0, 1080), 0);
    }
}

TEST(one_long_frame_changes_nothing)
{
    struct governor governor = {0};
    governor_record(&governor, 3, BUDGET, 720);
    assert_int_equal(run(&governor, 50, 0, 0.02, 720), 0);
}

TEST(it_rises_again_when_the_load_goes)
{
    struct governor governor = {0};
    run(&governor, 50, 0, 0.125, 720);
    run(&governor, 200, 0, 0.02, 720);
    assert_near(governor_scale(&governor), 1, 0);
}

TEST(it_never_draws_too_few_rows_to_make_out)
{
    struct governor governor = {0};
    run(&governor, 50, 1, 1, 720);
    assert_near(governor_scale(&governor), 0.35, 1e-6);
    run(&governor, 50, 1, 1, 180);
    assert_near(governor_scale(&governor), 1, 0);
}

TEST(a_resting_camera_gets_half_size_unless_there_is_time_for_all)
{
    struct governor governor = {0};
    run(&governor, 50, 1, 1, 720);
    governor_record_kept(&governor, BUDGET / 2, BUDGET);
    assert_near(governor_resting_scale(&governor), 0.5, 0);
    governor_record_kept(&governor, BUDGET / 2, 30 * BUDGET);
    assert_near(governor_resting_scale(&governor), 1, 0);
}

RUN_TESTS(cmocka_unit_test(a_resting_camera_gets_half_size_unless_there_is_time_for_all),
          cmocka_unit_test(a_fast_device_stays_at_full_size),
          cmocka_unit_test(a_slow_one_drops_in_one_step_to_what_fits),
          cmocka_unit_test(it_settles_whatever_the_cost), cmocka_unit_test(one_long_frame_changes_nothing),
          cmocka_unit_test(it_rises_again_when_the_load_goes),
          cmocka_unit_test(it_never_draws_too_few_rows_to_make_out))
