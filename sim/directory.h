/* Which nodes have an address, found in constant time. Several may share one. */
#ifndef SIM_DIRECTORY_H
#define SIM_DIRECTORY_H

#include "sim/event.h"
#include "sim/memory.h"
#include "sim/packet.h"

enum { DIRECTORY_END = -1 };

/* Hash chains in the order of the nodes: one set for 16-bit addresses and one for 64-bit. */
struct directory {
    int bits; /* of the hash */
    int *first[2];
    struct listing {
        uint64_t address;
        int next;
    } * listings[2];
};

void directory_init(struct directory *directory, struct arena *arena, int node_count);
/* Quickest from the last node to the first. */
void directory_add(struct directory *directory, int node, uint64_t my, uint64_t long_address);
void directory_readdress(struct directory *directory, int node, uint64_t my);

/* The first node with this address, and the one after `node`; DIRECTORY_END if there is none. */
int directory_first(const struct directory *directory, struct address address);
int directory_next(const struct directory *directory, struct address address, int node);
/* As network_party(). */
void directory_identify(const struct directory *directory, int asker, struct address address,
                        struct party *party);

#endif
