/* Whatever is found retained, what the bridge then publishes is well formed. */
#include "fixture.h"

static void restore(void *cache, const char *topic, const char *payload, size_t length)
{
    retained_cache_restore(cache, topic, payload, length);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct site *site = fixture_site();
    struct retained_cache cache = {.site = site};
    fixture_feed(&cache, data, size, restore);
    retained_cache_stop_waiting(&cache);
    fixture_finish(&cache);
    site_free(site);
    return 0;
}
