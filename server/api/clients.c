#include "api/clients.h"

#include <string.h>

#include "api/news.h"
#include "api/routes.h"
#include "base/timing.h"
#include "protocol/names.h"
#include "protocol/requests.h"
#include "protocol/value.h"

enum {
    INBOX_BYTES = 64 << 10,
    BYTES_PER_LETTER = 128, // counted on top of its text
    MAX_DEPARTED = 64,
};

// A reply follows the news of the commands before it, but waits no longer than this for others' large ones.
static const double MAX_HOLD_SECONDS = 0.02;

struct letter {
    STAILQ_ENTRY(letter) link;
    struct blob *text;
};

// A request that has not been answered yet.
struct exchange {
    TAILQ_ENTRY(exchange) link;
    struct api_client *client;
    char *id;
    struct api_call *call;
};

struct api_client {
    TAILQ_ENTRY(api_client) link;
    struct api *api;
    struct api_client_desc desc;
    char view[ID_SIZE];
    struct input_request held;
    json_t *private_views; // a set of ids
    uint64_t greeting;     // the number of the one that it waits for; then 0
    bool congested;        // its answers pile up
    bool departed;         // its connection is gone, and its inbox not yet empty

    STAILQ_HEAD(, letter) inbox;
    size_t inbox_bytes;
    TAILQ_HEAD(, exchange) exchanges;
    struct usage usage;

    // The message in hand is at one of these stages, and the next waits for it.
    struct parcel *parcel; // being parsed, and then waiting for `turn`
    struct turn turn;
    struct exchange *current;
    struct {
        struct api_message message;
        uint64_t revision;
        double until;
    } reply;
};

static void advance(struct api_client *client);

static void send_message(struct api_client *client, const struct api_message *message)
{
    if (!client->departed && !client->desc.send(client->desc.context, message))
        client->congested = true;
}

// News

static void release_reply(struct api_client *client)
{
    send_message(client, &client->reply.message);
    api_message_release(&client->reply.message);
    advance(client);
}

void clients_release_replies(struct api *api)
{
    double now = timing_monotonic();
    struct api_client *client;
    TAILQ_FOREACH (client, &api->clients, link)
        if (client->reply.message.pieces[0] &&
            (client->reply.revision <= news_revision(api->news) || client->reply.until <= now))
            release_reply(client);
}

static void on_news(void *context, struct blob *text, uint64_t greeting)
{
    struct api *api = context;
    struct api_client *client;
    TAILQ_FOREACH (client, &api->clients, link) {
        if (client->departed || client->greeting != greeting)
            continue;
        send_message(client, &(struct api_message){{text}});
        client->greeting = 0;
        if (greeting)
            advance(client);
    }
    clients_release_replies(api);
}

void clients_announce_drift(struct api *api)
{
    if (!TAILQ_EMPTY(&api->clients))
        news_post_drift(api->news, world_state(api->world));
}

void clients_announce_command(struct api *api, const struct state *before, const struct state *after)
{
    if (TAILQ_EMPTY(&api->clients))
        return;
    for (struct collection_changes change = {before->views, after->views}; collection_next_change(&change);) {
        struct api_client *client;
        TAILQ_FOREACH (client, &api->clients, link)
            if (!change.after)
                json_object_del(client->private_views, change.id);
    }
    news_post_command(api->news, before, after, world_revision(api->world));
    if (world_easing(api->world)) // that message showed targets, and controls should not jump to them
        clients_announce_drift(api);
}

// Requests

static void exchange_end(struct exchange *exchange)
{
    if (exchange->client->current == exchange)
        exchange->client->current = NULL;
    TAILQ_REMOVE(&exchange->client->exchanges, exchange, link);
    free(exchange->id);
    free(exchange);
}

static void on_reply(void *context, struct api_reply *reply)
{
    struct exchange *exchange = context;
    struct api_client *client = exchange->client;
    const struct news *news = client->api->news;
    struct api_message message = envelope_of_reply(exchange->id, reply);
    if (exchange == client->current && !client->departed && news_revision(news) < reply->revision) {
        bool own = !exchange->call->reads && reply->status < 400 && news_is_printing(news, reply->revision);
        client->reply.message = message;
        client->reply.revision = reply->revision;
        client->reply.until = own ? INFINITY : timing_monotonic() + MAX_HOLD_SECONDS;
    } else {
        send_message(client, &message);
        api_message_release(&message);
    }
    exchange_end(exchange);
    advance(client);
}

static void on_overtakable(void *context)
{
    struct exchange *exchange = context;
    exchange->client->current = NULL;
    advance(exchange->client);
}

