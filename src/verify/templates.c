/* Invariants from templates, after Colon, Sankaranarayanan and Sipma, "Linear Invariant Generation
 * Using Non-Linear Constraint Solving", and section 7 of Borralleras et al. Each head has one
 * template, and the facts so far are hypotheses, so each round can find more. The ends of a
 * recursive procedure are heads too, which makes their templates its contract. */
#include "verify/cube.h"

#include "term/build.h"

enum { MAX_MONOMIALS = 60, MAX_MULTIPLIER = 4 };

typedef struct synthesis {
    prover *prover;
    bool is_equation;
    VEC(template) templates; /* by head */
    term_vec constraints;
} synthesis;

static term new_unknown(synthesis *s, int64_t least, int64_t greatest)
{
    term_store *store = s->prover->store;
    term unknown = term_new_var(store, SORT_INT, NULL);
    vec_push(&s->constraints,
             term_within(store, unknown,
                         &(interval){{RAT_INT(least), RAT_INT(greatest)}, {true, true}}));
    return unknown;
}

/* The last of the monomials of highest degree. */
static term lead_of(const term_store *store, term polynomial)
{
    term_sum sum = term_as_sum(store, &polynomial);
    term lead = sum.monomials[0];
    for (uint32_t i = 1; i < sum.size; i++)
        if (term_at(store, sum.monomials[i])->degree >= term_at(store, lead)->degree)
            lead = sum.monomials[i];
    return lead;
}

/* Leaves out the leads of known equations and their multiples, so that a new one is not a sum of
 * those. */
static void list_monomials(term_vec *out, const prover *p, uint32_t head, uint32_t degree)
{
    term_vec banned = {0};
    VEC_EACH (fact, &p->facts[head])
        if (term_is(p->store, *fact, KIND_ZERO) && !term_is_negated(*fact))
            vec_push(&banned, lead_of(p->store, term_at(p->store, *fact)->args[0]));
    vec_push(out, term_int(p->store, 1));
    for (uint32_t round = 0; round < degree; round++) {
        uint32_t count = out->size, bans = banned.size;
        VEC_EACH (var, &p->system.vars.data[head]) {
            for (uint32_t i = 0; round && i < bans; i++)
                index_vec_include(&banned, term_mul(p->store, banned.data[i], *var));
        }
        VEC_EACH (var, &p->system.vars.data[head])
            for (uint32_t i = 0; i < count && out->size < MAX_MONOMIALS; i++)
                if (!index_vec_has(&banned, term_mul(p->store, out->data[i], *var)))
                    index_vec_include(out, term_mul(p->store, out->data[i], *var));
    }
    vec_clear(&banned);
}

static void make_template(synthesis *s, uint32_t head, uint32_t degree, int64_t reach)
{
    term_vec monomials = {0};
    list_monomials(&monomials, s->prover, head, degree);
    template *t = &s->templates.data[head];
    for (uint32_t i = 0; i < monomials.size; i++) {
        term weight =
            i ? new_unknown(s, -reach, reach) : term_new_var(s->prover->store, SORT_INT, NULL);
        vec_push(t, (struct weighted){weight, monomials.data[i]});
    }
    vec_clear(&monomials);
}

/* Takes an unknown multiple of each template that holds before the cube from the goal. */
static void use_hypotheses(template *goal, synthesis *s, const cube *c)
{
    const prover *p = s->prover;
    for (uint32_t i = 0; i <= c->calls.size; i++) {
        const call *made = i ? &p->system.calls.data[c->calls.data[i - 1]] : NULL;
        substitution u =
            made ? system_bind(&p->system, made->head, &made->values) : (substitution){0};
        term multiplier = new_unknown(s, -MAX_MULTIPLIER, s->is_equation ? MAX_MULTIPLIER : 0);
        template_add(goal, p->store, multiplier, &s->templates.data[made ? made->head : c->from],
                     &u);
        map_clear(&u.image);
    }
}

/* The templates before the cube imply the one after it, or with `disables`, rule the cube out. */
static term follows(synthesis *s, const cube *c, bool disables)
{
    const prover *p = s->prover;
    template goal = {0};
    if (disables) {
        vec_push(&goal, (struct weighted){term_int(p->store, 1), term_int(p->store, -1)});
    } else {
        substitution u = system_bind(&p->system, c->to, &c->path.values);
        template_add(&goal, p->store, term_int(p->store, 1), &s->templates.data[c->to], &u);
        map_clear(&u.image);
    }
    use_hypotheses(&goal, s, c);
    term condition = farkas_condition(p->store, c, &goal, s->is_equation, true);
    vec_clear(&goal);
    return condition;
}

static void require_step(synthesis *s, const cube *c)
{
    term kept = follows(s, c, false),
         disabled = c->from && !s->is_equation ? follows(s, c, true) : TERM_FALSE;
    vec_push(&s->constraints, term_or2(s->prover->store, kept, disabled));
}

/* With squares and products of its constraints in the cube, Farkas' multipliers are a
 * Positivstellensatz witness of degree 2. */
static void add_products(const synthesis *s, cube *c)
{
    const prover *p = s->prover;
    ASSUME(s->templates.data);
    term_vec terms = {0};
    substitution u = {0};
    if (c->to != NONE) {
        u = system_bind(&p->system, c->to, &c->path.values);
        VEC_EACH (part, &s->templates.data[c->to])
            vec_push(&terms, substitution_apply(&u, p->store, part->polynomial));
    }
    VEC_EACH (part, &s->templates.data[c->from])
        vec_push(&terms, part->polynomial);
    cube_add_products(c, p->store, &terms);
    map_clear(&u.image);
    vec_clear(&terms);
}

