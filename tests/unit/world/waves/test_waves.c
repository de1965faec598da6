// The wave models against their theory, and what floats against the waves.
#include <stdlib.h>

#include "unit.h"
#include "world/waves/floating.h"
#include "world/waves/swell.h"

static const struct bed DEEP = {0};

static struct state sea_state(enum wave_model model, double wind_speed)
{
    return (struct state){
        .clock = {.seconds = 100, .seed = 1},
        .weather = {.wind_speed = wind_speed, .wind_direction = 270},
        .water = {.enabled = true, .waves = model, .wave_height = 1, .choppiness = 1, .fetch = 1e5},
    };
}

static vec2s scattered_place(int index)
{
    return (vec2s){{(float)wrap(index * 618.034, 3000) - 1500, (float)wrap(index * 414.2136, 2900) - 1500}};
}

// Four standard deviations of the surface, from samples at several moments.
static double measured_height(struct waves *waves, struct state state)
{
    enum { MOMENTS = 4, PLACES = 4000 };
    double squares = 0;
    for (int moment = 0; moment < MOMENTS; moment++, state.clock.seconds += 7.3) {
        waves_update(waves, &state);
        for (int i = 0; i < PLACES; i++)
            squares += pow(waves_displace(waves, scattered_place(i), 0).y, 2);
    }
    return 4 * sqrt(squares / (MOMENTS * PLACES));
}

// The root mean square of the difference in height between two seas.
static double difference(struct state first, struct state second)
{
    enum { PLACES = 500 };
    struct waves *waves[2] = {waves_create(), waves_create()};
    waves_update(waves[0], &first);
    waves_update(waves[1], &second);
    double squares = 0;
    for (int i = 0; i < PLACES; i++) {
        vec2s place = scattered_place(i);
        squares += pow(waves_surface(waves[0], DEEP, place) - waves_surface(waves[1], DEEP, place), 2);
    }
    waves_destroy(waves[0]);
    waves_destroy(waves[1]);
    return sqrt(squares / PLACES);
}

// JONSWAP's 4 sqrt(m0), written out again and integrated over every frequency.
static double jonswap_height(double wind, double fetch)
{
    const double g = 9.81;
    fetch = fmin(fetch, 22000 * wind * wind / g);
    double alpha = 0.076 * pow(wind * wind / (fetch * g), 0.22);
    double peak = 22 * pow(g * g / (wind * fetch), 1.0 / 3);
    double m0 = 0;
    for (int i = 100; i < 40000; i++) {
        double omega = i * 0.001;
        double sigma = omega <= peak ? 0.07 : 0.09;
        m0 += alpha * g * g / pow(omega, 5) * exp(-1.25 * pow(peak / omega, 4)) *
              pow(3.3, exp(-pow(omega - peak, 2) / (2 * sigma * sigma * peak * peak))) * 0.001;
    }
    return 4 * sqrt(m0);
}

TEST(the_fast_transform_equals_a_direct_one)
{
    const double seconds = 12.5;
    const float choppiness = 0.8F;
    struct band band = {spectrum_of(12, 200, 1e5, 1), .tile = 100, .fewest = 1, .most = 20, .variance = 0.25};
    train_list trains = {0};
    trains_list_all(&trains, &band);
    assert_true(trains.count > 400);
    struct wave_transform *transform = wave_transform_create();
    vec4s *tile = allocate(WAVE_TEXELS, sizeof *tile);
    sum_by_transform(transform, tile, &trains, seconds, choppiness);

    for (int texel = 0; texel < WAVE_TEXELS; texel += 7) {
        int column = texel % WAVE_SIZE;
        int row = texel / WAVE_SIZE;
        double sum[3] = {0};
        for (const struct train *train = trains.items; train < trains.items + trains.count; train++) {
            double count = hypot(train->across, train->down);
            double phase = 2 * M_PI * (train->across * column + train->down * row) / WAVE_SIZE -
                           sqrt(9.81 * 2 * M_PI * count / band.tile) * seconds + train->phase;
            sum[0] -= choppiness * train->amplitude * sin(phase) * train->across / count;
            sum[1] += train->amplitude * cos(phase);
            sum[2] -= choppiness * train->amplitude * sin(phase) * train->down / count;
        }
        for (int axis = 0; axis < 3; axis++)
            assert_near(tile[texel].raw[axis], sum[axis], 1e-5);
    }
    free(tile);
    free(trains.items);
    wave_transform_destroy(transform);
}

