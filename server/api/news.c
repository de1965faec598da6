#include "api/news.h"

#include <stdlib.h>

#include "api/weight.h"
#include "base/memory.h"
#include "protocol/json_text.h"
#include "protocol/patch.h"
#include "protocol/print.h"

// Past so many, a bulletin is merged into the last of its kind, so that each does not hold a state.
enum { MAX_BULLETINS = 32 };

enum bulletin_kind { BULLETIN_START, BULLETIN_GREETING, BULLETIN_COMMAND, BULLETIN_DRIFT };

struct bulletin {
    TAILQ_ENTRY(bulletin) link;
    enum bulletin_kind kind;
    struct state before, after; // `before` for a command only, and neither for a greeting
    uint64_t revision, greeting;
    bool ends_lightly; // the last command that was merged into it was a small one
    struct bytes text; // empty if there is nothing to tell
};

struct news {
    struct news_desc desc;
    TAILQ_HEAD(bulletins, bulletin) bulletins;
    size_t count;
    uint64_t greetings;

    // The errand has the first bulletin and `known` to itself while `printing` is set.
    struct errands *errands;
    struct errand errand;
    struct bulletin *printing;
    struct state known; // as the clients know it
    uint64_t revision;
};

static json_t *state_message(uint64_t revision, json_t *patch)
{
    return json_pack("{ss sI so}", "type", "state", "revision", (json_int_t)revision, "patch", patch);
}

// Brings `known` up to date as well.
static json_t *compose(struct news *news, struct bulletin *bulletin)
{
    if (bulletin->kind == BULLETIN_GREETING)
        return state_message(news->revision, table_print(&state_table, &news->known));
    if (bulletin->kind == BULLETIN_COMMAND) {
        json_t *patch = table_difference(&state_table, &bulletin->before, &bulletin->after);
        struct problem ignored = {0};
        table_patch(&state_table, &news->known, patch, NULL, &ignored);
        return state_message(bulletin->revision, patch);
    }
    json_t *patch = bulletin->kind == BULLETIN_DRIFT
                        ? table_difference(&state_table, &news->known, &bulletin->after)
                        : NULL;
    json_t *message = json_object_size(patch) ? json_pack("{ss sO}", "type", "tick", "patch", patch) : NULL;
    json_decref(patch);
    state_move(&news->known, &bulletin->after);
    return message;
}

static void print(void *context)
{
    struct news *news = context;
    json_t *message = compose(news, news->printing);
    if (message)
        news->printing->text = json_write(message, LAYOUT_COMPACT);
    json_decref(message);
}

static void discard(struct news *news, struct bulletin *bulletin)
{
    TAILQ_REMOVE(&news->bulletins, bulletin, link);
    news->count--;
    state_finish(&bulletin->before);
    state_finish(&bulletin->after);
    free(bulletin);
}

static void deliver(struct news *news)
{
    struct bulletin *bulletin = news->printing;
    news->printing = NULL;
    if (bulletin->kind == BULLETIN_START || bulletin->kind == BULLETIN_COMMAND)
        news->revision = bulletin->revision;
    struct blob *text = blob_create(bulletin->text);
    uint64_t greeting = bulletin->greeting;
    discard(news, bulletin);
    if (text->bytes.size > 0)
        news->desc.deliver(news->desc.context, text, greeting);
    blob_release(text);
}

static size_t weigh(const struct news *news, const struct bulletin *bulletin)
{
    switch (bulletin->kind) {
    case BULLETIN_GREETING:
        return weight_of_difference(&(struct state){0}, &news->known);
    case BULLETIN_COMMAND:
        return weight_of_difference(&bulletin->before, &bulletin->after);
    case BULLETIN_DRIFT:
        return weight_of_difference(&news->known, &bulletin->after);
    default:
        return 0;
    }
}

static void on_printed(void *context);

