// Picks the inner resolution at which a view holds its frame rate. It steps down at once by as much as is
// needed, and steps up only when the larger picture would fit even if all its cost grew with its area. So it
// does not hunt.
#pragma once

enum { GOVERNOR_WINDOW = 5 };

// Zeroed, it starts at full size.
struct governor {
    int step;
    double seconds[GOVERNOR_WINDOW]; // what the frames of the present window took
    int count;
    int roomy_windows; // in a row, with time to spare
};

// The share of the view's width and height to draw.
float governor_scale(const struct governor *governor);

// The same while the camera rests, when each pixel can be sampled every few frames.
float governor_resting_scale(const struct governor *governor);

// Tells it what a frame at its present scale took, and what a frame of a view `height` pixels high may take.
void governor_record(struct governor *governor, double seconds, double budget, int height);
// The same for a small frame at rest, which may be mostly kept from earlier ones and so says little.
void governor_record_kept(struct governor *governor, double seconds, double budget);
