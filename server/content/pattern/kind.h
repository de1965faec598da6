// The generated textures that there are.
#pragma once

enum pattern_kind {
    PATTERN_PLAIN,
    // These tile.
    PATTERN_PLANKS,
    PATTERN_CLAPBOARD,
    PATTERN_WOOD,
    PATTERN_MASONRY,
    PATTERN_PAVING,
    PATTERN_ROCK,
    PATTERN_SHINGLES,
    PATTERN_PLASTER,
    PATTERN_CLOTH,
    PATTERN_CHECKER,
    PATTERN_BARK,
    PATTERN_BIRCH,
    // These fill a face once.
    PATTERN_WINDOW,
    PATTERN_LEAVES,
    PATTERN_NEEDLES,
    PATTERN_FRONDS,
    PATTERN_TWIGS,
    PATTERN_PALM,
    PATTERN_HERBS,
    PATTERN_COUNT,
};
