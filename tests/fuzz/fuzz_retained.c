/* Whatever is found retained, what the bridge then publishes is well formed. */
#include "fixture.h"

#include "site/recall.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct site *site = fixture_site();
    fixture_feed(site, data, size, recall_message);
    fixture_finish(site);
    return 0;
}
