/* The USB serial adapters that are plugged in. */
#ifndef SRC_PORTS_ADAPTERS_H
#define SRC_PORTS_ADAPTERS_H

#include "sim/memory.h"

/* How a scenario names an adapter by its serial number. */
#define ADAPTER_PREFIX "usb:"

/* A text that the adapter does not give is "". */
struct adapter {
    const char *path, *by_id;
    int vendor_id, product_id;
    const char *serial, *manufacturer, *product;
};

struct adapters {
    struct adapter *items; /* ttyUSB2 before ttyUSB10 */
    size_t count, capacity;
    struct arena arena;
};

/* It opens no port. */
void adapters_list(struct adapters *adapters);
void adapters_free(struct adapters *adapters);

#endif
