// The tiling noises that clouds are made of, as 8-bit texels for the caller to free.
#pragma once

#include <stdint.h>

enum { CLOUD_SHAPE_SIZE = 64, CLOUD_DETAIL_SIZE = 32, CLOUD_WEATHER_SIZE = 256 };

// Perlin-Worley: connected masses with billows. One channel, with every value equally common, so that a
// threshold of 1 - c leaves the share c.
uint8_t *cloud_noise_shape(void);

// Worley billows, which erode the shape's edges. One channel.
uint8_t *cloud_noise_detail(void);

// Four channels: where clouds stand at low cover, where at high cover, their height, and their density.
uint8_t *cloud_noise_weather(void);
