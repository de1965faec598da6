// The listening socket: bound here, or inherited from systemd.
#pragma once

#include "base/problem.h"

enum { DEFAULT_PORT = 8470 };

struct listener {
    int socket; // not blocking
    bool loopback;
    char url[96];
};

// `address` is HOST:PORT, [IPv6]:PORT, a host alone or a port alone; port 0 takes a free one. A socket that
// was passed in by socket activation wins over it.
bool listener_open(const char *address, struct listener *listener, struct problem *problem);
