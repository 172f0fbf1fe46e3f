#include "sim/faults.h"

#include "sim/memory.h"

#include <stdlib.h>

void faults_add(struct faults *faults, const struct fault *fault)
{
    if (fault->count == 0)
        return;
    faults->waiting =
        memory_grow(faults->waiting, &faults->capacity, faults->count + 1, sizeof *fault);
    faults->waiting[faults->count++] = *fault;
}

void faults_free(struct faults *faults)
{
    free(faults->waiting);
}

/* A fault waits for a packet that it can do something to. */
static bool suits(const struct fault *fault, const struct packet *packet)
{
    bool is_data = packet->kind == PACKET_DATA;
    if (fault->from != NODE_ANY && fault->from != packet->sender)
        return false;
    if (fault->kind == FAULT_DROP_ACK && !packet->wants_ack)
        return false;
    if (fault->kind == FAULT_CORRUPT &&
        (!is_data || packet->length == 0 || fault->offset >= packet->length))
        return false;
    return !fault->matches || (is_data && fault->matches(fault->context, packet->sender,
                                                         packet->data, packet->length));
}

static void mark(struct fate *fate, const struct fault *fault, size_t length, struct rng *rng)
{
    fate->faults |= 1U << fault->kind;
    switch (fault->kind) {
    case FAULT_DROP:
        fate->doom = LOSS_SCRIPTED;
        break;
    case FAULT_DROP_ACK:
        break;
    case FAULT_DUPLICATE:
        fate->duplicate_after_us = fault->delay_us;
        break;
    case FAULT_DELAY:
        fate->delay_us = fault->delay_us;
        break;
    case FAULT_CORRUPT:
        fate->corrupt_offset =
            fault->offset >= 0 ? (uint64_t)fault->offset : rng_between(rng, 0, length - 1);
        fate->corrupt_mask = fault->mask ? fault->mask : rng_between(rng, 1, UINT8_MAX);
        break;
    }
}

static bool strikes(const struct fault *fault, struct job *job, struct rng *rng)
{
    bool has_struck = false;
    for (struct fate *fate = job->fates; fate < job->fates + job->fate_count; fate++) {
        if ((fault->to == NODE_ANY || fault->to == fate->node) &&
            !(fate->faults & 1U << fault->kind)) {
            mark(fate, fault, job->packet.length, rng);
            has_struck = true;
        }
    }
    return has_struck;
}

void faults_befall(struct faults *faults, struct job *job)
{
    size_t kept = 0;
    for (size_t i = 0; i < faults->count; i++) {
        struct fault *fault = &faults->waiting[i];
        if (suits(fault, &job->packet) && strikes(fault, job, &faults->rng))
            fault->count--;
        if (fault->count > 0)
            faults->waiting[kept++] = *fault;
    }
    faults->count = kept;
}
