/* Termination by ranking functions. Each component of a lexicographic order removes some steps from
 * a strongly connected graph, as in Alias et al., "Multi-dimensional Rankings, Program Termination,
 * and Complexity Bounds of Flowchart Programs". A component may have phases, as in Leike and
 * Heizmann, "Ranking Templates for Linear Loops". Where none is found, the graph is refined. */
#include "program/graph.h"
#include "term/build.h"
#include "verify/cube.h"

enum { MAX_STEPS = 160, MAX_SPLITS = 2 };

/* A state at a head that satisfies the condition. */
typedef struct spot {
    uint32_t head;
    term condition;
} spot;

typedef struct move {
    uint32_t from, to; /* spots */
    cube cube;
} move;

typedef VEC(move) move_vec;

typedef struct ranker {
    prover *prover;
    VEC(spot) spots;
    move_vec moves;
    uint32_t rank, stride;
} ranker;

static void moves_clear(move_vec *moves)
{
    VEC_EACH (m, moves)
        cube_clear(&m->cube);
    vec_clear(moves);
}

/* Drops the moves that are on no cycle. Lists those of one strongly connected part. */
static void find_cycles(index_vec *part, ranker *r)
{
    graph g = {0};
    VEC_EACH (m, &r->moves)
        if (m->from != NONE)
            graph_link(&g, m->from, m->to);
    graph_close(&g);
    uint32_t kept = 0;
    part->size = 0;
    VEC_EACH (m, &r->moves) {
        if (m->from == NONE || !graph_has(&g, m->to, m->from)) {
            cube_clear(&m->cube);
            continue;
        }
        r->moves.data[kept] = *m;
        if (graph_has(&g, m->to, r->moves.data[0].from) &&
            graph_has(&g, r->moves.data[0].from, m->to))
            vec_push(part, kept);
        kept++;
    }
    r->moves.size = kept;
    graph_clear(&g);
}

/* One search for a component. */
typedef struct component {
    ranker *ranker;
    uint32_t phases;
    VEC(template) functions; /* by spot and phase */
    term_vec removed;        /* by position in the part */
} component;

static template *function_at(const component *c, uint32_t at, uint32_t phase)
{
    return &c->functions.data[at * c->phases + phase];
}

/* The variables, and for a polynomial function, the products that the guards compare. */
static void list_features(term_vec *out, const ranker *r, const index_vec *part, uint32_t head,
                          bool is_polynomial)
{
    const prover *p = r->prover;
    vec_push(out, term_int(p->store, 1));
    vec_append(out, p->system.vars.data[head].data, p->system.vars.data[head].size);
    VEC_EACH (i, part) {
        VEC_EACH (atom, &r->moves.data[*i].cube.path.guard) {
            const term_node *node = term_at(p->store, *atom);
            term_sum sum = term_as_sum(p->store, node->args);
            for (uint32_t k = 0; is_polynomial && node->kind == KIND_GE && k < sum.size; k++)
                if (term_is(p->store, sum.monomials[k], KIND_PRODUCT) &&
                    system_can_say(&p->system, head, sum.monomials[k]))
                    index_vec_include(out, sum.monomials[k]);
        }
    }
}

static void make_functions(component *c, const index_vec *part, bool is_polynomial)
{
    const ranker *r = c->ranker;
    vec_fill(&c->functions, r->spots.size * c->phases, 0);
    VEC_EACH (i, part) {
        uint32_t at = r->moves.data[*i].from;
        term_vec monomials = {0};
        if (!function_at(c, at, 0)->size)
            list_features(&monomials, r, part, r->spots.data[at].head, is_polynomial);
        for (uint32_t phase = 0; phase < c->phases; phase++)
            VEC_EACH (feature, &monomials)
                vec_push(
                    function_at(c, at, phase),
                    (struct weighted){term_new_var(r->prover->store, SORT_REAL, NULL), *feature});
        vec_clear(&monomials);
    }
}

/* What a move may show: each phase falls by 1 more than the phase before it is worth, no phase
 * rises, and the last is not negative. */
typedef enum duty { FALLS, DOES_NOT_RISE, IS_BOUNDED } duty;

