#include "field/me218c_2008/roster.h"

#include <stdlib.h>

enum authority me218c_2008_authority(const struct game *game, const struct party *sender)
{
    const struct argument *setting = game_setting(game, "admiral");
    if (sender->is_long)
        return AUTHORITY_NONE;
    if (sender->address == (uint64_t)setting->number)
        return AUTHORITY_ADMIRAL;
    for (int node = 0; node < game->member_count && !setting->given; node++) {
        const struct member *member = &game->members[node];
        if (member->address == sender->address && member->role && member->role->officiates)
            return AUTHORITY_DOUBTFUL;
    }
    return AUTHORITY_NONE;
}

void roster_free(struct roster *roster)
{
    free(roster->vessels);
}

/* By name, if the scenario has a node there. */
static struct party party_at(const struct game *game, struct party party)
{
    party = game_addressed(game, party);
    for (int node = 0; node < game->member_count && party.kind != PARTY_NODE; node++)
        if (!party.is_long && game->members[node].address == party.address)
            party = game_addressed(game, party_of_node(node));
    return party;
}

static unsigned role_by_address(const struct party *party)
{
    uint64_t block =
        party->is_long || party->address == USUAL_ADMIRAL ? 0 : party->address & 0xFF00;
    if (block == HELM_BLOCK)
        return HELM;
    return block == CRAFT_BLOCK ? CRAFT : 0;
}

static unsigned role_of(const struct game *game, const struct party *party)
{
    unsigned role_bit = party->kind == PARTY_NODE
                            ? protocol_role_bit(game->protocol, game->members[party->node].role)
                            : 0;
    return role_bit ? role_bit : role_by_address(party);
}

struct vessel *roster_enter(struct roster *roster, const struct game *game,
                            const struct party *party)
{
    struct party named = party_at(game, *party);
    for (size_t i = 0; i < roster->count; i++)
        if (party_is(&roster->vessels[i].party, &named))
            return &roster->vessels[i];
    if (roster->count == ROSTER_MAX)
        return NULL;
    roster->vessels =
        memory_grow(roster->vessels, &roster->capacity, roster->count + 1, sizeof *roster->vessels);
    roster->vessels[roster->count] =
        (struct vessel){.party = named, .role_bit = role_of(game, &named)};
    return &roster->vessels[roster->count++];
}

/* The nodes that a partner's low byte could mean. */
struct candidates {
    struct party party;
    int count;
};

static void consider(struct candidates *candidates, const struct vessel *vessel,
                     const struct party *party)
{
    if (party->is_long || (party->address & 0xFF) != vessel->partner_byte ||
        party_is(party, &vessel->party) ||
        (candidates->count > 0 && party_is(party, &candidates->party)))
        return;
    candidates->party = *party;
    candidates->count++;
}

static bool may_be_partners(const struct vessel *a, const struct vessel *b)
{
    if (a->role_bit && b->role_bit)
        return (a->role_bit | b->role_bit) == (HELM | CRAFT);
    return b->state == STATE_PAIRED && b->partner_byte == (a->party.address & 0xFF);
}

/* The one known node that fits, or if none does, the class's address for the other role. */
static struct party place_partner(const struct roster *roster, const struct game *game,
                                  const struct vessel *vessel)
{
    struct candidates candidates = {0};
    for (size_t i = 0; i < roster->count; i++)
        if (may_be_partners(vessel, &roster->vessels[i]))
            consider(&candidates, vessel, &roster->vessels[i].party);
    for (int node = 0; node < game->member_count; node++) {
        struct vessel other = {.party = game_addressed(game, party_of_node(node))};
        other.role_bit = protocol_role_bit(game->protocol, game->members[node].role);
        if (may_be_partners(vessel, &other))
            consider(&candidates, vessel, &other.party);
    }
    if (candidates.count == 1)
        return candidates.party;
    if (candidates.count > 1 || !vessel->role_bit ||
        role_by_address(&vessel->party) != vessel->role_bit)
        return (struct party){.kind = PARTY_NONE};
    unsigned block = vessel->role_bit == HELM ? CRAFT_BLOCK : HELM_BLOCK;
    return party_at(
        game, (struct party){.kind = PARTY_STRANGER, .address = block | vessel->partner_byte});
}

static void take_state(const struct roster *roster, const struct game *game, struct vessel *vessel,
                       uint8_t state, uint8_t partner_byte)
{
    vessel->state = state;
    vessel->partner_byte = state == STATE_PAIRED ? partner_byte : 0;
    vessel->partner = state == STATE_PAIRED ? place_partner(roster, game, vessel)
                                            : (struct party){.kind = PARTY_NONE};
    if (state == STATE_NO_IBUTTON)
        vessel->team = NULL;
}

struct vessel *roster_hear(struct roster *roster, const struct game *game,
                           const struct heard *heard, struct vessel *before)
{
    enum message_id id = id_of(heard->message);
    struct vessel *vessel = id == IBUTTON || id == PING_RESPONSE || id == ACK
                                ? roster_enter(roster, game, &heard->from)
                                : NULL;
    if (!vessel)
        return NULL;
    *before = *vessel;
    vessel->unanswered = 0;
    uint8_t state = heard->data[1];
    if (id == IBUTTON) {
        vessel->role_bit = HELM;
        vessel->team = team_of(heard->data[2]);
        take_state(roster, game, vessel, STATE_UNPAIRED, 0);
    } else if (id == PING_RESPONSE && field_name_of(&heard->message->fields[1], state)) {
        take_state(roster, game, vessel, state, heard->data[2]);
    }
    return vessel;
}

bool vessel_has_same_partner(const struct vessel *a, const struct vessel *b)
{
    return a->partner.kind == b->partner.kind && a->partner.address == b->partner.address;
}
