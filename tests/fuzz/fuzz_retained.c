/* Whatever is found retained, what the bridge then publishes is well formed. */
#include "fixture.h"

static void recall(void *mirror, const char *topic, const char *payload, size_t length)
{
    mirror_recall(mirror, topic, payload, length);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct site *site = fixture_site();
    struct mirror mirror = {.site = site};
    fixture_feed(&mirror, data, size, recall);
    mirror_stop_waiting(&mirror);
    fixture_finish(&mirror);
    site_free(site);
    return 0;
}
