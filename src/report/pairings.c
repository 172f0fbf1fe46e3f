#include "src/report/pairings.h"

#include <stdlib.h>
#include <string.h>

/* The place in `open` of the pairing between these two, or `open_count`. */
static size_t find_open(const struct pairings *pairings, const char *a, const char *b)
{
    for (size_t at = 0; at < pairings->open_count; at++) {
        const char *const *names = pairings->items[pairings->open[at]].names;
        if ((strcmp(names[0], a) == 0 && strcmp(names[1], b) == 0) ||
            (strcmp(names[0], b) == 0 && strcmp(names[1], a) == 0))
            return at;
    }
    return pairings->open_count;
}

/* Where the protocol lists this party's role; after them all if it has none. */
static size_t rank(const struct scenario *scenario, const struct party *party)
{
    const struct role *role =
        party->kind == PARTY_NODE ? scenario->game.members[party->node].role : NULL;
    for (size_t i = 0; role && protocol_role(scenario->game.protocol, i); i++) {
        if (strcmp(protocol_role(scenario->game.protocol, i)->name, role->name) == 0)
            return i;
    }
    return SIZE_MAX;
}

static const char *keep(struct pairings *pairings, const char *text)
{
    return text ? arena_copy_text(&pairings->arena, text) : "";
}

static void begin(struct pairings *pairings, const struct event *event, const char *node,
                  const char *peer)
{
    bool peer_leads =
        rank(pairings->scenario, &event->peer) < rank(pairings->scenario, &event->node);
    pairings->items = memory_grow(pairings->items, &pairings->capacity, pairings->count + 1,
                                  sizeof *pairings->items);
    pairings->open = memory_grow(pairings->open, &pairings->open_capacity, pairings->open_count + 1,
                                 sizeof *pairings->open);
    pairings->open[pairings->open_count++] = pairings->count;
    pairings->items[pairings->count++] = (struct pairing){
        .names = {keep(pairings, peer_leads ? peer : node),
                  keep(pairings, peer_leads ? node : peer)},
        .start_us = event->t_us,
        .reason = "",
        .evidence = keep(pairings, event->evidence),
    };
}

static void set_end(struct pairing *pairing, uint64_t end_us)
{
    pairing->end_us = end_us > pairing->start_us ? end_us : pairing->start_us;
}

void pairings_take(struct pairings *pairings, const struct event *event)
{
    if ((event->kind != EVENT_PAIRED && event->kind != EVENT_UNPAIRED) ||
        event->node.kind == PARTY_NONE || event->peer.kind == PARTY_NONE)
        return;
    char node_scratch[20], peer_scratch[20];
    const char *node = scenario_party_name(pairings->scenario, &event->node, node_scratch);
    const char *peer = scenario_party_name(pairings->scenario, &event->peer, peer_scratch);
    size_t at = find_open(pairings, node, peer);
    bool is_open = at < pairings->open_count;

    if (event->kind == EVENT_PAIRED && !is_open) {
        begin(pairings, event, node, peer);
    } else if (event->kind == EVENT_UNPAIRED && is_open) {
        struct pairing *pairing = &pairings->items[pairings->open[at]];
        set_end(pairing, event->t_us);
        pairing->ended_by = keep(pairings, node);
        pairing->reason = keep(pairings, event->reason);
        pairings->open[at] = pairings->open[--pairings->open_count];
    }
}

void pairings_finish(struct pairings *pairings, uint64_t end_us)
{
    for (size_t at = 0; at < pairings->open_count; at++)
        set_end(&pairings->items[pairings->open[at]], end_us);
}

void pairings_free(struct pairings *pairings)
{
    free(pairings->items);
    free(pairings->open);
    arena_free(&pairings->arena);
}
