// How much of the sea's motion lies in waves of each length and heading: the JONSWAP spectrum (Hasselmann and
// others, 1973), on deep water.
#pragma once

#include <math.h>

#define GRAVITY 9.81 // m/s²

struct spectrum {
    double scale;   // Phillips's alpha, with the user's wave height in it; 0 for a flat sea
    double peak;    // radians a second
    double heading; // that the wind blows toward, in radians from +X to +Z
};

struct spectrum spectrum_of(double wind_speed, double wind_direction, double fetch, double wave_height);

// Variance of the height for each unit of angular frequency, in m² s.
double spectrum_density(const struct spectrum *spectrum, double frequency);

// The share of that density in each radian of heading.
double spectrum_spread(const struct spectrum *spectrum, double frequency, double heading);

// Variance of the height of all waves between two wavenumbers, in m².
double spectrum_variance(const struct spectrum *spectrum, double lowest, double highest);

// Radians a second, for a wavenumber of 2 pi / wavelength. Crests therefore travel at sqrt(g / k).
static inline double wave_frequency(double wavenumber)
{
    return sqrt(GRAVITY * wavenumber);
}
