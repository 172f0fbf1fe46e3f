/* Why a packet did not reach a host. */
#ifndef SIM_LOSS_H
#define SIM_LOSS_H

enum loss {
    LOSS_NONE,
    /* The receiver is no part of the sender's network at present. */
    LOSS_POWERED_OFF,
    LOSS_WRONG_CHANNEL,
    LOSS_WRONG_PAN,
    LOSS_OUT_OF_RANGE,
    LOSS_NO_RECEIVER,
    /* On the way. */
    LOSS_CUT,
    LOSS_SCRIPTED,
    LOSS_PACKET,
    LOSS_FRAME,
    LOSS_HALF_DUPLEX,
    LOSS_COLLISION,
    LOSS_JAMMED,
    LOSS_CCA_FAILED,
    /* Inside a radio. */
    LOSS_WRONG_KEY,
    LOSS_WRONG_MAC_MODE,
    LOSS_OVERFLOW,
    LOSS_RESET,
    LOSS_DISCARDED,
    LOSSES
};

#endif
