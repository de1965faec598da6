#include "world/waves/spectrum.h"

#include "base/scalar.h"

static const double FULL_FETCH = 22000; // times U²/g: beyond it the sea grows no more
static const double PEAK_ENHANCEMENT = 3.3;
static const double STILL_AIR = 0.01; // m/s

// The spectrum was fitted to real winds, and would make a breath of air raise waves as steep as a gale's.
// Light airs barely grip the water, so under this speed the height is scaled down.
static const double GRIPPING_WIND = 4; // m/s

struct spectrum spectrum_of(double wind_speed, double wind_direction, double fetch, double wave_height)
{
    struct spectrum spectrum = {.peak = 1, .heading = radians(wind_direction + 90)};
    if (wind_speed < STILL_AIR)
        return spectrum;
    fetch = fmin(fetch, FULL_FETCH * wind_speed * wind_speed / GRAVITY);
    double height = wave_height * pow(fmin(wind_speed / GRIPPING_WIND, 1), 2.5);
    spectrum.scale = 0.076 * pow(wind_speed * wind_speed / (fetch * GRAVITY), 0.22) * height * height;
    spectrum.peak = 22 * cbrt(GRAVITY * GRAVITY / (wind_speed * fetch));
    return spectrum;
}

double spectrum_density(const struct spectrum *spectrum, double frequency)
{
    double ratio = frequency / spectrum->peak;
    double off_peak = (ratio - 1) / (ratio <= 1 ? 0.07 : 0.09);
    return spectrum->scale * GRAVITY * GRAVITY / pow(frequency, 5) * exp(-1.25 / pow(ratio, 4)) *
           pow(PEAK_ENHANCEMENT, exp(-off_peak * off_peak / 2));
}

// Longuet-Higgins's cos^2s form. The longest waves keep closest to the wind, and ripples run every way.
double spectrum_spread(const struct spectrum *spectrum, double frequency, double heading)
{
    double focus = 2 + 10 * fmin(pow(spectrum->peak / frequency, 2), 1);
    double whole_turn = 2 * sqrt(M_PI) * tgamma(focus + 0.5) / tgamma(focus + 1);
    return pow((1 + cos(heading - spectrum->heading)) / 2, focus) / whole_turn;
}

double spectrum_variance(const struct spectrum *spectrum, double lowest, double highest)
{
    enum { STEPS = 64 };
    double first = wave_frequency(lowest);
    double step = log(wave_frequency(highest) / first) / STEPS;
    double variance = 0;
    for (int i = 0; i < STEPS; i++) {
        double frequency = first * exp((i + 0.5) * step);
        variance += spectrum_density(spectrum, frequency) * frequency * step;
    }
    return variance;
}
