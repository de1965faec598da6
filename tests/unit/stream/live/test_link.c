// A sender that follows a link's advice, on a simulated line.
#include "stream/live/link.h"
#include "unit.h"

static const double PERIOD = 1.0 / 30, TICK = 0.001, MEGABIT = 125000;

struct line {
    double rate, round_trip;
    double frame_bytes; // at the best quality
    bool adaptive, deaf;

    double period;
    struct link link;
    double now, due, free_at;
    struct {
        double acknowledged;
    } frames[LINK_MAX_WINDOW];
    uint64_t sent, arrived;
};

struct outcome {
    double fps, rate, queue, gap; // the mean wait behind other frames; the longest time between two
};

static struct line line_of(double megabits, double round_trip, double frame_bytes, bool adaptive)
{
    struct line line = {megabits * MEGABIT, round_trip, frame_bytes, adaptive, .period = PERIOD, .now = 1000};
    link_init(&line.link, true);
    return line;
}

static void send_frame(struct line *line, struct outcome *outcome)
{
    double bytes = fmin(line->frame_bytes, line->adaptive ? line->link.rate * line->period : INFINITY);
    outcome->queue += fmax(line->free_at - line->now, 0);
    outcome->rate += bytes;
    outcome->fps++;
    line->free_at = fmax(line->free_at, line->now) + bytes / line->rate;
    line->frames[++line->sent % LINK_MAX_WINDOW].acknowledged = line->free_at + line->round_trip;
    line->due = fmax(line->due, line->now - line->period / 2) + line->period;
    link_sent(&line->link, line->sent, (size_t)bytes, line->now);
}

static struct outcome run(struct line *line, double seconds)
{
    struct outcome outcome = {0};
    double last = line->now;
    for (int tick = 0; tick < seconds / TICK; tick++) {
        line->now += TICK;
        while (!line->deaf && line->arrived < line->sent &&
               line->frames[(line->arrived + 1) % LINK_MAX_WINDOW].acknowledged <= line->now) {
            link_arrived(&line->link, ++line->arrived, line->period, line->now);
            last = line->now;
        }
        outcome.gap = fmax(outcome.gap, line->now - last);
        if (line->now >= line->due && link_is_open(&line->link, line->now))
            send_frame(line, &outcome);
    }
    return (struct outcome){outcome.fps / seconds, outcome.rate / seconds,
                            outcome.queue / fmax(outcome.fps, 1), outcome.gap};
}

TEST(a_wide_line_carries_every_frame_however_far_it_goes)
{
    for (int milliseconds = 1; milliseconds < 700; milliseconds += 75) {
        struct line line = line_of(100, milliseconds / 1000.0, 100000, true);
        run(&line, 5);
        struct outcome outcome = run(&line, 20);
        assert_near(outcome.fps, 30, 0.5);
        assert_near(outcome.rate, 30 * line.frame_bytes, 0.02 * 30 * line.frame_bytes);
    }
}

TEST(a_narrow_line_is_filled_and_no_queue_builds)
{
    for (int megabits = 1; megabits < 20; megabits += 3) {
        struct line line = line_of(megabits, 0.08, 100000, true);
        run(&line, 10);
        struct outcome outcome = run(&line, 60);
        assert_true(outcome.fps > 27);
        assert_true(outcome.rate > 0.8 * line.rate);
        assert_true(outcome.queue < 0.06);
    }
}

TEST(few_frames_a_second_build_no_queue_either)
{
    for (int percent = 102; percent < 200; percent += 14) {
        struct line line = line_of(1.5, 0.08, 1.5 * MEGABIT / 12 * percent / 100, true);
        line.period = 1.0 / 12;
        run(&line, 10);
        struct outcome outcome = run(&line, 60);
        assert_true(outcome.fps > 11.8);
        assert_true(outcome.rate > 0.85 * line.rate);
        assert_true(outcome.queue < line.period);
    }
}

TEST(frames_that_cannot_shrink_do_not_queue_either)
{
    struct line line = line_of(5, 0.08, 100000, false);
    run(&line, 10);
    struct outcome outcome = run(&line, 120);
    assert_true(outcome.rate > 0.6 * line.rate);
    assert_true(outcome.queue < line.frame_bytes / line.rate);
}

TEST(the_rate_follows_a_line_down_and_up_within_five_seconds)
{
    struct line line = line_of(5, 0.08, 30000, true);
    run(&line, 10);
    const double megabits[] = {1.5, 5};
    for (int i = 0; i < 2; i++) {
        line.rate = megabits[i] * MEGABIT;
        assert_true(run(&line, 5).gap < 0.5);
        struct outcome outcome = run(&line, 5);
        assert_true(outcome.fps > 27 && outcome.rate > 0.8 * line.rate && outcome.queue < 0.06);
    }
}

TEST(a_route_that_grows_longer_is_not_taken_for_a_queue_for_ever)
{
    struct line line = line_of(100, 0.02, 50000, true);
    run(&line, 10);
    line.round_trip = 0.3;
    run(&line, 25);
    struct outcome outcome = run(&line, 10);
    assert_true(outcome.fps > 29 && outcome.rate > 28 * line.frame_bytes);
}

TEST(a_client_that_stops_acknowledging_stops_the_frames)
{
    struct line fresh = line_of(100, 0.15, 1000, true), settled = fresh;
    fresh.deaf = true;
    run(&fresh, 10);
    assert_int_equal(fresh.sent, 2);

    run(&settled, 10);
    settled.deaf = true;
    run(&settled, 10);
    assert_in_range(settled.sent - settled.arrived, 4, 8);
}

TEST(acknowledgements_of_what_was_never_sent_change_nothing)
{
    struct link link;
    link_init(&link, true);
    link_arrived(&link, 7, PERIOD, 1);
    link_sent(&link, 8, 100, 1);
    link_sent(&link, 9, 100, 1);
    link_arrived(&link, 7, PERIOD, 1.01);
    assert_false(link_is_open(&link, 1.01));
    link_arrived(&link, 8, PERIOD, 1.01);
    assert_true(link_is_open(&link, 1.01));
}

RUN_TESTS(cmocka_unit_test(a_wide_line_carries_every_frame_however_far_it_goes),
          cmocka_unit_test(a_narrow_line_is_filled_and_no_queue_builds),
          cmocka_unit_test(few_frames_a_second_build_no_queue_either),
          cmocka_unit_test(frames_that_cannot_shrink_do_not_queue_either),
          cmocka_unit_test(the_rate_follows_a_line_down_and_up_within_five_seconds),
          cmocka_unit_test(a_route_that_grows_longer_is_not_taken_for_a_queue_for_ever),
          cmocka_unit_test(a_client_that_stops_acknowledging_stops_the_frames),
          cmocka_unit_test(acknowledgements_of_what_was_never_sent_change_nothing))