/* The template fails in a state of which the `formulas` hold, with new variables for that. */
static term fails_somewhere(const synthesis *s, uint32_t head, const term_vec *formulas)
{
    const prover *p = s->prover;
    term_vec vars = {0}, parts = {0};
    vec_append(&vars, p->system.vars.data[head].data, p->system.vars.data[head].size);
    term_list_variables(&vars, p->store, formulas->data, formulas->size);
    substitution u = {0};
    VEC_EACH (var, &vars)
        substitution_bind(&u, *var, term_new_var(p->store, term_at(p->store, *var)->sort, NULL));
    VEC_EACH (formula, formulas) {
        const term_node *node = term_at(p->store, *formula);
        if (kind_is_comparison(node->kind) && term_at(p->store, node->args[0])->degree < 2)
            vec_push(&parts, substitution_apply(&u, p->store, *formula));
    }
    term value = term_int(p->store, 0);
    ASSUME(s->templates.data);
    VEC_EACH (part, &s->templates.data[head])
        value = term_add(
            p->store, value,
            term_mul(p->store, part->weight, substitution_apply(&u, p->store, part->polynomial)));
    vec_push(&parts, term_not(term_ge_zero(p->store, value)));
    term result = term_and(p->store, parts.data, parts.size);
    map_clear(&u.image);
    vec_clear(&vars);
    vec_clear(&parts);
    return result;
}

/* Some template says something new: if `aimed`, about a state from which a target is reached. */
static term is_news(const synthesis *s, bool aimed)
{
    const prover *p = s->prover;
    term_vec ways = {0}, formulas = {0};
    VEC_EACH (each, &p->system.segments) {
        formulas.size = 0;
        prover_list_context(&formulas, p, each);
        if (aimed && each->to == NONE && each->from)
            vec_push(&ways, fails_somewhere(s, each->from, &formulas));
    }
    for (uint32_t head = 1; !aimed && head < p->heads.size; head++) {
        formulas.size = 0;
        vec_append(&formulas, p->facts[head].data, p->facts[head].size);
        prover_list_types(&formulas, p, head);
        if (!s->is_equation)
            vec_push(&ways, fails_somewhere(s, head, &formulas));
        for (uint32_t i = 1; s->is_equation && i < s->templates.data[head].size; i++)
            vec_push(&ways,
                     term_bound(p->store, s->templates.data[head].data[i].weight, false, RAT(1)));
    }
    term result = term_or(p->store, ways.data, ways.size);
    vec_clear(&ways);
    vec_clear(&formulas);
    return result;
}

/* The templates rule out one of the ways to a target. There are too many quadratic inequalities
 * to ask for just any new one. */
static term excludes_a_target(synthesis *s)
{
    prover *p = s->prover;
    uint32_t obligations = p->verdict->obligations.size;
    cube_vec cubes = {0};
    term_vec ways = {0};
    VEC_EACH (each, &p->system.segments)
        if (each->to == NONE && each->from)
            cubes_cover(&cubes, p, each);
    verdict_retract(p->verdict, obligations, p->verdict->claims.size);
    VEC_EACH (c, &cubes) {
        add_products(s, c);
        vec_push(&ways, follows(s, c, true));
    }
    term result = term_or(p->store, ways.data, ways.size);
    cubes_clear(&cubes);
    vec_clear(&ways);
    return result;
}

static void adopt_solution(const synthesis *s)
{
    prover *p = s->prover;
    term_vec *found = NEW(term_vec, p->heads.size);
    for (uint32_t head = 1; head < p->heads.size; head++) {
        term t = template_solution(p->oracle, &s->templates.data[head], RAT(1));
        vec_push(&found[head],
                 s->is_equation ? term_eq_zero(p->store, t) : term_ge_zero(p->store, t));
    }
    /* That checks them, and makes each constant as tight as it can be. */
    uint64_t turn = budget_grant(&p->env->budget, 16 * p->oracle->effort);
    learn_facts(p, 0, found);
    budget_restore(&p->env->budget, turn);
    term_lists_free(found, p->heads.size);
}

bool learn_by_templates(prover *p, template_shape shape, int64_t reach)
{
    uint32_t degree = shape == LINEAR_INEQUALITIES ? 1 : 2;
    uint64_t known = p->facts_added, effort = p->oracle->effort;
    uint32_t obligations = p->verdict->obligations.size;
    synthesis s = {.prover = p, .is_equation = shape == QUADRATIC_EQUATIONS};
    vec_fill(&s.templates, p->heads.size, 0);
    for (uint32_t head = 1; head < p->heads.size; head++)
        make_template(&s, head, degree, reach);
    cube_vec cubes = {0};
    bool ok = true;
    VEC_EACH (each, &p->system.segments)
        ok = ok && (each->to == NONE || cubes_cover(&cubes, p, each));
    verdict_retract(p->verdict, obligations, p->verdict->claims.size);
    for (uint32_t i = 0; ok && i < cubes.size; i++) {
        if (shape == QUADRATIC_INEQUALITIES)
            add_products(&s, &cubes.data[i]);
        require_step(&s, &cubes.data[i]);
    }
    for (uint32_t aimed = degree > 1 ? 1 : 2; ok && p->facts_added == known && aimed--;) {
        vec_push(&s.constraints,
                 shape == QUADRATIC_INEQUALITIES ? excludes_a_target(&s) : is_news(&s, aimed));
        p->oracle->effort = 8 * effort;
        answer result = oracle_check(p->oracle, &s.constraints, 0, BY_SPLITTING);
        p->oracle->effort = effort;
        s.constraints.size--;
        if (result == ANSWER_SAT)
            adopt_solution(&s);
    }
    VEC_EACH (t, &s.templates)
        vec_clear(t);
    vec_clear(&s.templates);
    vec_clear(&s.constraints);
    cubes_clear(&cubes);
    return p->facts_added != known;
}