static template goal_of(const component *c, const move *m, substitution *after, duty what,
                        uint32_t phase)
{
    term_store *store = c->ranker->prover->store;
    term one = term_int(store, 1), minus_one = term_int(store, -1);
    template goal = {0};
    template_add(&goal, store, one, function_at(c, m->from, phase), NULL);
    if (what != IS_BOUNDED)
        template_add(&goal, store, minus_one, function_at(c, m->to, phase), after);
    if (what == FALLS)
        vec_push(&goal, (struct weighted){one, minus_one});
    if (what == FALLS && phase)
        template_add(&goal, store, one, function_at(c, m->from, phase - 1), NULL);
    return goal;
}

static term condition_for(const component *c, move *m, duty what)
{
    const prover *p = c->ranker->prover;
    substitution after =
        system_bind(&p->system, c->ranker->spots.data[m->to].head, &m->cube.path.values);
    term all = TERM_TRUE;
    for (uint32_t phase = what == IS_BOUNDED ? c->phases - 1 : 0; phase < c->phases; phase++) {
        template goal = goal_of(c, m, &after, what, phase);
        term_vec polynomials = {0};
        VEC_EACH (part, &goal)
            vec_push(&polynomials, part->polynomial);
        cube richer = {.path = path_copy(&m->cube.path)};
        cube_add_products(&richer, p->store, &polynomials);
        all = term_and2(p->store, all, farkas_condition(p->store, &richer, &goal, false, false));
        cube_clear(&richer);
        vec_clear(&polynomials);
        vec_clear(&goal);
    }
    map_clear(&after.image);
    return all;
}

static term holds_with_solution(const component *c, const move *m, duty what, const rat *scale)
{
    const prover *p = c->ranker->prover;
    substitution after =
        system_bind(&p->system, c->ranker->spots.data[m->to].head, &m->cube.path.values);
    term all = TERM_TRUE;
    for (uint32_t phase = what == IS_BOUNDED ? c->phases - 1 : 0; phase < c->phases; phase++) {
        template goal = goal_of(c, m, &after, what, phase);
        all = term_and2(p->store, all,
                        term_ge_zero(p->store, template_solution(p->oracle, &goal, scale)));
        vec_clear(&goal);
    }
    map_clear(&after.image);
    return all;
}

/* Reports the solution, with integer coefficients, and marks the moves that it removes. */
static void adopt(const component *c, const index_vec *part)
{
    ranker *r = c->ranker;
    prover *p = r->prover;
    rat scale = RAT_INT(1), denominator = {0};
    VEC_EACH (f, &c->functions) {
        VEC_EACH (entry, f) {
            rat_denominator(&denominator, oracle_value(p->oracle, entry->weight));
            rat_lcm(&scale, &denominator);
        }
    }
    r->rank++;
    for (uint32_t at = 0; at < r->spots.size; at++) {
        claim made = {CLAIM_RANKING, r->spots.data[at].head,
                      {0},           r->spots.data[at].condition,
                      r->rank,       r->stride};
        for (uint32_t phase = 0; phase < c->phases && function_at(c, at, 0)->size; phase++)
            vec_push(&made.terms, template_solution(p->oracle, function_at(c, at, phase), &scale));
        if (made.terms.size)
            vec_push(&p->verdict->claims, made);
    }
    for (uint32_t i = 0; i < part->size; i++) {
        move *m = &r->moves.data[part->data[i]];
        bool is_removed = oracle_holds(p->oracle, c->removed.data[i]);
        term falls = holds_with_solution(c, m, FALLS, &scale);
        vec_push(&m->cube.path.guard,
                 term_not(is_removed ? term_and2(p->store, falls,
                                                 holds_with_solution(c, m, IS_BOUNDED, &scale))
                                     : term_or2(p->store, falls,
                                                holds_with_solution(c, m, DOES_NOT_RISE, &scale))));
        verdict_oblige(p->verdict,
                       is_removed ? "a ranking function falls and is bounded"
                                  : "a ranking function does not rise",
                       p->program->heads.data[m->cube.from], p->program->heads.data[m->cube.to],
                       &m->cube.path.guard);
        m->cube.path.guard.size--;
        m->from = is_removed ? NONE : m->from;
    }
    rat_clear(&scale);
    rat_clear(&denominator);
}