TEST(height_follows_the_spectrum_as_the_wind_rises)
{
    static const double winds[] = {4, 7, 12, 20, 30};
    struct waves *waves = waves_create();
    for (int model = WAVES_SINE; model <= WAVES_FFT; model++) {
        for (size_t i = 0; i < COUNT_OF(winds); i++) {
            double expected = jonswap_height(winds[i], 1e5);
            assert_near(measured_height(waves, sea_state(model, winds[i])) / expected, 1, 0.08);
            assert_near(waves->height / expected, 1, 0.02);
        }
    }
    waves_destroy(waves);
}

TEST(fetch_and_wave_height_scale_the_sea)
{
    struct waves *waves = waves_create();
    struct state state = sea_state(WAVES_FFT, 12);
    state.water.fetch = 2000;
    assert_near(measured_height(waves, state) / jonswap_height(12, 2000), 1, 0.08);
    state.water.wave_height = 2.5;
    assert_near(measured_height(waves, state) / jonswap_height(12, 2000), 2.5, 0.2);
    waves_destroy(waves);
}

TEST(without_wind_the_sea_is_flat)
{
    struct waves *waves = waves_create();
    for (int model = WAVES_SINE; model <= WAVES_FFT; model++) {
        assert_true(measured_height(waves, sea_state(model, 10)) > 1); // what a calm must not keep
        assert_near(measured_height(waves, sea_state(model, 0)), 0, 0);
        assert_near(measured_height(waves, sea_state(model, 0.02)), 0, 1e-4);
    }
    waves_destroy(waves);
}

TEST(a_gerstner_crest_travels_downwind_at_its_phase_speed)
{
    struct band band = {spectrum_of(10, 270, 1e5, 1), .tile = 64, .fewest = 2, .most = 2.1, .variance = 0.5};
    train_list trains = {0};
    trains_list_all(&trains, &band);
    for (size_t i = 0; i < trains.count; i++)
        if (trains.items[i].amplitude > trains.items[0].amplitude)
            trains.items[0] = trains.items[i];
    trains.count = 1;
    vec4s(*tiles)[WAVE_TEXELS] = allocate(2, sizeof *tiles);
    double speed = sqrt(9.81 / (2 * M_PI / 32));
    sum_gerstner(tiles[0], &trains, 0, 1);
    sum_gerstner(tiles[1], &trains, 5 / speed, 1); // a west wind carries it five texels east
    for (int column = 0; column < WAVE_SIZE; column++) {
        vec4s before = tiles[0][column];
        assert_near(tiles[1][wave_texel(column + 5, 0)].y, before.y, 1e-4);
        assert_near(hypotf(before.x, before.y), trains.items[0].amplitude, 1e-4); // the water goes in circles
    }
    free(tiles);
    free(trains.items);
}

TEST(choppiness_raises_sines_into_crests)
{
    train_list trains = {&(struct train){.across = 1, .amplitude = 1}, 1};
    vec4s *tile = allocate(WAVE_TEXELS, sizeof *tile);
    sum_sines(tile, &trains, 0, 0);
    assert_near(tile[0].y, 1, 1e-5);
    assert_near(tile[WAVE_SIZE / 2].y, -1, 1e-5);
    sum_sines(tile, &trains, 0, 1); // cos^4 of half the phase, whose mean is 3/8
    assert_near(tile[0].y / tile[WAVE_SIZE / 2].y, -5.0 / 3, 1e-4);
    free(tile);
}

TEST(a_small_change_of_wind_or_time_is_a_small_change_of_sea_even_years_on)
{
    for (int model = WAVES_SINE; model <= WAVES_FFT; model++) {
        struct state before = sea_state(model, 10);
        before.clock.seconds = 3e8;
        before.weather.wind_offset[0] = 2e9;
        struct state after = before;
        after.weather.wind_speed += 0.05;
        after.weather.wind_direction += 0.5;
        assert_near(difference(before, after), 0, 0.03);
        after = before;
        after.clock.seconds += 1.0 / 60;
        assert_near(difference(before, after), 0.0155, 0.0145);
        after.clock.seconds += 2;
        assert_true(difference(before, after) > 0.3);
    }
}

TEST(the_surface_does_not_depend_on_what_came_before)
{
    struct waves *used = waves_create();
    struct waves *fresh = waves_create();
    struct state state = sea_state(WAVES_GERSTNER, 25);
    waves_update(used, &state);
    state = sea_state(WAVES_FFT, 3);
    waves_update(used, &state);
    state.water.choppiness = 2;
    state.water.level = 5;
    waves_update(used, &state);
    waves_update(fresh, &state);
    for (int i = 0; i < 100; i++)
        assert_near(waves_surface(used, DEEP, scattered_place(i)),
                    waves_surface(fresh, DEEP, scattered_place(i)), 0);
    waves_destroy(used);
    waves_destroy(fresh);
}

