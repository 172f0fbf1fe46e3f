/* Who is on which island, and what has lately been sent there. Listening is in air_listen.c. */
#include "sim/air.h"

#include "sim/islands.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FEW_NODES = 16 }; /* not worth sorting into islands */

static void forget_stale(struct island *island, uint64_t now_us)
{
    size_t stale = 0;
    while (stale < island->recent_count &&
           island->recent[stale].busy_until_us + AIR_MEMORY_US < now_us)
        stale++;
    island->recent_count -= stale;
    if (stale)
        memmove(island->recent, island->recent + stale,
                island->recent_count * sizeof *island->recent);
}

void air_transmit(struct air *air, const struct transmission *transmission)
{
    struct island *island = &air->islands[air->island_of[transmission->from]];
    if (island->recent_count == island->recent_capacity) {
        forget_stale(island, air->queue->now_us);
        island->recent = memory_grow(island->recent, &island->recent_capacity,
                                     2 * island->recent_count + 1, sizeof *island->recent);
    }
    struct transmission *kept = &island->recent[island->recent_count++];
    uint64_t busy_until_us = kept > island->recent ? kept[-1].busy_until_us : 0;
    *kept = *transmission;
    kept->busy_until_us =
        busy_until_us > transmission->end_us ? busy_until_us : transmission->end_us;
}

/* No radio sends more than 1 mW. */
static double reach_m(const struct air *air)
{
    return links_reach_m(&air->links, FLOOR_MW) * 1.001;
}

static bool can_have_islands(const struct air *air)
{
    int count = air->links.config->node_count;
    for (int node = 0; node < count; node++)
        if (!air->links.sites[node].has_position)
            return false;
    return count > FEW_NODES && !air->has_set_rssi;
}

static void sort_into_islands(struct air *air)
{
    int count = air->links.config->node_count;
    memset(air->island_of, 0, count * sizeof *air->island_of);
    air->island_count = 1;
    if (can_have_islands(air))
        air->island_count = islands_find(air->links.sites, count, reach_m(air), air->island_of);
    air->islands = memory_new(air->island_count, sizeof *air->islands);
    for (int node = 0; node < count; node++)
        air->islands[air->island_of[node]].node_count++;
    int *next = air->members;
    for (int i = 0; i < air->island_count; i++) {
        air->islands[i].nodes = next;
        next += air->islands[i].node_count;
        air->islands[i].node_count = 0;
    }
    for (int node = 0; node < count; node++) {
        struct island *island = &air->islands[air->island_of[node]];
        island->nodes[island->node_count++] = node;
    }
}

static void free_islands(struct air *air)
{
    for (int i = 0; i < air->island_count; i++)
        free(air->islands[i].recent);
    free(air->islands);
}

static int compare_starts(const void *first, const void *second)
{
    const struct transmission *a = first, *b = second;
    if (a->start_us != b->start_us)
        return a->start_us < b->start_us ? -1 : 1;
    return a->from - b->from;
}

/* Sort the nodes anew, and carry over what is on the air. */
static void redraw_islands(struct air *air)
{
    size_t count = 0;
    for (int i = 0; i < air->island_count; i++)
        count += air->islands[i].recent_count;
    struct transmission *all = memory_new(count, sizeof *all), *next = all;
    for (int i = 0; i < air->island_count; i++)
        for (size_t k = 0; k < air->islands[i].recent_count; k++)
            *next++ = air->islands[i].recent[k];
    qsort(all, count, sizeof *all, compare_starts);
    free_islands(air);
    sort_into_islands(air);
    for (size_t k = 0; k < count; k++)
        air_transmit(air, &all[k]);
    free(all);
}

/* Whether it lets nodes hear each other wherever they are, and they are on different islands. */
static bool bridges_islands(const struct air *air, const struct link_change *change)
{
    if (!(change->given & LINK_RSSI) || air->island_count == 1)
        return false;
    return change->from == NODE_ANY || change->to == NODE_ANY ||
           air->island_of[change->from] != air->island_of[change->to];
}

void air_change_link(struct air *air, const struct link_change *change)
{
    links_change(&air->links, change);
    air->has_set_rssi |= (change->given & LINK_RSSI) != 0;
    if (bridges_islands(air, change))
        redraw_islands(air);
}

void air_set_path_loss(struct air *air, struct path_loss path_loss)
{
    links_set_path_loss(&air->links, path_loss);
    if (air->island_count > 1)
        redraw_islands(air);
}

void air_move(struct air *air, int node, double x_m, double y_m)
{
    struct site *sites = air->links.sites;
    sites[node].x_m = x_m;
    sites[node].y_m = y_m;
    sites[node].has_position = true;
    if (air->island_count == 1)
        return;
    double reach = reach_m(air);
    for (int other = 0; other < air->links.config->node_count; other++) {
        double dx = sites[other].x_m - x_m, dy = sites[other].y_m - y_m;
        if (air->island_of[other] != air->island_of[node] && dx * dx + dy * dy <= reach * reach) {
            redraw_islands(air);
            return;
        }
    }
}

void air_jam(struct air *air, const struct jam *jam)
{
    uint64_t now_us = air->queue->now_us, left_us = NEVER_US / 2 - now_us;
    size_t kept = 0;
    for (size_t i = 0; i < air->jam_count; i++)
        if (air->jams[i].end_us + AIR_MEMORY_US >= now_us)
            air->jams[kept++] = air->jams[i];
    air->jams = memory_grow(air->jams, &air->jam_capacity, kept + 1, sizeof *air->jams);
    air->jams[kept] =
        (struct noise){.start_us = now_us,
                       .end_us = now_us + (jam->duration_us < left_us ? jam->duration_us : left_us),
                       .power_mw = ratio_of_db(jam->level_dbm),
                       .node = jam->node,
                       .channel = jam->channel};
    air->jam_count = kept + 1;
}

void air_init(struct air *air, const struct network_config *config, const struct queue *queue,
              struct arena *arena, uint64_t seed)
{
    air->queue = queue;
    air->island_of = arena_new(arena, config->node_count, sizeof *air->island_of);
    air->members = arena_new(arena, config->node_count, sizeof *air->members);
    links_init(&air->links, config, arena, seed);
    sort_into_islands(air);
    for (size_t i = 0; i < config->link_count; i++)
        air_change_link(air, &config->links[i]);
}

void air_free(struct air *air)
{
    free_islands(air);
    links_free(&air->links);
    free(air->jams);
    free(air->scratch);
}
