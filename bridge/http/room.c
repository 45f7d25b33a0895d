#include "room.h"

#include <string.h>

struct census {
    size_t count;
    size_t weight;
    size_t longest_answer;
    struct connection *heaviest;
    struct connection *oldest;
    struct connection *oldest_of_peer; /* of the newcomer's */
    size_t count_of_peer;
};

static bool may_give_way(const struct connection *connection)
{
    return connection->stage != CONNECTION_HELD && connection->stage != CONNECTION_STREAMING;
}

static size_t weight_of(const struct connection *connection)
{
    bool has_request =
        connection->stage == CONNECTION_READING || connection->stage == CONNECTION_QUEUED;
    return has_request ? connection->gauge.head + connection->gauge.body
                       : connection_backlog(connection);
}

static void consider(struct census *census, struct connection *candidate, const char *peer)
{
    census->oldest = census->oldest ? census->oldest : candidate;
    if (weight_of(candidate) > (census->heaviest ? weight_of(census->heaviest) : 0)) {
        census->heaviest = candidate;
    }
    if (strcmp(candidate->peer, peer) == 0 && census->count_of_peer++ == 0) {
        census->oldest_of_peer = candidate;
    }
}

/*
 * The newcomer is never refused, or idlers could lock a health check out. And a peer with many
 * connections pushes out only its own. One answer does not count, as it may alone be over the
 * limit.
 */
struct connection *room_find_surplus(const struct connection *newcomer)
{
    const struct http_limits *limits = &newcomer->pool->limits;
    struct census census = {0};
    for (struct connection *each = newcomer->pool->first; each; each = each->next) {
        census.count++;
        census.weight += may_give_way(each) ? weight_of(each) : 0;
        if (each->stage == CONNECTION_WRITING && weight_of(each) > census.longest_answer) {
            census.longest_answer = weight_of(each);
        }
        if (may_give_way(each) && each != newcomer) {
            consider(&census, each, newcomer->peer);
        }
    }
    if (census.weight - census.longest_answer > limits->memory && census.heaviest) {
        return census.heaviest;
    }
    if (census.count <= limits->connections) {
        return NULL;
    }
    return census.count_of_peer > limits->connections / 16 ? census.oldest_of_peer : census.oldest;
}
