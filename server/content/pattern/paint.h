// What patterns are painted with. A canvas is PATTERN_SIDE square, with its rows from the top.
#pragma once

enum { PATTERN_SIDE = 256 };

struct paint {
    float shade;  // linear, up to 1
    float warmth; // above 0 toward red, below toward blue
    float height; // in metres, or for a pattern that fills a face in sides of it
    float hole;   // 1 where it is cut away
    float glow;
    float lot; // from -1 to 1, the same for all of one board
};
