#include "util/did_you_mean.h"

#include <ctype.h>
#include <string.h>

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static size_t edit_distance(const char *a, const char *b)
{
    size_t row[64];
    size_t length = smaller(strlen(b), COUNT_OF(row) - 1);
    for (size_t j = 0; j < COUNT_OF(row); j++) {
        row[j] = j;
    }
    for (size_t i = 0; a[i] && i < COUNT_OF(row); i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            bool differ = tolower((unsigned char)a[i]) != tolower((unsigned char)b[j - 1]);
            size_t best = smaller(diagonal + differ, smaller(row[j], row[j - 1]) + 1);
            diagonal = row[j];
            row[j] = best;
        }
    }
    return row[length];
}

void did_you_mean_offer(struct did_you_mean *nearest, const char *candidate)
{
    /* A part of a key ("user", "timeout") is a better lead than its edit distance says. */
    bool part = strlen(nearest->word) > 2 && strcasestr(candidate, nearest->word);
    size_t distance = smaller(edit_distance(nearest->word, candidate), part ? 2 : SIZE_MAX);
    if (!nearest->best || distance < nearest->distance) {
        nearest->best = candidate;
        nearest->distance = distance;
    }
}
