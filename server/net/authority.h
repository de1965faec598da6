// The HOST:PORT of a Host header, an origin or --listen (RFC 3986, section 3.2).
#pragma once

#include <stdbool.h>

enum { AUTHORITY_HOST_SIZE = 256 };

struct authority {
    char host[AUTHORITY_HOST_SIZE]; // in lower case and without brackets; may be empty
    int port;                       // -1 when there is none
};

bool authority_parse(const char *text, struct authority *authority);

// Whether a host is a literal IPv4 or IPv6 address.
bool host_is_address(const char *host);

// Whether a host can only mean this machine. Nothing is looked up.
bool host_is_loopback(const char *host);
