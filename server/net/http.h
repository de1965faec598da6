// HTTP on libuv's loop: libmicrohttpd with no thread of its own, and the limits on connections. Everything
// here runs on the loop's thread.
#pragma once

#include <uv.h>

#include "net/exchange.h"

struct http;

struct http_desc {
    uv_loop_t *loop;
    int socket; // listening; taken over
    int max_connections;
    double timeout; // seconds for a request's head, between requests, and for a client that does not read
    struct budget *budget; // for bodies

    // Sees each request before its body, and either replies or calls exchange_accept.
    void (*admit)(void *context, struct exchange *exchange);
    void *context;
};

struct http_statistics {
    int connections;
    uint64_t replies[6]; // by the status's first digit
};

struct http *http_create(const struct http_desc *desc, struct problem *problem);
// Ends every exchange. The loop must run on until the memory is freed.
void http_destroy(struct http *http);

struct http_statistics http_statistics(const struct http *http);
