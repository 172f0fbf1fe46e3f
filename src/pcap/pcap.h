/* A capture of the air for Wireshark: a pcap file of link type 283, IEEE 802.15.4 with a TAP
 * header. Its clock starts at 0 with the run, so the same seed gives the same file. */
#ifndef SRC_PCAP_PCAP_H
#define SRC_PCAP_PCAP_H

#include "sim/network.h"
#include "src/cli/problem.h"
#include "src/text/text.h"

/* The bytes of a capture, for a caller that writes them out itself. */
void pcap_add_header(struct text *bytes);
void pcap_add_frame(struct text *bytes, const struct air_frame *frame);

struct pcap;

/* `path`, where "-" is standard output, outlives the capture. NULL on failure. */
struct pcap *pcap_open(const char *path, struct problem *problem);

/* For network_watch_air(), with the capture as its context. */
void pcap_add(void *context, const struct air_frame *frame);

/* Free it, and fail if any write did. `pcap` may be NULL. */
int pcap_close(struct pcap *pcap, struct problem *problem);

#endif
