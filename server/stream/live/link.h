// The one pacing rule, for every transport and codec: how many frames may be on their way to a client, and
// how many bytes a second its line carries.
//
// A frame's delay runs from its sending to its acknowledgement. The least of late is the round trip, and what
// comes on top of that is a queue. Frames stop while there is one, and the rate at which they arrive behind
// it is the line's. For a client that does not acknowledge, a frame has arrived when the kernel has taken it.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { LINK_MAX_WINDOW = 64 };

struct link {
    bool acknowledged;
    double rate; // bytes a second that it should be given; infinite until it has been found to have a limit

    struct {
        uint64_t seq;
        double sent, bytes;
    } flying[LINK_MAX_WINDOW]; // oldest first
    int count, window, arrivals;
    double filled_at;  // when the window was last full
    double grow_after; // before then it is not widened
    double slack;      // seconds of delay that do not count as a queue

    double least[2], least_since; // delays, in this period and the one before
    double usage, usage_at;       // bytes a second, as a running mean
    double capacity, cut_at, drained_at, last_arrival;

    // A run of late frames.
    struct {
        double first, last, bytes, blocked;
        int frames;
    } jam;
};

void link_init(struct link *link, bool acknowledged);

// Whether another frame may be sent.
bool link_is_open(const struct link *link, double now);
void link_sent(struct link *link, uint64_t seq, size_t bytes, double now);
// All frames up to `seq` have arrived. `period` is the time between the frames that the client could get.
void link_arrived(struct link *link, uint64_t seq, double period, double now);