static bool take_request(struct api_client *client, const json_t *message, const char *id,
                         struct problem *problem)
{
    struct envelope envelope;
    bool sound = envelope_open(&envelope, message, problem);
    if (sound && !(client->departed && strcmp(envelope.method, "GET") == 0)) {
        struct exchange *exchange = client->current = allocate(1, sizeof *exchange);
        *exchange = (struct exchange){.client = client, .id = duplicate(id, strlen(id) + 1, 1)};
        TAILQ_INSERT_TAIL(&client->exchanges, exchange, link);
        envelope.request.access = client->desc.access;
        envelope.request.usage = &client->usage;
        struct origin origin = {client, client->private_views, client->parcel, envelope.body, on_overtakable};
        exchange->call = routes_handle(client->api, &envelope.request, &origin, on_reply, exchange);
        client->parcel = NULL;
    }
    envelope_finish(&envelope);
    return sound;
}

// Steering

void clients_steer_tick(struct api *api, int ticks)
{
    ARRAY(struct steering) held = {0};
    const struct api_client *client;
    TAILQ_FOREACH (client, &api->clients, link) {
        const double *move = client->held.move;
        if (move[0] != 0 || move[1] != 0 || move[2] != 0)
            ARRAY_PUSH(&held, {client->held.view, {move[0], move[1], move[2]}});
    }
    world_tick(api->world, ticks, held.items, held.count);
    free(held.items);
}

static bool take_input(struct api_client *client, json_t *message, struct problem *problem)
{
    if (client->desc.access < ACCESS_CONTROL)
        return problem_set(problem, 403, "the view token can only look; steering needs the control token");
    struct input_request input;
    table_init(&input_request_table, &input);
    memcpy(input.view, client->view, sizeof input.view);
    if (!table_patch(&input_request_table, &input, message, NULL, problem))
        return false;
    const struct collection *views = world_state(client->api->world)->views;
    if (!collection_find(views, input.view))
        return unknown_id(views, input.view, 422, "view", problem) || problem_inside(problem, "view");
    if (!isnan(input.move[0]) && !client->departed)
        client->held = input;
    if (input.look[0] != 0 || input.look[1] != 0 || input.zoom != 0) {
        world_turn(client->api->world, input.view, input.look, input.zoom);
        api_changed(client->api);
    }
    return true;
}

static bool take_acknowledgement(const struct api_client *client, const json_t *message,
                                 struct problem *problem)
{
    const json_t *seq = json_object_get(message, "seq");
    if (!json_is_integer(seq) || json_integer_value(seq) < 0)
        return value_mismatch("a frame's seq", seq ? seq : json_null(), problem) ||
               problem_inside(problem, "seq");
    if (client->desc.acknowledge && !client->departed)
        client->desc.acknowledge(client->desc.context, json_integer_value(seq));
    return true;
}

// The inbox

static bool take_message(struct api_client *client, json_t *message, const char *id, struct problem *problem)
{
    const json_t *type = json_object_get(message, "type");
    if (!type)
        return take_request(client, message, id, problem);
    const char *name = json_is_string(type) ? json_string_value(type) : "";
    if (strcasecmp(name, "ack") == 0)
        return take_acknowledgement(client, message, problem);
    if (strcasecmp(name, "keyframe") == 0) {
        if (client->desc.want_keyframe && !client->departed)
            client->desc.want_keyframe(client->desc.context);
        return true;
    }
    if (strcasecmp(name, "input") != 0)
        return value_mismatch("\"input\", \"ack\" or \"keyframe\"", type, problem) ||
               problem_inside(problem, "type");
    json_object_del(message, "type");
    json_object_del(message, "id");
    return take_input(client, message, problem);
}

static void refuse(struct api_client *client, const char *id, const struct problem *problem)
{
    json_t *body = problem_print(problem);
    struct api_reply reply = {problem->status, .body = json_write(body, LAYOUT_COMPACT),
                              .revision = world_revision(client->api->world)};
    struct api_message message = envelope_of_reply(id, &reply);
    send_message(client, &message);
    api_message_release(&message);
    json_decref(body);
}

static void on_turn(void *context)
{
    struct api_client *client = context;
    struct problem problem = {0};
    char *id;
    json_t *message = parcel_json(client->parcel, &problem);
    if (!envelope_read_id(message, &id, &problem) || !message || !take_message(client, message, id, &problem))
        refuse(client, id, &problem);
    free(id);
    parcel_destroy(client->parcel);
    client->parcel = NULL;
    advance(client);
}

