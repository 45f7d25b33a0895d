/* Any bytes on the line: the reader accounts for each, and the engine survives what it finds. */
#include "fixture.h"

#include <string.h>

static void check_reader(const uint8_t *data, size_t size)
{
    struct sicp_reader reader = {0};
    size_t framed = 0;
    for (size_t i = 0; i < size; i++) {
        struct sicp_frame frame;
        uint8_t bytes[SICP_FRAME_SIZE];
        if (sicp_reader_push(&reader, data[i], &frame)) {
            framed += SICP_FRAME_SIZE;
            sicp_frame_encode(&frame, bytes);
            require(memcmp(bytes, data + i + 1 - sizeof bytes, sizeof bytes) == 0);
        }
    }
    require(framed + reader.noise + reader.length == size);
}

/* Random bytes would hardly match the request's ID and command, so a zero byte stands for them. */
static void feed_chain(struct chain *chain, const uint8_t *data, size_t size)
{
    uint8_t request[SICP_FRAME_SIZE] = {0};
    for (size_t i = 0; i < size; i++) {
        usec_t now = MILLISECONDS(4) * (usec_t)i;
        chain_advance(chain, now, request);
        require(chain_deadline(chain) > now);
        chain_receive(chain, data[i] ? &data[i] : request, data[i] ? 1 : 7, now);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct site *site = fixture_site();
    check_reader(data, size);
    feed_chain(site->chains[size % 2].engine, data, size);
    fixture_finish(&(struct retained_cache){.site = site});
    site_free(site);
    return 0;
}