TEST(waves_die_down_in_the_shallows)
{
    struct waves *waves = waves_create();
    struct state state = sea_state(WAVES_FFT, 20);
    state.water.level = 0.5;
    waves_update(waves, &state);
    for (int i = 0; i < 500; i++)
        assert_near(waves_surface(waves, (struct bed){.exists = true}, scattered_place(i)), 0.5, 0.5);
    waves_destroy(waves);
}

static mat4s afloat(const struct waves *waves, struct bed bed, vec2s anchor, float size)
{
    struct box bounds = {glms_vec3_broadcast(-size / 2), glms_vec3_broadcast(size / 2)};
    mat4s moored = glms_translate_make(vec3_of(anchor.x, 0, anchor.y));
    return glms_mat4_mul(floating_ride(waves, bed, moored, anchor, bounds), moored);
}

TEST(a_raft_lies_along_the_surface_and_a_ship_rides_over_it)
{
    enum { PLACES = 200 };
    struct waves *waves = waves_create();
    struct state state = sea_state(WAVES_FFT, 10);
    waves_update(waves, &state);
    double raft_tilt = 0;
    double ship_tilt = 0;
    for (int i = 0; i < PLACES; i++) {
        mat4s raft = afloat(waves, DEEP, scattered_place(i), 0.6F);
        for (int corner = 0; corner < 4; corner++) {
            vec3s point =
                glms_mat4_mulv3(raft, vec3_of(corner % 2 ? 0.2F : -0.2F, 0, corner / 2 ? 0.2F : -0.2F), 1);
            assert_near(point.y, waves_surface(waves, DEEP, (vec2s){{point.x, point.z}}), 0.05);
        }
        raft_tilt += acosf(raft.col[1].y) / PLACES;
        ship_tilt += acosf(afloat(waves, DEEP, scattered_place(i), 60).col[1].y) / PLACES;
    }
    assert_true(raft_tilt > 0.1 && ship_tilt < raft_tilt / 3);
    waves_destroy(waves);
}

TEST(where_the_sea_is_dry_a_float_lies_on_the_ground)
{
    struct waves *waves = waves_create();
    struct state state = sea_state(WAVES_FFT, 10);
    state.water.level = -3;
    waves_update(waves, &state);
    mat4s stranded = afloat(waves, (struct bed){.exists = true}, scattered_place(1), 2);
    assert_near(stranded.col[3].y, 0, 1e-6);
    assert_near(stranded.col[1].y, 1, 1e-6);
    waves_destroy(waves);
}

TEST(a_swell_is_young_under_a_crest_and_ages_with_the_clock)
{
    enum { PLACES = 2000 };
    const double step = 0.2; // seconds
    struct state state = sea_state(WAVES_FFT, 20);
    struct waves *now = waves_create(), *later = waves_create();
    waves_update(now, &state);
    state.clock.seconds += step;
    waves_update(later, &state);
    double rise = 0, aged = 0;
    for (int i = 0; i < PLACES; i++) {
        vec2s place = scattered_place(i);
        struct swell swell = swell_at(now, place, 1);
        rise += cos(2 * M_PI * swell.age) * waves_displace(now, place, 0).y / PLACES;
        aged += (wrap(swell_at(later, place, 1).age - swell.age + 0.5, 1) - 0.5) * swell.period / PLACES;
    }
    assert_true(rise > 0.1 * now->height); // one sine wave would give 0.177
    assert_near(aged, step, 0.2 * step);
    waves_destroy(now);
    waves_destroy(later);
}

RUN_TESTS(cmocka_unit_test(a_swell_is_young_under_a_crest_and_ages_with_the_clock),
          cmocka_unit_test(the_fast_transform_equals_a_direct_one),
          cmocka_unit_test(height_follows_the_spectrum_as_the_wind_rises),
          cmocka_unit_test(fetch_and_wave_height_scale_the_sea),
          cmocka_unit_test(without_wind_the_sea_is_flat),
          cmocka_unit_test(a_gerstner_crest_travels_downwind_at_its_phase_speed),
          cmocka_unit_test(choppiness_raises_sines_into_crests),
          cmocka_unit_test(a_small_change_of_wind_or_time_is_a_small_change_of_sea_even_years_on),
          cmocka_unit_test(the_surface_does_not_depend_on_what_came_before),
          cmocka_unit_test(waves_die_down_in_the_shallows),
          cmocka_unit_test(a_raft_lies_along_the_surface_and_a_ship_rides_over_it),
          cmocka_unit_test(where_the_sea_is_dry_a_float_lies_on_the_ground))
