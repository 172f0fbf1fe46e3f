#include "sim/links.h"

#include <math.h>
#include <stdlib.h>

#define GAIN_WITHOUT_POSITIONS 1e-4 /* -40 dB */

struct pair_slot {
    uint64_t key;
    void *item;
};

/* All that has been said of one link, of all links from or to one node, or of the air. */
struct change {
    double terms[TERMS];
    uint64_t versions[TERMS]; /* when each was last set; 0 for never */
};

static uint64_t pair_key(int from, int to)
{
    return (uint64_t)(uint32_t)from << 32 | (uint32_t)to;
}

/* The slot that holds `key`, or the empty one where it belongs. */
static struct pair_slot *probe(const struct pair_map *map, uint64_t key)
{
    size_t at = key * UINT64_C(0x9E3779B97F4A7C15) >> 36;
    for (;; at++) {
        struct pair_slot *slot = &map->slots[at & (map->capacity - 1)];
        if (!slot->item || slot->key == key)
            return slot;
    }
}

static void *map_find(const struct pair_map *map, int from, int to)
{
    return map->count ? probe(map, pair_key(from, to))->item : NULL;
}

static void map_add(struct pair_map *map, int from, int to, void *item)
{
    if (2 * map->count >= map->capacity) {
        struct pair_map old = *map;
        map->capacity = old.capacity ? 2 * old.capacity : 16;
        map->slots = memory_new(map->capacity, sizeof *map->slots);
        for (size_t i = 0; i < old.capacity; i++)
            if (old.slots[i].item)
                *probe(map, old.slots[i].key) = old.slots[i];
        free(old.slots);
    }
    *probe(map, pair_key(from, to)) = (struct pair_slot){pair_key(from, to), item};
    map->count++;
}

double ratio_of_db(double db)
{
    return pow(10, db / 10);
}

void links_init(struct links *links, const struct network_config *config, struct arena *arena,
                uint64_t seed)
{
    *links = (struct links){.config = config, .arena = arena, .seed = seed, .is_ideal = true};
    links->sites = arena_new(arena, config->node_count, sizeof *links->sites);
    for (int i = 0; i < config->node_count; i++) {
        const struct node_config *node = &config->nodes[i];
        links->sites[i] =
            (struct site){.x_m = node->x_m, .y_m = node->y_m, .has_position = node->has_position};
    }
    links_set_path_loss(links, config->path_loss);
}

void links_free(struct links *links)
{
    free(links->used.slots);
    free(links->changes.slots);
}

static void set_term(struct links *links, int from, int to, enum link_term term, double value)
{
    struct change *change = map_find(&links->changes, from, to);
    if (!change) {
        change = arena_new(links->arena, 1, sizeof *change);
        map_add(&links->changes, from, to, change);
    }
    change->terms[term] = value;
    change->versions[term] = ++links->version;
    if (value == 0)
        return;
    links->is_ideal = false;
    if (term != TERM_GAIN && term != TERM_CUT)
        return;
    if (from == NODE_ANY && to == NODE_ANY)
        links->all_have_own_signal = true;
    else
        links->sites[from == NODE_ANY ? to : from].has_own_signal = true;
}

void links_change(struct links *links, const struct link_change *change)
{
    const double terms[] = {change->packet_loss,
                            change->frame_loss,
                            change->burst,
                            (double)change->latency_us,
                            (double)change->jitter_us,
                            change->given & LINK_RSSI ? ratio_of_db(change->rssi_dbm) : 0};
    for (size_t term = 0; term < COUNT_OF(terms); term++)
        if (change->given >> term & 1)
            set_term(links, change->from, change->to, term, terms[term]);
}

void links_set_cut(struct links *links, int from, int to, bool cut)
{
    set_term(links, from, to, TERM_CUT, cut);
}

void links_set_path_loss(struct links *links, struct path_loss path_loss)
{
    links->gain_at_1m = ratio_of_db(-path_loss.at_1m_db);
    links->exponent = path_loss.exponent;
}

