#include "masks.h"

#include "config/config.h"
#include "config/shorthand.h"
#include "yaml/emit.h"

#include <stdlib.h>
#include <string.h>

#define MAX_SECRETS 100
#define COMPARED_BYTES 200 /* on either side of a mask, to find the most similar place */

struct mask_resolver {
    struct arena *arena;
    const struct masks_originals *originals;
    struct secrets masks;                         /* the masks, and newly typed secrets */
    const struct found_secret *kept[MAX_SECRETS]; /* per mask: its secret, or NULL to leave it */
    const struct node *root;                      /* of `masks`, with its short forms spelt out */
    const struct node *login_origin;
};

static const char *finish(struct arena *arena, struct text *text, const char *rest)
{
    const char *result = arena_format(arena, "%s%s", text->data ? text->data : "", rest);
    free(text->data);
    return result;
}

const char *masks_apply(struct arena *arena, const struct secrets *secrets)
{
    struct text result = {0};
    size_t at = 0;
    for (size_t i = 0; i < secrets->count; i++) {
        text_append_bytes(&result, secrets->parsed.text + at, secrets->items[i].span.start - at);
        text_append(&result, "%s", secrets->items[i].shown);
        at = secrets->items[i].span.end;
    }
    return finish(arena, &result, secrets->parsed.text + at);
}

/* ---- which secret a mask stands for ---- */

static bool is_written_at(const struct node *node, const struct syntax *scalar)
{
    return node && node->kind == NODE_TEXT && node->line == scalar->line &&
           node->column == scalar->column;
}

/* Where a mask is used, and what the old tree has in those places. */
struct mask_uses {
    const struct node *mask; /* NULL if the bridge never reads it */
    const struct node *old;  /* NULL unless all those places had the same node */
};

/* NOLINTNEXTLINE(misc-no-recursion): bounded by document_parse() */
static void find_uses(struct mask_uses *uses, const struct syntax *mask, const struct node *node,
                      const struct node *old)
{
    if (is_written_at(node, mask)) {
        uses->old = !uses->mask || uses->old == old ? old : NULL;
        uses->mask = node;
    }
    const struct entry *old_item = old && old->kind == NODE_LIST ? old->first : NULL;
    for (const struct entry *entry = node->first; entry; entry = entry->next) {
        if (entry->key) {
            find_uses(uses, mask, entry->key, NULL);
            find_uses(uses, mask, entry->value, node_get(old, entry->key->text));
        } else {
            find_uses(uses, mask, entry->value, old_item ? old_item->value : NULL);
            old_item = old_item ? old_item->next : NULL;
        }
    }
}

static struct mask_uses uses_of(const struct mask_resolver *resolver,
                                const struct found_secret *mask, const struct secrets *old)
{
    struct mask_uses uses = {0};
    if (mask->scalar) {
        find_uses(&uses, mask->scalar, resolver->root,
                  shorthand_spell_out(resolver->arena, old->parsed.root));
    }
    return uses;
}

/* True for a password of its own, and false for a password inside a URL. */
static bool starts_its_scalar(const struct found_secret *secret)
{
    return *secret->before == '\0';
}

static const struct found_secret *find_by_use(struct mask_resolver *resolver,
                                              const struct found_secret *mask,
                                              const struct secrets *old)
{
    struct mask_uses uses = uses_of(resolver, mask, old);
    const struct node *mqtt = node_get(resolver->root, "mqtt");
    for (size_t i = 0; i < old->count; i++) {
        const struct found_secret *secret = &old->items[i];
        if (secret->scalar && is_written_at(uses.old, secret->scalar) &&
            starts_its_scalar(secret) == starts_its_scalar(mask)) {
            if (passwords_is_broker_secret(mqtt, uses.mask)) {
                bool mixed = resolver->login_origin && resolver->login_origin != old->parsed.root;
                resolver->login_origin = old->parsed.root;
                return mixed ? NULL : secret;
            }
            return secret;
        }
    }
    return NULL;
}

/*
 * A broken file has no tree, so the last good file tells which secret a key had. That secret counts
 * only if the broken file has it too: otherwise a newer password would be lost unnoticed.
 */
static const struct found_secret *find_for_used_mask(struct mask_resolver *resolver,
                                                     const struct found_secret *mask)
{
    const struct secrets *file = resolver->originals->file;
    const struct found_secret *found = find_by_use(resolver, mask, file);
    if (found) {
        return found;
    }
    found = find_by_use(resolver, mask, resolver->originals->last_good);
    for (size_t i = 0; found && !file->parsed.root && i < file->count; i++) {
        if (strcmp(file->items[i].hidden, found->hidden) == 0) {
            return found;
        }
    }
    return NULL;
}

static size_t similarity(const char *a, struct span in_a, const char *b, struct span in_b)
{
    size_t before = 0;
    size_t after = 0;
    while (before < COMPARED_BYTES && before < in_a.start && before < in_b.start &&
           a[in_a.start - before - 1] == b[in_b.start - before - 1]) {
        before++;
    }
    while (after < COMPARED_BYTES && a[in_a.end + after] &&
           a[in_a.end + after] == b[in_b.end + after]) {
        after++;
    }
    return before + after;
}

static bool is_taken(const struct mask_resolver *resolver, const struct found_secret *secret)
{
    for (size_t i = 0; i < resolver->masks.count; i++) {
        if (resolver->kept[i] == secret) {
            return true;
        }
    }
    return false;
}

/* A comment has no escapes, so a key that is commented out keeps only a secret that needs none. */
static bool can_replace(const struct found_secret *secret, const struct found_secret *mask)
{
    return mask->scalar || !secret->scalar || text_is_word(secret->hidden, "!$%&()*+-./;<>?^_~");
}

