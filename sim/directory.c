#include "sim/directory.h"

static int *chain_of(const struct directory *directory, struct address address)
{
    uint64_t hash = address.value * UINT64_C(0x9E3779B97F4A7C15) >> (64 - directory->bits);
    return &directory->first[address.is_long][hash];
}

/* Where `node` is, or belongs, in the chain for `address`. */
static int *place_of(const struct directory *directory, struct address address, int node)
{
    int *place = chain_of(directory, address);
    while (*place != DIRECTORY_END && *place < node)
        place = &directory->listings[address.is_long][*place].next;
    return place;
}

static void list(struct directory *directory, struct address address, int node)
{
    int *place = place_of(directory, address, node);
    directory->listings[address.is_long][node] = (struct listing){address.value, *place};
    *place = node;
}

void directory_init(struct directory *directory, struct arena *arena, int node_count)
{
    directory->bits = 2;
    while (1 << directory->bits < 2 * node_count)
        directory->bits++;
    unsigned size = 1U << directory->bits;
    for (int is_long = 0; is_long < 2; is_long++) {
        directory->listings[is_long] = arena_new(arena, node_count, sizeof(struct listing));
        directory->first[is_long] = arena_new(arena, size, sizeof(int));
        for (unsigned i = 0; i < size; i++)
            directory->first[is_long][i] = DIRECTORY_END;
    }
}

void directory_add(struct directory *directory, int node, uint64_t my, uint64_t long_address)
{
    list(directory, (struct address){my, false}, node);
    list(directory, (struct address){long_address, true}, node);
}

void directory_readdress(struct directory *directory, int node, uint64_t my)
{
    const struct listing *old = &directory->listings[false][node];
    *place_of(directory, (struct address){old->address, false}, node) = old->next;
    list(directory, (struct address){my, false}, node);
}

static int seek(const struct directory *directory, struct address address, int node)
{
    const struct listing *listings = directory->listings[address.is_long];
    while (node != DIRECTORY_END && listings[node].address != address.value)
        node = listings[node].next;
    return node;
}

int directory_first(const struct directory *directory, struct address address)
{
    if (!address.is_long && address.value >= ADDRESS_LONG_ONLY)
        return DIRECTORY_END;
    return seek(directory, address, *chain_of(directory, address));
}

int directory_next(const struct directory *directory, struct address address, int node)
{
    return seek(directory, address, directory->listings[address.is_long][node].next);
}

void directory_identify(const struct directory *directory, int asker, struct address address,
                        struct party *party)
{
    int node = directory_first(directory, address);
    if (node != DIRECTORY_END && node == asker) {
        int other = directory_next(directory, address, node);
        node = other == DIRECTORY_END ? node : other;
    }
    *party = (struct party){.is_long = address.is_long, .address = address.value};
    if (address.value == ADDRESS_BROADCAST) {
        party->kind = PARTY_BROADCAST;
    } else if (node == DIRECTORY_END) {
        party->kind = PARTY_STRANGER;
    } else {
        party->kind = PARTY_NODE;
        party->node = node;
    }
}
