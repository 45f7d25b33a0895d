#include "printouts.h"

#include "base/response.h"
#include "hass/printout.h"
#include "site/device.h"

#include <stdlib.h>

typedef void printer(struct text *out, const struct site *site,
                     const struct printout_options *options);

/* Why there is nothing to print, or NULL. */
static const char *obstacle_in(const struct site *site)
{
    if (!site->config->homeassistant.enabled) {
        return "discovery is off, so Home Assistant has no entities to build on; set "
               "homeassistant.enabled to true";
    }
    FOR_EACH_DEVICE (device, site) {
        if (device->kind == DEVICE_DISPLAY && device_model(device)) {
            return NULL;
        }
    }
    return "no display is known yet; configure one, or wait for the scan";
}

static void show(printer *print, const struct site *site, struct http_request *request)
{
    const char *obstacle = obstacle_in(site);
    if (obstacle) {
        answer_failure(request, HTTP_STATUS_CONFLICT, "%s", obstacle);
        return;
    }
    struct text out = {0};
    print(&out, site, &(struct printout_options){http_query_is_yes(request, "universal"), NULL});
    answer_text(request, out.data);
    free(out.data);
}

void printouts_show_package(const struct site *site, struct http_request *request)
{
    show(printout_media_players, site, request);
}

void printouts_show_dashboard(const struct site *site, struct http_request *request)
{
    show(printout_dashboard, site, request);
}
