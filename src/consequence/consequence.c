/* The paper blocks all members of the cone so far in one clause. Here each member is challenged on
 * its own, which lets linear arithmetic guide the search, and shows which members are proved. */
#include "consequence/consequence.h"

#include "algebra/meet.h"
#include "consequence/presentation.h"
#include "term/build.h"
#include "term/expand.h"
#include "weak/weak.h"

enum { LEAST_PATIENCE = 200000, MANY_MEMBERS = 2000 };

typedef struct finder {
    const consequence_query *query;
    ring *ring;
    weak weak;
    mpoly_vec images; /* of the subjects */
    byte_vec roles;
    meet meet;        /* of the models so far */
    mpoly_vec proved; /* each is not negative */
    chains proved_index;
} finder;

/* Cuts the cone of the last model down to the subjects, and keeps what it shares with the others.
 */
static bool take_model(finder *f)
{
    weak_block(&f->weak);
    cone *whole = &f->weak.cone, *own = cone_new(f->weak.env, f->ring);
    /* It is regular, so its positives hide no equation. */
    if (f->query->only_equations)
        cone_set_positives(whole, &(polyhedron){0});
    f->weak.env->stats.cone_intersections++;
    if (cone_preimage(own, whole, &f->images, &f->roles))
        return meet_add(&f->meet, own);
    cone_free(own);
    return false;
}

/* UNSAT if sign * p is not negative in any model. */
static answer challenge(finder *f, const mpoly *p, int sign)
{
    mpoly member = linear_copy(p);
    linear_divide(&member, RAT(sign));
    form_shorten(&member);
    answer result = ANSWER_UNSAT;
    if (mpoly_vec_find(&f->proved, &f->proved_index, &member) == NONE) {
        mpoly image = mpoly_compose(f->ring, &member, &f->images);
        result = weak_check(&f->weak, &image);
        linear_clear(&image);
    }
    if (result == ANSWER_UNSAT)
        mpoly_vec_intern(&f->proved, &f->proved_index, &member);
    linear_clear(&member);
    return result;
}

/* The equations go first: each model that breaks one enlarges the space in which the rest live.
 * Members can far outnumber models, so after `patience` ticks any further model will do. */
static answer challenge_members(finder *f, uint64_t patience)
{
    const cone *c = f->meet.common;
    const budget *b = &f->weak.env->budget;
    uint64_t started = b->ticks;
    uint32_t halves = 2 * c->zeros.members.size;
    answer result = ANSWER_UNSAT;
    for (uint32_t i = 0; result == ANSWER_UNSAT && i < halves + c->positives.size; i++) {
        if (b->ticks - started > patience)
            return weak_check(&f->weak, NULL);
        result = i < halves ? challenge(f, &basis_member(&c->zeros, i / 2)->p, i % 2 ? -1 : 1)
                            : challenge(f, &c->positives.data[i - halves].p, 1);
    }
    return result;
}

/* Takes the last model, and looks for one that the cone so far does not cover. */
static answer next_model(finder *f)
{
    const budget *b = &f->weak.env->budget;
    uint64_t started = b->ticks;
    if (!take_model(f))
        return ANSWER_UNKNOWN;
    if (f->meet.may_wait)
        return weak_check(&f->weak, NULL);
    if (!meet_settle(&f->meet))
        return ANSWER_UNKNOWN;
    uint64_t spent = b->ticks - started;
    return challenge_members(
        f, LEAST_PATIENCE + (f->meet.common->positives.size > MANY_MEMBERS ? spent / 8 : spent));
}