/* `shown` is the masked text of the old file. */
static const struct found_secret *find_for_unused_mask(const struct mask_resolver *resolver,
                                                       const struct found_secret *mask,
                                                       const char *shown)
{
    const struct secrets *file = resolver->originals->file;
    const struct found_secret *best = NULL;
    size_t best_score = 0;
    struct span old = {0};  /* of a secret in the old file */
    struct span span = {0}; /* of its mask in `shown` */
    for (size_t i = 0; i < file->count && i < MAX_SECRETS; i++) {
        const struct found_secret *secret = &file->items[i];
        span.start = span.end + (secret->span.start - old.end);
        span.end = span.start + strlen(secret->shown);
        old = secret->span;
        /* Among equally similar places, prefer a secret that no other mask has yet. */
        size_t score =
            2 * similarity(shown, span, mask->text, mask->span) + !is_taken(resolver, secret);
        if (score > best_score && can_replace(secret, mask)) {
            best = secret;
            best_score = score;
        }
    }
    return best;
}

static bool match_masks(struct mask_resolver *resolver, struct error *error)
{
    const char *shown = masks_apply(resolver->arena, resolver->originals->file);
    for (size_t i = 0; i < resolver->masks.count; i++) {
        const struct found_secret *mask = &resolver->masks.items[i];
        if (strcmp(mask->hidden, CONFIG_MASK) != 0) {
            continue;
        }
        const struct node *used = uses_of(resolver, mask, resolver->originals->file).mask;
        resolver->kept[i] =
            used ? find_for_used_mask(resolver, mask) : find_for_unused_mask(resolver, mask, shown);
        if (used && !resolver->kept[i]) {
            return node_fail(used, error,
                             "a mask keeps a secret only for the key that had it, and here is "
                             "none to keep; type the password itself");
        }
    }
    return true;
}

/* ---- putting them back ---- */

static void append_secret(struct text *result, const struct mask_resolver *resolver,
                          size_t position, bool as_written)
{
    const struct found_secret *mask = &resolver->masks.items[position];
    const struct found_secret *secret = resolver->kept[position];
    const char *typed = mask->text + mask->span.start;
    size_t length = mask->span.end - mask->span.start;
    if (!secret) {
        text_append_bytes(result, typed, length);
    } else if (!mask->scalar) {
        text_append(result, "%s", secret->hidden);
    } else if (as_written && text_equals_bytes(secret->shown, typed, length)) {
        text_append_bytes(result, secret->text + secret->span.start,
                          secret->span.end - secret->span.start);
    } else {
        emit_quoted(
            result,
            arena_format(resolver->arena, "%s%s%s", mask->before, secret->hidden, mask->after),
            mask->scalar->quote == '"' ? '"' : '\'', resolver->originals->encoding);
    }
}

/* Whether `text` has exactly the intended secrets, and is otherwise equal to the masked text. */
static bool hides_the_same(const struct mask_resolver *resolver, const char *text)
{
    struct error ignored;
    const struct secrets *masks = &resolver->masks;
    struct arena scratch = {0};
    struct secrets found = secrets_find(&scratch, source_map_parse(&scratch, "", text, &ignored));
    bool same = found.parsed.root && found.count == masks->count;
    size_t at = 0;
    size_t in_masked = 0;
    for (size_t i = 0; same && i < found.count; i++) {
        const struct found_secret *secret = &found.items[i];
        const struct found_secret *mask = &masks->items[i];
        const struct found_secret *intended = resolver->kept[i] ? resolver->kept[i] : mask;
        same = secret->span.start - at == mask->span.start - in_masked &&
               memcmp(text + at, masks->parsed.text + in_masked, secret->span.start - at) == 0 &&
               strcmp(secret->before, mask->before) == 0 &&
               strcmp(secret->hidden, intended->hidden) == 0 &&
               strcmp(secret->after, mask->after) == 0;
        at = secret->span.end;
        in_masked = mask->span.end;
    }
    arena_free(&scratch);
    return same && strcmp(text + at, masks->parsed.text + in_masked) == 0;
}

static const char *put_back(const struct mask_resolver *resolver, bool as_written)
{
    const struct secrets *masks = &resolver->masks;
    struct text result = {0};
    size_t at = 0;
    for (size_t i = 0; i < masks->count; i++) {
        text_append_bytes(&result, masks->parsed.text + at, masks->items[i].span.start - at);
        append_secret(&result, resolver, i, as_written);
        at = masks->items[i].span.end;
    }
    const char *text = finish(resolver->arena, &result, masks->parsed.text + at);
    return !masks->count || hides_the_same(resolver, text) ? text : NULL;
}

struct unmasked masks_resolve(struct arena *arena, struct source_map masked,
                              const struct masks_originals *originals, struct error *error)
{
    struct mask_resolver resolver = {arena, originals, .masks = secrets_find(arena, masked),
                                     .root = shorthand_spell_out(arena, masked.root)};
    if (resolver.masks.count > MAX_SECRETS) {
        error_set(error, "more than %d passwords, counting those in comments; remove the old ones",
                  MAX_SECRETS);
        return (struct unmasked){0};
    }
    if (!match_masks(&resolver, error)) {
        return (struct unmasked){0};
    }
    /* A secret's original spelling may not suit new surroundings, such as braces; then quote it. */
    const char *text = put_back(&resolver, true);
    if (!text) {
        text = put_back(&resolver, false);
    }
    if (!text) {
        error_set(error, "a mask has been moved to where its secret would show; remove the mask, "
                         "or type the secret itself");
    }
    return (struct unmasked){text, resolver.login_origin};
}
