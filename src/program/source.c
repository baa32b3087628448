#include "program/source.h"

#include <inttypes.h>

void source_clear(source *s)
{
    VEC_EACH (name, &s->names)
        memory_free(*name);
    VEC_EACH (each, &s->layouts)
        vec_clear(&each->members);
    vec_clear(&s->names);
    chains_clear(&s->name_index);
    vec_clear(&s->layouts);
    vec_clear(&s->declarations);
    vec_clear(&s->enclosing);
}

uint32_t source_name(source *s, const char *name)
{
    uint64_t hash = hash_bytes(name, strlen(name));
    CHAINS_EACH (i, &s->name_index, hash)
        if (!strcmp(s->names.data[i], name))
            return i;
    vec_push(&s->names, memory_string(name, strlen(name)));
    return chains_push(&s->name_index, hash);
}

/* How many scopes lie between a place and a declaration before it, or NONE. */
static uint32_t distance(const source *s, site place, uint32_t scope, const declaration *d)
{
    uint32_t steps = 0;
    for (; scope != d->scope && scope != NONE; steps++)
        scope = s->enclosing.data[scope];
    return scope == d->scope && d->site.file == place.file && d->site.line <= place.line ? steps
                                                                                         : NONE;
}

bool source_can_see(const source *s, site place, uint32_t scope, uint32_t declared)
{
    const declaration *own = &s->declarations.data[declared];
    uint32_t steps = distance(s, place, scope, own);
    VEC_EACH (other, &s->declarations)
        if (other->name == own->name && distance(s, place, scope, other) < steps)
            return false;
    return steps != NONE;
}

/* A member that holds these bits, or NULL. In a union, one of their size is preferred. */
static const struct member *member_at(const layout *record, uint64_t offset, uint64_t bits)
{
    const struct member *found = NULL;
    VEC_EACH (m, &record->members)
        if (m->offset <= offset && (!m->bits || offset + bits <= m->offset + m->bits) &&
            (!found || (m->bits == bits && found->bits != bits)))
            found = m;
    return found;
}

uint32_t source_write_part(text *out, const source *s, uint32_t whole, uint64_t offset,
                           uint64_t bits)
{
    uint64_t size = whole == NONE ? 0 : s->layouts.data[whole].bits;
    while (whole != NONE && s->layouts.data[whole].kind >= LAYOUT_ARRAY) {
        const layout *outer = &s->layouts.data[whole];
        const struct member *m = member_at(outer, offset, bits);
        if (m) {
            text_format(out, "%s%s", m->name == NONE ? "" : ".", source_text(s, m->name));
            whole = m->layout;
            size = m->bits;
            offset -= m->offset;
            continue;
        }
        whole = outer->kind == LAYOUT_ARRAY ? outer->element : NONE;
        size = whole == NONE ? 0 : s->layouts.data[whole].bits;
        if (!size || offset % size + bits > size) {
            whole = NONE;
            break;
        }
        text_format(out, "[%" PRIu64 "]", offset / size);
        offset %= size;
    }
    if (whole != NONE && !offset && size == bits)
        return whole;
    text_format(out, "{bytes %" PRIu64 " to %" PRIu64 "}", offset / 8, (offset + bits - 1) / 8);
    return NONE;
}