/* The last word on each term holds, except that the air's own values give way to a link's. */
static void resolve(const struct links *links, int from, int to, struct link *link)
{
    const struct change *air = map_find(&links->changes, NODE_ANY, NODE_ANY);
    const struct change *own[] = {map_find(&links->changes, from, NODE_ANY),
                                  map_find(&links->changes, NODE_ANY, to),
                                  map_find(&links->changes, from, to)};
    for (int term = 0; term < TERMS; term++) {
        uint64_t latest = air && term == TERM_CUT ? air->versions[term] : 0;
        link->terms[term] = air ? air->terms[term] : 0;
        for (size_t i = 0; i < COUNT_OF(own); i++) {
            if (own[i] && own[i]->versions[term] > latest) {
                latest = own[i]->versions[term];
                link->terms[term] = own[i]->terms[term];
            }
        }
    }
    link->version = links->version;
}

static struct link *add_link(struct links *links, int from, int to)
{
    const struct node_config *nodes = links->config->nodes;
    uint64_t seed = rng_derive(rng_derive(links->seed, nodes[from].name), nodes[to].name);
    struct link *link = arena_new(links->arena, 1, sizeof *link);
    rng_init(&link->packets, rng_derive(seed, "packets"));
    rng_init(&link->frames, rng_derive(seed, "frames"));
    rng_init(&link->delays, rng_derive(seed, "delays"));
    map_add(&links->used, from, to, link);
    links->is_ideal = false;
    return link;
}

struct link *links_get(struct links *links, int from, int to)
{
    struct link *link = map_find(&links->used, from, to);
    if (!link)
        link = add_link(links, from, to);
    if (link->version != links->version)
        resolve(links, from, to, link);
    links->sites[from].last_to = to;
    links->sites[from].last_link = link;
    return link;
}

double links_gain(struct links *links, int from, int to)
{
    const struct site *a = &links->sites[from], *b = &links->sites[to];
    if (a->has_own_signal || b->has_own_signal || links->all_have_own_signal) {
        const double *terms = links_get(links, from, to)->terms;
        if (terms[TERM_CUT] != 0)
            return 0;
        if (terms[TERM_GAIN] != 0)
            return terms[TERM_GAIN];
    }
    if (!a->has_position || !b->has_position)
        return GAIN_WITHOUT_POSITIONS;
    double dx = a->x_m - b->x_m, dy = a->y_m - b->y_m, square = dx * dx + dy * dy;
    if (square <= 1)
        return links->gain_at_1m;
    /* The usual exponents need no pow(), which would cost more than all the rest. */
    if (links->exponent == 2)
        return links->gain_at_1m / square;
    if (links->exponent == 3)
        return links->gain_at_1m / (square * sqrt(square));
    return links->gain_at_1m * pow(square, -links->exponent / 2);
}

double links_reach_m(const struct links *links, double gain)
{
    if (links->exponent <= 0)
        return INFINITY;
    return fmax(1, pow(links->gain_at_1m / gain, 1 / links->exponent));
}

bool link_loses_packet(struct link *link)
{
    double chance = link->terms[TERM_PACKET_LOSS];
    return chance > 0 && rng_chance(&link->packets, chance);
}

/* Gilbert's two states, with their chances set to give the mean loss and the mean burst asked for.
 */
bool link_loses_frame(struct link *link)
{
    double loss = link->terms[TERM_FRAME_LOSS], burst = link->terms[TERM_BURST], chance = loss;
    if (loss <= 0) {
        link->history = NO_FRAME_YET;
        return false;
    }
    /* Even independent losses come in runs, of 1 / (1 - loss) on average. */
    if (burst * (1 - loss) > 1 && link->history != NO_FRAME_YET)
        chance = link->history == LAST_FRAME_LOST ? 1 - 1 / burst : loss / (burst * (1 - loss));
    link->history = rng_chance(&link->frames, chance) ? LAST_FRAME_LOST : LAST_FRAME_PASSED;
    return link->history == LAST_FRAME_LOST;
}

uint64_t link_delay_us(struct link *link)
{
    uint64_t jitter_us = (uint64_t)link->terms[TERM_JITTER_US];
    return (uint64_t)link->terms[TERM_LATENCY_US] +
           (jitter_us ? rng_between(&link->delays, 0, jitter_us) : 0);
}
