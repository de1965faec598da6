// Land is made of noise, and what is stored stands on that land, so its values may never change.
#include "base/noise.h"
#include "unit.h"

TEST(noise_keeps_its_values)
{
    assert_near(noise2(-3.3F, 7.6F, 0, 5), -0.0290228, 1e-6);
    assert_near(noise2(-3.3F, 7.6F, 9, 5), -0.2720493, 1e-6);
    assert_near(fractal2(-3.3F, 7.6F, 0, 3, 5), -0.0114105, 1e-6);
    assert_near(fractal2(-3.3F, 7.6F, 9, 6, 5), -0.3513376, 1e-6);
}

TEST(noise_repeats_after_any_period)
{
    for (int period = 1; period < 20; period++)
        for (int repeat = -3; repeat <= 3; repeat++) {
            float shift = (float)(repeat * period);
            assert_near(noise2(0.75F + shift, 0.25F - shift, period, 1), noise2(0.75F, 0.25F, period, 1), 0);
            assert_near(fractal2(0.375F + shift, 0.125F - shift, period, 5, 1),
                        fractal2(0.375F, 0.125F, period, 5, 1), 1e-6);
        }
}

RUN_TESTS(cmocka_unit_test(noise_keeps_its_values), cmocka_unit_test(noise_repeats_after_any_period))
