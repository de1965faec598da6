#include "stream/live/link.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

enum {
    FIRST_WINDOW = 2,
    TRUSTED_ARRIVALS = 4, // before these the round trip may be a slow client's, and the window stays as it is
};

// Seconds.
static const double LEAST_SLACK = 0.015, LONGEST_ROUND_TRIP = 1.5, ROUND_TRIP_MEMORY = 5, USAGE_MEMORY = 1;
static const double JAM_GAP = 1; // a kernel blocks a writer in fits, up to this far apart

// In periods: how late a frame may be; for how long a jam is measured; and from what time between arrivals a
// second frame in flight would only grow stale.
static const double ACKNOWLEDGED_SLACK = 2, HANDED_SLACK = 1.2, JAM_PERIODS = 3, SLOW_PERIODS = 3;

static const double JITTER = 0.4;        // of the round trip
static const double BLOCKED_SHARE = 0.4; // of the time, from which a kernel's fits count as a jam
static const double RESTING_TRIPS = 8;   // after a jam, before the window may widen again

// The rate is cut to a share of what got through, and creeps back up to it. Past that the line has changed,
// and it rises fast. It is never far above what is used, which proves nothing about the line.
static const double CUT = 0.85, CREEP = 0.15, CHANGED = 1.1, RISE = 0.9, UNPROVEN = 2.5;
// It stays low until the queue is gone, or what is left of that would be taken for the round trip.
static const double LONGEST_DRAINING = 1.2; // seconds
// Near a rate that has jammed before, these shares of the slack forbid a fast rise, and count as late. So the
// next cut comes before any frame has to be left out.
static const double NEAR = 2.5, WARY_SLACK = 0.25, PROBING_SLACK = 0.5;
// A busy stretch of the picture would take all that a calm one has left unproven.
static const double UNPROVEN_AFTER_JAM = 1.5, JAM_MEMORY = 8; // seconds
static const double LEAST_RATE = 1000;

void link_init(struct link *link, bool acknowledged)
{
    *link = (struct link){.acknowledged = acknowledged,
                          .rate = INFINITY,
                          .window = FIRST_WINDOW,
                          .least = {INFINITY, INFINITY}};
}

static double round_trip(const struct link *link)
{
    return link->acknowledged ? fmin(fmin(link->least[0], link->least[1]), LONGEST_ROUND_TRIP) : 0;
}

bool link_is_open(const struct link *link, double now)
{
    return link->count < link->window &&
           (link->count < FIRST_WINDOW || now - link->flying[0].sent < round_trip(link) + link->slack);
}

static double usage_at(const struct link *link, double now)
{
    return link->usage * exp((link->usage_at - now) / USAGE_MEMORY);
}

void link_sent(struct link *link, uint64_t seq, size_t bytes, double now)
{
    link->flying[link->count].seq = seq;
    link->flying[link->count].sent = now;
    link->flying[link->count++].bytes = (double)bytes;
    if (link->count == link->window)
        link->filled_at = now;
    link->usage = usage_at(link, now) + (double)bytes / USAGE_MEMORY;
    link->usage_at = now;
}

static void note_delay(struct link *link, double delay, double period, double now)
{
    if (now - link->least_since > ROUND_TRIP_MEMORY) {
        link->least[1] = link->least[0];
        link->least[0] = INFINITY;
        link->least_since = now;
    }
    link->least[0] = fmin(link->least[0], delay);
    double periods = link->acknowledged ? ACKNOWLEDGED_SLACK : HANDED_SLACK;
    link->slack = fmax(fmax(LEAST_SLACK, periods * period), JITTER * round_trip(link));
}

static void cut(struct link *link, double delay, double period, double now)
{
    double span = now - link->jam.first, spacing = span / link->jam.frames;
    link->capacity = link->jam.bytes / span;
    link->rate = fmax(fmin(link->rate, CUT * link->capacity), LEAST_RATE);
    link->cut_at = now;
    link->drained_at = now + fmin((delay - round_trip(link)) / (1 - CUT), LONGEST_DRAINING);
    int needed = (int)fmin(ceil((round_trip(link) + link->slack) / spacing), link->window);
    link->window =
        spacing > SLOW_PERIODS * period && round_trip(link) < 2 * spacing ? 1 : MAX(needed, FIRST_WINDOW);
    link->grow_after = now + RESTING_TRIPS * round_trip(link);
    link->jam.first = 0;
}

static bool is_probing(const struct link *link)
{
    return link->acknowledged && link->rate < NEAR * link->capacity;
}

static bool exceeds(const struct link *link, double delay, double share_while_probing)
{
    return delay > round_trip(link) + link->slack * (is_probing(link) ? share_while_probing : 1);
}

// One late frame is a hiccup, or the end of a probe. A run of them shows the line's rate.
static void note_late(struct link *link, double delay, double period, double now)
{
    if (is_probing(link))
        link->rate = fmin(link->rate, link->capacity);
    if (link->jam.first == 0) {
        memset(&link->jam, 0, sizeof link->jam);
        link->jam.first = link->jam.last = now;
        return;
    }
    link->jam.last = now;
    link->jam.blocked += delay;
    double span = now - link->jam.first;
    if (span >= JAM_PERIODS * period && span > 0 && link->jam.blocked >= BLOCKED_SHARE * span)
        cut(link, delay, period, now);
}

static double growth_of(const struct link *link, double delay, double now)
{
    if (now < link->drained_at)
        return 0;
    return link->rate < CHANGED * link->capacity || exceeds(link, delay, WARY_SLACK) ? CREEP : RISE;
}

static void note_on_time(struct link *link, double sent, double now)
{
    if (link->acknowledged || now - link->jam.last > JAM_GAP)
        link->jam.first = 0;
    if (sent <= link->filled_at && link->arrivals >= TRUSTED_ARRIVALS && now >= link->grow_after)
        link->window = MIN(link->window + 1, LINK_MAX_WINDOW);
    double growth = growth_of(link, now - sent, now);
    double risen = link->rate * exp(growth * fmin(now - link->last_arrival, USAGE_MEMORY));
    double unproven = now < link->cut_at + JAM_MEMORY ? UNPROVEN_AFTER_JAM : UNPROVEN;
    link->rate = fmax(link->rate, fmin(risen, unproven * usage_at(link, now)));
}

void link_arrived(struct link *link, uint64_t seq, double period, double now)
{
    int arrived = 0;
    for (; arrived < link->count && link->flying[arrived].seq <= seq; arrived++)
        link->jam.bytes += link->flying[arrived].bytes;
    if (arrived == 0)
        return;
    double sent = link->flying[arrived - 1].sent, delay = now - sent;
    link->count -= arrived;
    memmove(link->flying, link->flying + arrived, (size_t)link->count * sizeof *link->flying);
    link->arrivals = MIN(link->arrivals + 1, TRUSTED_ARRIVALS);
    link->jam.frames += arrived;

    note_delay(link, delay, period, now);
    if (!exceeds(link, delay, PROBING_SLACK))
        note_on_time(link, sent, now);
    else if (sent >= link->cut_at) // an earlier one knows nothing of the last cut
        note_late(link, delay, period, now);
    link->last_arrival = now;
}