static void work_off(struct news *news)
{
    size_t weight = 0;
    for (struct bulletin *next = TAILQ_FIRST(&news->bulletins); next && !news->printing;) {
        news->printing = next;
        next = TAILQ_NEXT(next, link);
        weight += weigh(news, news->printing);
        if (weight > LIGHT_WEIGHT) {
            news->errand = (struct errand){print, on_printed, news};
            errands_add(news->errands, &news->errand);
        } else {
            print(news);
            deliver(news);
        }
    }
}

static void on_printed(void *context)
{
    deliver(context);
    work_off(context);
}

static struct bulletin *append(struct news *news, enum bulletin_kind kind)
{
    struct bulletin *bulletin = allocate(1, sizeof *bulletin);
    bulletin->kind = kind;
    TAILQ_INSERT_TAIL(&news->bulletins, bulletin, link);
    news->count++;
    return bulletin;
}

// The bulletin to merge a new one into, or NULL.
static struct bulletin *find_overflow(const struct news *news, enum bulletin_kind kind)
{
    struct bulletin *bulletin = news->count < MAX_BULLETINS ? NULL : TAILQ_LAST(&news->bulletins, bulletins);
    while (bulletin && bulletin->kind != kind)
        bulletin = TAILQ_PREV(bulletin, bulletins, link);
    return bulletin == news->printing ? NULL : bulletin;
}

void news_post_greeting(struct news *news, uint64_t *greeting)
{
    struct bulletin *bulletin = TAILQ_LAST(&news->bulletins, bulletins);
    if (!bulletin || bulletin->kind != BULLETIN_GREETING)
        bulletin = find_overflow(news, BULLETIN_GREETING);
    if (!bulletin) {
        bulletin = append(news, BULLETIN_GREETING);
        bulletin->greeting = ++news->greetings;
    }
    *greeting = bulletin->greeting;
    work_off(news);
}

void news_post_command(struct news *news, const struct state *before, const struct state *after,
                       uint64_t revision)
{
    struct bulletin *bulletin = find_overflow(news, BULLETIN_COMMAND);
    if (bulletin) {
        bulletin->ends_lightly = weight_of_change(before, after) <= LIGHT_WEIGHT;
    } else {
        bulletin = append(news, BULLETIN_COMMAND);
        state_copy(&bulletin->before, before);
    }
    state_finish(&bulletin->after);
    state_copy(&bulletin->after, after);
    bulletin->revision = revision;
    work_off(news);
}

void news_post_drift(struct news *news, const struct state *state)
{
    if (news->count > 0)
        return;
    state_copy(&append(news, BULLETIN_DRIFT)->after, state);
    work_off(news);
}

void news_start(struct news *news, const struct state *state, uint64_t revision)
{
    for (struct bulletin *stale = TAILQ_FIRST(&news->bulletins), *next; stale; stale = next) {
        next = TAILQ_NEXT(stale, link);
        if (stale != news->printing)
            discard(news, stale);
    }
    struct bulletin *bulletin = append(news, BULLETIN_START);
    state_copy(&bulletin->after, state);
    bulletin->revision = revision;
    work_off(news);
}

void news_stop(struct news *news)
{
    news_start(news, &(struct state){0}, 0);
}

uint64_t news_revision(const struct news *news)
{
    return news->revision;
}

bool news_is_printing(const struct news *news, uint64_t revision)
{
    const struct bulletin *bulletin;
    TAILQ_FOREACH (bulletin, &news->bulletins, link)
        if (bulletin->kind == BULLETIN_COMMAND && bulletin->revision == revision)
            return !bulletin->ends_lightly &&
                   weight_of_change(&bulletin->before, &bulletin->after) > LIGHT_WEIGHT;
    return false;
}

struct news *news_create(const struct news_desc *desc)
{
    struct news *news = allocate(1, sizeof *news);
    news->desc = *desc;
    news->errands = errands_create(desc->loop);
    TAILQ_INIT(&news->bulletins);
    return news;
}

void news_destroy(struct news *news)
{
    news_stop(news);
    errands_destroy(news->errands);
    free(news);
}
