#include "src/scenario/links.h"

#include "src/scenario/arguments.h"
#include "src/scenario/parts.h"

#define POSITION_MAX_M 1e7

int read_link_ends(const struct reader *reader, const struct scenario *scenario,
                   const cJSON *object, struct link_ends *ends)
{
    const cJSON *nodes = json_get(object, "nodes"), *node = json_get(object, "node");
    const cJSON *pair[2] = {json_get(object, "from"), json_get(object, "to")};
    if ((nodes != NULL) + (node != NULL) + (pair[0] || pair[1]) > 1)
        return reader_fail(reader, object,
                           "give one of \"nodes\" (both ways), \"from\" and \"to\" (one way), or "
                           "\"node\" (all its links)");
    *ends = (struct link_ends){NODE_ANY, NODE_ANY, nodes || node};
    if (read_pair(reader, nodes, "[\"coach\", \"player\"]", pair) ||
        read_node(reader, scenario, node ? node : pair[0], &ends->from) ||
        read_node(reader, scenario, pair[1], &ends->to))
        return -1;
    if (ends->from == ends->to && ends->to != NODE_ANY)
        return reader_fail(reader, pair[1], "a link joins two different nodes; name another");
    return 0;
}

int read_link_change(const struct reader *reader, const cJSON *object, struct link_change *change)
{
    /* In the order of enum link_key. */
    static const char *const keys[] = {LINK_KEYS};
    const cJSON *items[COUNT_OF(keys)];
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        items[i] = json_get(object, keys[i]);
        change->given |= items[i] ? 1U << i : 0;
    }
    return read_chance(reader, items[0], &change->packet_loss) ||
           read_chance(reader, items[1], &change->frame_loss) ||
           read_real(reader, items[2], 1, 1e6, &change->burst) ||
           read_time(reader, items[3], 0, DELAY_MAX_US, &change->latency_us) ||
           read_time(reader, items[4], 0, DELAY_MAX_US, &change->jitter_us) ||
           read_real(reader, items[5], -1000, 0, &change->rssi_dbm);
}

int read_path_loss(const struct reader *reader, const cJSON *item, struct path_loss *path_loss)
{
    return read_object(reader, item, KEYS("at_1m", "exponent")) ||
           read_real(reader, json_get(item, "at_1m"), 0, 1000, &path_loss->at_1m_db) ||
           read_real(reader, json_get(item, "exponent"), 0, 10, &path_loss->exponent);
}

int read_position(const struct reader *reader, const cJSON *item, double *x_m, double *y_m)
{
    const cJSON *pair[2] = {NULL, NULL};
    return read_pair(reader, item, "[3, 4.5]", pair) ||
           read_real(reader, pair[0], -POSITION_MAX_M, POSITION_MAX_M, x_m) ||
           read_real(reader, pair[1], -POSITION_MAX_M, POSITION_MAX_M, y_m);
}

/* Add one change, or two for a link that goes both ways. */
static int read_link(const struct reader *reader, struct scenario *scenario, const cJSON *link,
                     struct link_change *changes)
{
    struct link_ends ends = {NODE_ANY, NODE_ANY, false};
    struct link_change change = {0};
    if (read_object(reader, link, KEYS("nodes", "from", "to", "node", LINK_KEYS)) ||
        read_link_ends(reader, scenario, link, &ends) || read_link_change(reader, link, &change))
        return -1;
    if (ends.from == NODE_ANY && ends.to == NODE_ANY)
        return reader_fail(reader, link, "a link needs \"nodes\", or \"from\" and \"to\"");
    for (int way = 0; way < (ends.is_both_ways ? 2 : 1); way++) {
        change.from = way ? ends.to : ends.from;
        change.to = way ? ends.from : ends.to;
        changes[scenario->network.link_count++] = change;
    }
    return 0;
}

int read_air(const struct reader *reader, struct scenario *scenario)
{
    const cJSON *air = json_get(scenario->json, "air"), *links = json_get(air, "links"), *link;
    struct network_config *network = &scenario->network;
    struct link_change everywhere = {.from = NODE_ANY, .to = NODE_ANY};
    size_t count = 0;
    network->path_loss = (struct path_loss){.at_1m_db = 40, .exponent = 2};
    if (read_object(reader, air, KEYS(LINK_KEYS, "path_loss", "links")) ||
        read_link_change(reader, air, &everywhere) ||
        read_path_loss(reader, json_get(air, "path_loss"), &network->path_loss) ||
        read_list(reader, links, LINKS_MAX, &count))
        return -1;

    struct link_change *changes = arena_new(reader->arena, 2 * count + 1, sizeof *changes);
    network->links = changes;
    if (everywhere.given)
        changes[network->link_count++] = everywhere;
    cJSON_ArrayForEach (link, links) {
        if (read_link(reader, scenario, link, changes))
            return -1;
    }
    return 0;
}
