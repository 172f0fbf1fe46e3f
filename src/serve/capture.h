/* `serve --pcap`: a capture that grows as the match goes, and whose reader never stalls it. */
#ifndef SRC_SERVE_CAPTURE_H
#define SRC_SERVE_CAPTURE_H

#include "sim/network.h"
#include "src/cli/problem.h"

struct capture;

/* "-" is standard output, and a FIFO waits here for its reader. What a file holds is not touched
 * yet. `path` outlives the capture. NULL on failure. */
struct capture *capture_open(const char *path, struct problem *problem);

/* Empty the file, or if `adds` keep its whole frames, and capture all of `network`'s from here on.
 */
int capture_start(struct capture *capture, struct network *network, bool adds,
                  struct problem *problem);

/* Fails if it lacks any frame. Takes NULL. */
int capture_close(struct capture *capture, struct problem *problem);

#endif
