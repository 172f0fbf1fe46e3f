#include "src/ports/adapters.h"

#include <dirent.h>
#include <glob.h>
#include <libserialport.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define TTY_CLASS "/sys/class/tty"

static int is_on_usb(const struct dirent *entry)
{
    char link[PATH_MAX], target[PATH_MAX] = "";
    snprintf(link, sizeof link, TTY_CLASS "/%s", entry->d_name);
    return readlink(link, target, sizeof target - 1) > 0 && strstr(target, "/usb");
}

static const char *find_by_id(struct arena *arena, const char *path)
{
    const char *found = "";
    glob_t links;
    if (glob("/dev/serial/by-id/*", 0, NULL, &links) != 0)
        return found;
    for (size_t i = 0; i < links.gl_pathc && !*found; i++) {
        char target[PATH_MAX];
        if (realpath(links.gl_pathv[i], target) && strcmp(target, path) == 0)
            found = arena_copy_text(arena, links.gl_pathv[i]);
    }
    globfree(&links);
    return found;
}

static const char *copy_or_empty(struct arena *arena, const char *text)
{
    return text ? arena_copy_text(arena, text) : "";
}

static void add_adapter(struct adapters *adapters, const char *name)
{
    char path[PATH_MAX];
    struct sp_port *port;
    snprintf(path, sizeof path, "/dev/%s", name);
    if (sp_get_port_by_name(path, &port) != SP_OK)
        return;
    struct arena *arena = &adapters->arena;
    struct adapter adapter = {
        .path = arena_copy_text(arena, path),
        .by_id = find_by_id(arena, path),
        .serial = copy_or_empty(arena, sp_get_port_usb_serial(port)),
        .manufacturer = copy_or_empty(arena, sp_get_port_usb_manufacturer(port)),
        .product = copy_or_empty(arena, sp_get_port_usb_product(port)),
    };
    sp_get_port_usb_vid_pid(port, &adapter.vendor_id, &adapter.product_id);
    sp_free_port(port);
    adapters->items =
        memory_grow(adapters->items, &adapters->capacity, adapters->count + 1, sizeof adapter);
    adapters->items[adapters->count++] = adapter;
}

/* Not sp_list_ports(), which opens each of the motherboard's own UARTs, a console among them. This
 * runs every second or so while an adapter is awaited. */
void adapters_list(struct adapters *adapters)
{
    *adapters = (struct adapters){0};
    struct dirent **entries = NULL;
    int count = scandir(TTY_CLASS, &entries, is_on_usb, versionsort);
    for (int i = 0; i < count; i++) {
        add_adapter(adapters, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
}

void adapters_free(struct adapters *adapters)
{
    free(adapters->items);
    arena_free(&adapters->arena);
}