static bool find_component(ranker *r, const index_vec *part, uint32_t phases, bool is_polynomial)
{
    prover *p = r->prover;
    component c = {.ranker = r, .phases = phases};
    make_functions(&c, part, is_polynomial);
    term_vec constraints = {0};
    VEC_EACH (i, part) {
        move *m = &r->moves.data[*i];
        term removed = term_new_var(p->store, SORT_BOOL, NULL), falls = condition_for(&c, m, FALLS),
             stays = condition_for(&c, m, DOES_NOT_RISE);
        vec_push(&c.removed, removed);
        vec_push(&constraints, phases > 1 ? term_or2(p->store, falls, stays) : stays);
        vec_push(&constraints,
                 term_or2(p->store, term_not(removed),
                          term_and2(p->store, falls, condition_for(&c, m, IS_BOUNDED))));
    }
    uint64_t effort = p->oracle->effort;
    p->oracle->effort *= 16;
    bool found = false;
    /* One that removes all moves makes the shortest proof. */
    for (uint32_t all = part->size > 1 ? 2 : 1; !found && all--;) {
        vec_push(&constraints,
                 (all ? term_and : term_or)(p->store, c.removed.data, c.removed.size));
        found = oracle_check(p->oracle, &constraints, 0, LINEARISED) == ANSWER_SAT;
        constraints.size--;
    }
    p->oracle->effort = effort;
    if (found)
        adopt(&c, part);
    VEC_EACH (f, &c.functions)
        vec_clear(f);
    vec_clear(&c.functions);
    vec_clear(&c.removed);
    vec_clear(&constraints);
    return found;
}

static bool has_products(const ranker *r, const index_vec *part)
{
    const term_store *store = r->prover->store;
    VEC_EACH (i, part)
        VEC_EACH (atom, &r->moves.data[*i].cube.path.guard)
            if (term_is(store, *atom, KIND_GE) &&
                term_at(store, term_at(store, *atom)->args[0])->degree > 1)
                return true;
    return false;
}

/* Removes moves for as long as it can. Returns whether none is left. */
static bool rank_moves(ranker *r, uint32_t max_phases)
{
    index_vec part = {0};
    bool found = true;
    for (find_cycles(&part, r); found && part.size; find_cycles(&part, r)) {
        found = false;
        for (uint32_t phases = 1; !found && phases <= max_phases && !prover_is_out(r->prover);
             phases++)
            found =
                find_component(r, &part, phases, false) ||
                (phases < 3 && has_products(r, &part) && find_component(r, &part, phases, true));
    }
    vec_clear(&part);
    return !r->moves.size;
}

static bool is_feasible(const ranker *r, const cube *c)
{
    const prover *p = r->prover;
    bool feasible = oracle_decide(p->oracle, &c->path.guard, 0) != ANSWER_UNSAT;
    if (!feasible)
        verdict_oblige(p->verdict, "these steps cannot follow each other",
                       p->program->heads.data[c->from], p->program->heads.data[c->to],
                       &c->path.guard);
    return feasible;
}

/* The first cube where the second can follow, and with `both`, the two as one. */
static bool join(cube *out, const ranker *r, const cube *a, const cube *b, bool both)
{
    const prover *p = r->prover;
    substitution u = system_bind(&p->system, b->from, &a->path.values);
    term_vec vars = {0};
    term_list_variables(&vars, p->store, b->path.guard.data, b->path.guard.size);
    term_list_variables(&vars, p->store, b->path.values.data, b->path.values.size);
    VEC_EACH (var, &vars)
        if (map_get(&u.image, *var) == NONE)
            substitution_bind(&u, *var,
                              term_new_var(p->store, term_at(p->store, *var)->sort, NULL));
    *out = (cube){a->from, both ? b->to : a->to, path_copy(&a->path), {0}};
    bool possible = true;
    VEC_EACH (atom, &b->path.guard)
        possible =
            possible && path_assume(&out->path, p->store, substitution_apply(&u, p->store, *atom));
    if (both) {
        out->path.values.size = 0;
        VEC_EACH (value, &b->path.values)
            vec_push(&out->path.values, substitution_apply(&u, p->store, *value));
    }
    possible = possible && is_feasible(r, out);
    if (!possible)
        cube_clear(out);
    map_clear(&u.image);
    vec_clear(&vars);
    return possible;
}

/* The parts of a guard that speak of the state and are not facts. */
static term case_of(const ranker *r, const move *m)
{
    const prover *p = r->prover;
    term_vec parts = {0}, types = {0};
    prover_list_types(&types, p, m->cube.from);
    VEC_EACH (atom, &m->cube.path.guard)
        if (!index_vec_has(&p->facts[m->cube.from], *atom) && !index_vec_has(&types, *atom) &&
            system_can_say(&p->system, m->cube.from, *atom))
            vec_push(&parts, *atom);
    term result = term_and(p->store, parts.data, parts.size);
    vec_clear(&parts);
    vec_clear(&types);
    return result;
}

