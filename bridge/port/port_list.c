#include "port/port_list.h"

#include <glob.h>
#include <libserialport.h>
#include <sys/stat.h>

static bool is_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static const char *find_link_to(const char *device, const glob_t *links)
{
    for (size_t i = 0; i < links->gl_pathc; i++) {
        if (is_same_file(links->gl_pathv[i], device)) {
            return links->gl_pathv[i];
        }
    }
    return NULL;
}

size_t port_list_visit(void (*visit)(void *context, const struct port_list_port *port),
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
        visit(context, &(struct port_list_port){device, find_link_to(device, &links),
                                                sp_get_port_usb_manufacturer(ports[count]),
                                                sp_get_port_usb_product(ports[count])});
    }
    globfree(&links);
    sp_free_port_list(ports);
    return count;
}
