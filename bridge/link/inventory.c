#include "link/inventory.h"

#include <glob.h>
#include <libserialport.h>
#include <stdlib.h>
#include <string.h>

static const char *find_link_to(const char *device, const glob_t *links)
{
    const char *found = NULL;
    char *node = realpath(device, NULL);
    for (size_t i = 0; node && !found && i < links->gl_pathc; i++) {
        char *target = realpath(links->gl_pathv[i], NULL);
        found = target && strcmp(target, node) == 0 ? links->gl_pathv[i] : NULL;
        free(target);
    }
    free(node);
    return found;
}

size_t inventory_visit(void (*visit)(void *context, const struct inventory_port *port),
                       void *context)
{
    struct sp_port **ports = NULL;
    if (sp_list_ports(&ports) != SP_OK) {
        return 0;
    }
    glob_t links = {0};
    glob("/dev/serial/by-id/*", 0, NULL, &links);
    size_t count = 0;
    for (; ports[count]; count++) {
        const char *device = sp_get_port_name(ports[count]);
        visit(context, &(struct inventory_port){device, find_link_to(device, &links),
                                                sp_get_port_usb_manufacturer(ports[count]),
                                                sp_get_port_usb_product(ports[count])});
    }
    globfree(&links);
    sp_free_port_list(ports);
    return count;
}
