#include "render/tier.h"

// clang-format off
static const struct tier tiers[] = {
    {QUALITY_LOW, SHADOWS_PCF, ANTIALIAS_FXAA, .ambient_occlusion = 0, .texture_filter = FILTER_NEAREST_MIP,
     .cascades = 3, .shadow_size = 1024, .cascade_radii = {14, 50, 200},
     .land_shadow_size = 512, .overhead_size = 512, .overhead_radius = 70,
     .environment_size = 96, .surroundings_size = 384,
     .land_error = 3.2F, .model_error = 1.4F, .impostor_height = 80, .smallest_plant = 5.5F,
     .grass_reach = 28, .dense_grass_reach = 8.4F, .grass_tufts = 14,
     .cloud_map_width = 1536, .cloud_steps = 40, .cloud_shadow_size = 256, .cloud_rows = 180,
     .air_rows = 90,
     .flakes = 6144, .reflection_scale = 0.4F,
     .sea_cells = 14, .sea_columns = 0.5F, .reflection_coarseness = 2.5F, .reflection_frames = 3},
    {QUALITY_MEDIUM, SHADOWS_PCF, ANTIALIAS_FXAA, .ambient_occlusion = 0.6F, .texture_filter = FILTER_TRILINEAR,
     .cascades = 3, .shadow_size = 2048, .cascade_radii = {14, 55, 240},
     .land_shadow_size = 768, .overhead_size = 1024, .overhead_radius = 100,
     .environment_size = 128, .surroundings_size = 576,
     .land_error = 1.6F, .model_error = 0.8F, .impostor_height = 70, .smallest_plant = 3,
     .grass_reach = 55, .dense_grass_reach = 11, .grass_tufts = 30, .litter_reach = 22,
     .cloud_map_width = 2560, .cloud_steps = 56, .cloud_shadow_size = 384, .cloud_rows = 270,
     .air_rows = 180,
     .flakes = 12288, .reflection_scale = 0.5F,
     .sea_cells = 24, .sea_columns = 1, .reflection_coarseness = 1.5F, .reflection_frames = 2},
    {QUALITY_HIGH, SHADOWS_PCSS, ANTIALIAS_TAA, .ambient_occlusion = 0.7F, .texture_filter = FILTER_TRILINEAR,
     .cascades = 4, .shadow_size = 2048, .cascade_radii = {9, 30, 100, 400},
     .land_shadow_size = 1024, .overhead_size = 2048, .overhead_radius = 190,
     .environment_size = 192, .surroundings_size = 960,
     .land_error = 1.0F, .model_error = 0.5F, .impostor_height = 55, .smallest_plant = 2,
     .grass_reach = 110, .dense_grass_reach = 17, .grass_tufts = 44, .litter_reach = 38,
     .cloud_map_width = 1024, .cloud_steps = 96, .cloud_shadow_size = 512, .cloud_rows = 540,
     .air_rows = 360,
     .clouds_per_pixel = true, .sharpening = 0.7F, .flakes = 24576, .reflection_scale = 0.7F,
     .sea_cells = 32, .sea_columns = 1, .reflection_coarseness = 1},
    {QUALITY_ULTRA, SHADOWS_PCSS, ANTIALIAS_TAA, .ambient_occlusion = 0.7F, .texture_filter = FILTER_TRILINEAR,
     .cascades = 4, .shadow_size = 4096, .cascade_radii = {10, 36, 140, 600},
     .land_shadow_size = 2048, .overhead_size = 2048, .overhead_radius = 190,
     .environment_size = 256, .surroundings_size = 1536,
     .land_error = 0.6F, .model_error = 0.25F, .impostor_height = 35, .smallest_plant = 1,
     .grass_reach = 150, .dense_grass_reach = 26, .grass_tufts = 60, .litter_reach = 60,
     .cloud_map_width = 2048, .cloud_steps = 160, .cloud_shadow_size = 1024, .cloud_rows = 1080,
     .air_rows = 540,
     .clouds_per_pixel = true, .sharpening = 0.7F, .flakes = 49152, .reflection_scale = 1,
     .sea_cells = 64, .sea_columns = 1, .reflection_coarseness = 1},
};
// clang-format on

const struct tier *tier_of(enum quality quality)
{
    return &tiers[(quality == QUALITY_AUTO ? QUALITY_HIGH : quality) - QUALITY_LOW];
}
