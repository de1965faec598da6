#include "protocol/sections/weather.h"

// clang-format off
static const struct field rows[] = {
    {FIELD_MOMENTARY(preset, CHOICE, int),
     CHOICES("clear", "cloudy", "overcast", "fog", "rain", "storm", "light_snow", "snow", "blizzard"),
     .help = "Sets all the weather but the wind's direction. Other keys of the same patch override it."},
    {FIELD_MOMENTARY(metar, TEXT, char[METAR_SIZE]),
     .help = "An aviation weather report, which sets wind, cloud, visibility and what is falling."},
    {FIELD(weather, clouds, NUMBER), .initial = "0.3", .max = 1, .help = "From a clear sky to a covered one."},
    {FIELD(weather, rain, NUMBER), .initial = "0", .max = 1, .help = "From none to a downpour."},
    {FIELD(weather, snow, NUMBER), .initial = "0", .max = 1, .help = "How thickly snow falls."},
    {FIELD(weather, fog, NUMBER), .initial = "0", .max = 1,
     .help = "One sees about 7 km at 0.25, 1.4 km at 0.5, 270 m at 0.75 and 50 m at 1."},
    {FIELD(weather, lightning, NUMBER), .initial = "0", .max = 1, .help = "How often lightning strikes."},
    {FIELD(weather, wind_speed, NUMBER), .initial = "4", .max = MAX_WIND_SPEED, .unit = "m/s",
     .help = "One wind moves clouds, snow, rain, waves, plants and smoke."},
    {FIELD(weather, wind_direction, ANGLE), .initial = "270", .max = 360, .unit = "°",
     .help = "The compass bearing that the wind blows from."},
    {FIELD(weather, wind_offset, VECTOR), .initial = "[0, 0]", .min = -MAX_OFFSET, .max = MAX_OFFSET,
     .unit = "m", .help = "How far the air has moved east and south. It moves by itself."},
    {FIELD(weather, snow_cover, NUMBER), .initial = "0", .max = 1,
     .help = "Snow lying on the ground. It builds while snow falls, and otherwise slowly melts."},
    {FIELD(weather, wetness, NUMBER), .initial = "0", .max = 1,
     .help = "Wet surfaces and puddles. It rises with rain and melting snow, and otherwise dries."},
};
// clang-format on
FIELD_TABLE(weather, rows);