static void on_opened(void *context)
{
    struct api_client *client = context;
    const char *kind = parcel_is_large(client->parcel) ? "large message"
                       : STAILQ_EMPTY(&client->inbox)  ? "message"
                                                       : "one of many messages";
    turns_wait(client->api->turns, &client->turn, &client->usage, kind, on_turn, client);
}

static struct blob *take_letter(struct api_client *client)
{
    struct letter *letter = STAILQ_FIRST(&client->inbox);
    struct blob *text = letter->text;
    STAILQ_REMOVE_HEAD(&client->inbox, link);
    free(letter);
    client->inbox_bytes -= text->bytes.size + BYTES_PER_LETTER;
    return text;
}

static void client_free(struct api_client *client);

// A departed client may be gone afterwards.
static void advance(struct api_client *client)
{
    if (client->parcel || client->current || client->reply.message.pieces[0] ||
        (!client->departed && (client->greeting || client->congested)))
        return;
    if (!STAILQ_EMPTY(&client->inbox)) {
        struct blob *text = take_letter(client);
        parcel_open(&client->parcel, client->api->reading, text, on_opened, client);
        blob_release(text);
    } else if (client->departed) {
        client_free(client);
    } else if (client->desc.hungry) {
        client->desc.hungry(client->desc.context);
    }
}

bool api_client_receive(struct api_client *client, struct blob *text)
{
    struct letter *letter = allocate(1, sizeof *letter);
    letter->text = text;
    STAILQ_INSERT_TAIL(&client->inbox, letter, link);
    client->inbox_bytes += text->bytes.size + BYTES_PER_LETTER;
    bool has_room = client->inbox_bytes < INBOX_BYTES;
    advance(client);
    return has_room;
}

void api_client_resume(struct api_client *client)
{
    if (!client->congested)
        return;
    client->congested = false;
    advance(client);
}

bool api_client_awaits_reply(const struct api_client *client)
{
    return (client->current && client->current->call->begun) || client->reply.message.pieces[0];
}

// Coming and going

struct api_client *api_client_create(struct api *api, const struct api_client_desc *desc)
{
    struct api_client *client = allocate(1, sizeof *client);
    *client = (struct api_client){.api = api, .desc = *desc, .private_views = json_object()};
    snprintf(client->view, sizeof client->view, "%s", desc->view ? desc->view : MAIN_VIEW);
    STAILQ_INIT(&client->inbox);
    TAILQ_INIT(&client->exchanges);
    if (TAILQ_EMPTY(&api->clients))
        news_start(api->news, world_state(api->world), world_revision(api->world));
    clients_announce_drift(api);
    TAILQ_INSERT_TAIL(&api->clients, client, link);
    news_post_greeting(api->news, &client->greeting);
    return client;
}

static void client_free(struct api_client *client)
{
    struct api *api = client->api;
    for (struct exchange *exchange = TAILQ_FIRST(&client->exchanges), *next; exchange; exchange = next) {
        next = TAILQ_NEXT(exchange, link);
        api_cancel(exchange->call);
        exchange_end(exchange);
    }
    turn_cancel(&client->turn);
    turns_forget(api->turns, &client->usage);
    parcel_destroy(client->parcel);
    while (!STAILQ_EMPTY(&client->inbox))
        blob_release(take_letter(client));
    api->departed -= client->departed;
    TAILQ_REMOVE(&api->clients, client, link);
    if (TAILQ_EMPTY(&api->clients))
        news_stop(api->news);

    json_t *removal = JSON_NEST(client->private_views, "views");
    struct problem ignored = {0};
    if (json_object_size(client->private_views) > 0)
        world_patch(api->world, &(struct world_patch){.patch = removal}, &ignored);
    json_decref(removal);
    free(client);
}

void api_client_destroy(struct api_client *client)
{
    api_message_release(&client->reply.message);
    bool owed =
        client->parcel || !STAILQ_EMPTY(&client->inbox) || (client->current && !client->current->call->reads);
    if (!owed || client->desc.access < ACCESS_CONTROL || client->api->departed == MAX_DEPARTED) {
        client_free(client);
        return;
    }
    client->departed = true;
    client->api->departed++;
    client->held = (struct input_request){0};
    advance(client);
}

void clients_start(struct api *api)
{
    api->news = news_create(&(struct news_desc){api->loop, on_news, api});
}

void clients_stop(struct api *api)
{
    for (struct api_client *client = TAILQ_FIRST(&api->clients), *next; client; client = next) {
        next = TAILQ_NEXT(client, link);
        client_free(client);
    }
    news_destroy(api->news);
}