/* Pairs each move with each that can follow it. With `both`, a pair is one move. Otherwise each old
 * move becomes a spot, so that it can have a function of its own. */
static bool pair_moves(ranker *r, bool both)
{
    uint32_t first = r->spots.size;
    move_vec pairs = {0};
    for (uint32_t i = 0; i < r->moves.size && pairs.size <= MAX_STEPS; i++) {
        const move *a = &r->moves.data[i];
        if (!both)
            vec_push(&r->spots, (spot){a->cube.from, case_of(r, a)});
        for (uint32_t j = 0; j < r->moves.size; j++) {
            const move *b = &r->moves.data[j];
            move m = {both ? a->from : first + i, both ? b->to : first + j, {0}};
            if (a->to == b->from && join(&m.cube, r, &a->cube, &b->cube, both))
                vec_push(&pairs, m);
        }
    }
    bool ok = pairs.size <= MAX_STEPS && !prover_is_out(r->prover);
    if (ok)
        SWAP(r->moves, pairs);
    r->stride *= both && ok ? 2 : 1;
    moves_clear(&pairs);
    return ok;
}

/* Splits each move by whether a variable rises, stays or falls, where that is open. */
static void split_moves(ranker *r)
{
    const prover *p = r->prover;
    term_vec changes = {0};
    VEC_EACH (m, &r->moves) {
        for (uint32_t i = 0; m->cube.from == m->cube.to && i < m->cube.path.values.size; i++) {
            term change = term_sub(p->store, m->cube.path.values.data[i],
                                   p->system.vars.data[m->cube.to].data[i]);
            if (!term_constant(p->store, change) && changes.size < MAX_SPLITS &&
                system_can_say(&p->system, m->cube.to, change))
                index_vec_include(&changes, change);
        }
    }
    VEC_EACH (change, &changes) {
        move_vec parts = {0};
        term cases[] = {term_bound(p->store, *change, true, RAT(-1)),
                        term_eq_zero(p->store, *change),
                        term_bound(p->store, *change, false, RAT(1))};
        for (uint32_t k = 0; k < r->moves.size * LENGTH(cases); k++) {
            move m = r->moves.data[k / LENGTH(cases)];
            m.cube = (cube){m.cube.from, m.cube.to, path_copy(&m.cube.path), {0}};
            if (path_assume(&m.cube.path, p->store, cases[k % LENGTH(cases)]) &&
                is_feasible(r, &m.cube))
                vec_push(&parts, m);
            else
                cube_clear(&m.cube);
        }
        SWAP(r->moves, parts);
        moves_clear(&parts);
    }
    vec_clear(&changes);
}

static bool list_moves(ranker *r)
{
    prover *p = r->prover;
    graph g = {0};
    for (uint32_t head = 0; head < p->heads.size; head++)
        vec_push(&r->spots, (spot){head, TERM_TRUE});
    VEC_EACH (s, &p->system.segments)
        if (s->to != NONE)
            graph_link(&g, s->from, s->to);
    graph_close(&g);
    cube_vec cubes = {0};
    bool ok = true;
    VEC_EACH (s, &p->system.segments)
        ok = ok && (s->to == NONE || !graph_has(&g, s->to, s->from) || cubes_cover(&cubes, p, s));
    VEC_EACH (c, &cubes)
        vec_push(&r->moves, (move){c->from, c->to, *c});
    vec_clear(&cubes);
    graph_clear(&g);
    return ok;
}

bool try_ranking(prover *p, uint32_t depth)
{
    verdict *v = p->verdict;
    uint32_t obligations = v->obligations.size, claims = v->claims.size;
    ranker r = {.prover = p, .stride = 1};
    bool ok = list_moves(&r), done = ok && rank_moves(&r, depth ? 4 : 2);
    ok = ok && depth;
    if (ok && !done && depth == 2)
        ok = pair_moves(&r, true) && !(done = rank_moves(&r, 3));
    if (ok && !done && depth == 3)
        split_moves(&r);
    done = done || (ok && pair_moves(&r, false) && rank_moves(&r, 3));
    v->nodes.size = 0;
    VEC_EACH (m, &r.moves)
        index_vec_include(&v->nodes, p->program->heads.data[m->cube.from]);
    if (done) {
        v->answer = ANSWER_SAT;
        v->method = "ranking functions";
    } else {
        verdict_retract(v, obligations, claims);
    }
    moves_clear(&r.moves);
    vec_clear(&r.spots);
    return done;
}
