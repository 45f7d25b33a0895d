/* `ports`: lists this machine's serial ports. */
#include "arguments.h"
#include "port/port_list.h"

static void print_port(void *context, const struct port_list_port *port)
{
    (void)context;
    fputs(port->device, stdout);
    if (port->maker) {
        printf("  %s", text_excerpt(port->maker).text);
    }
    if (port->product) {
        printf("  %s", text_excerpt(port->product).text);
    }
    if (port->stable_name) {
        printf("\n  stable name: %s", port->stable_name);
    }
    if (port->note) {
        printf("\n  %s", port->note);
    }
    putchar('\n');
}

static enum status run(const struct arguments *arguments, struct error *error)
{
    (void)arguments;
    (void)error;
    if (!port_list_visit(print_port, NULL)) {
        fputs("No serial port found. Plug the adapter in; a container needs it passed with "
              "--device.\n",
              stderr);
    }
    return STATUS_DONE;
}

const struct subcommand ports_command = {
    .name = "ports",
    .synopsis = "",
    .summary = "List the serial ports, with names that survive a reboot",
    .example = "",
    .run = run,
};
