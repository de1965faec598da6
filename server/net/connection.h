// What http.c and exchange.c share. Private to net/.
#pragma once

#include <microhttpd.h>
#include <sys/queue.h>

#include "net/http.h"

enum { MAX_ADDED_HEADERS = 12 };

// The body is read between RECEIVING and HANDLED.
enum exchange_stage { STAGE_NEW, STAGE_RECEIVING, STAGE_HANDLED };

struct exchange {
    struct connection *connection;
    enum exchange_stage stage;
    const char *method, *path;
    bool encodes_nul; // its URL holds %00, at which the decoded strings would silently end

    enum access access;
    size_t body_limit;
    struct intake body;
    exchange_handler *handler;
    void *handler_context;
    struct task task;

    struct {
        const char *name, *value;
    } headers[MAX_ADDED_HEADERS];
    int header_count;
    int status;
    struct MHD_Response *response; // made, and not yet queued
    size_t (*read)(void *context, char *buffer, size_t size);
    bool dropped;
};

struct connection {
    LIST_ENTRY(connection) link;
    struct http *http;
    struct MHD_Connection *handle;
    int socket;
    double deadline; // for the request to have arrived; infinite once it has
    bool suspended, watched;
    bool unread; // it was answered before its body was read
    struct exchange *exchange;
};

// Only from inside libmicrohttpd's callbacks.
void connection_suspend(struct connection *connection);
// Does nothing unless it is suspended.
void connection_resume(struct connection *connection);
