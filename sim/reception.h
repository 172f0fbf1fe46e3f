/* The receiving side of a packet: whom it is for, whether they hear it, and what they do with it.
 */
#ifndef SIM_RECEPTION_H
#define SIM_RECEPTION_H

#include "sim/air.h"
#include "sim/jobs.h"

/* Before the first try: give the job a fate for each radio that its packet is meant for. */
void reception_foresee(struct job *job);
/* After the last: report each loss, once. `cut_short` is why the sender could not do its part. */
void reception_conclude(const struct job *job, enum loss cut_short);

/* What keeps this radio from even listening for the packet, if anything. */
enum loss reception_obstacle(const struct radio *radio, const struct packet *packet);
/* What took the frame or ACK that ends now, if anything did; `doom`, if nothing else would have. */
enum loss reception_hear(struct radio *radio, const struct transmission *frame, enum loss doom,
                         double *signal_mw);
/* The radio has decoded the packet's frame. */
void reception_accept(struct radio *radio, const struct packet *packet, struct fate *fate,
                      double signal_mw);

#endif