/* What the formulas say outright about the subjects is proved too. */
static void add_stated(polyhedron *out, finder *f, term_store *store)
{
    const consequence_query *q = f->query;
    mpoly_vec back = {0};
    vec_fill(&back, f->weak.form.leaves.size, 0);
    for (uint32_t i = 0; i < q->subjects.size - q->linear; i++)
        if (map_get(&f->weak.form.var_of, q->subjects.data[i]) < back.size)
            mpoly_replace(&back.data[map_get(&f->weak.form.var_of, q->subjects.data[i])],
                          mpoly_term(RAT(1), monomial_power(f->ring, i, 1)));
    term_vec parts = {0};
    for (uint32_t i = 0; i < f->weak.asserted; i++)
        term_list_conjuncts(&parts, store, f->weak.roots.data[i]);
    VEC_EACH (part, &parts) {
        uint32_t atom = map_get(&f->weak.form.atom_by_guard, *part);
        if (atom == NONE || f->weak.form.atoms.data[atom].kind == WEAK_INTEGER)
            continue;
        const mpoly *p = weak_form_polynomial_of(&f->weak.form, atom);
        index_vec vars = {0};
        mpoly_variables(&vars, f->ring, p);
        bool is_about_subjects = !f->weak.form.failed && !q->only_equations;
        VEC_EACH (var, &vars)
            is_about_subjects =
                is_about_subjects && *var < back.size && back.data[*var].entries.size;
        mpoly_vec *list =
            f->weak.form.atoms.data[atom].kind == WEAK_ZERO ? &out->equations : &out->inequalities;
        if (is_about_subjects)
            vec_push(list, mpoly_compose(f->ring, p, &back));
        vec_clear(&vars);
    }
    vec_clear(&parts);
    mpoly_vec_clear(&back);
}

static uint64_t tidying_ticks(const options *o, stop_reason why)
{
    enum { MOST = 3000000, A_MILLISECOND = 2000 };
    if (why == STOP_MEMORY)
        return 0;
    return o->time_limit ? MIN(A_MILLISECOND * (uint64_t)o->time_limit, MOST) : MOST;
}

static void release_search(finder *f)
{
    meet_clear(&f->meet);
    weak_clear(&f->weak);
}

/* Releases the search first, to make room. */
static void report(consequences *out, finder *f, term_store *store, bool is_finished)
{
    env *e = f->weak.env;
    out->is_complete = is_finished && !f->weak.is_approximate;
    if (is_finished) {
        if (f->meet.common)
            cone_list(&out->relations, f->meet.common);
        else
            vec_push(&out->relations.equations, mpoly_term(RAT(1), MONOMIAL_ONE));
        release_search(f);
        relations_present(&out->relations, f->ring, &f->roles, e, true);
        return;
    }
    /* The limits have run out, so the last steps get a little of their own. */
    budget spent = e->budget;
    budget_lift(&e->budget);
    SWAP(out->relations.inequalities, f->proved);
    add_stated(&out->relations, f, store);
    release_search(f);
    uint64_t ticks = tidying_ticks(&e->options, spent.stopped);
    budget_grant(&e->budget, ticks);
    relations_present(&out->relations, f->ring, &f->roles, e, !ticks);
    e->budget = spent;
}

void consequences_find(consequences *out, env *e, term_store *store, const consequence_query *q)
{
    *out = (consequences){0};
    ring_init(&out->ring, &e->budget);
    finder f = {.query = q, .ring = &out->ring};
    weak_init(&f.weak, e, store, f.ring, q->subjects.size + 1, &q->formulas, &(term_vec){0});
    f.meet = (meet){.tag = q->subjects.size, .roles = &f.roles};
    f.weak.hull_ticks = q->hull_ticks;
    for (uint32_t i = 0; i < q->subjects.size; i++) {
        vec_push(&f.images, weak_form_polynomial(&f.weak.form, q->subjects.data[i]));
        vec_push(&f.roles, i + q->linear < q->subjects.size ? ROLE_KEPT : ROLE_LINEAR);
    }
    answer result = weak_check(&f.weak, NULL);
    while (result == ANSWER_SAT)
        result = next_model(&f);
    report(out, &f, store, result == ANSWER_UNSAT && meet_settle(&f.meet));
    mpoly_vec_clear(&f.images);
    mpoly_vec_clear(&f.proved);
    chains_clear(&f.proved_index);
    vec_clear(&f.roles);
}

void consequences_clear(consequences *c)
{
    polyhedron_clear(&c->relations);
    ring_clear(&c->ring);
}

term consequences_formula(const consequences *c, term_store *store, const term *values)
{
    term_vec parts = {0};
    VEC_EACH (p, &c->relations.equations)
        vec_push(&parts, term_eq_zero(store, term_from_polynomial(store, &c->ring, p, values)));
    VEC_EACH (p, &c->relations.inequalities)
        vec_push(&parts, term_ge_zero(store, term_from_polynomial(store, &c->ring, p, values)));
    term result = term_and(store, parts.data, parts.size);
    vec_clear(&parts);
    return result;
}
