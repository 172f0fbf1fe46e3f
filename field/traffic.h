/* The `traffic` role: a steady load for the network, in any protocol or none. */
#ifndef FIELD_TRAFFIC_H
#define FIELD_TRAFFIC_H

#include "field/protocol.h"

extern const struct role traffic_role;

#endif
