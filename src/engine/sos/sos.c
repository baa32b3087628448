#include "engine/sos/sos.h"

#include "engine/sos/selection.h"
#include "nra/justify.h"
#include "nra/templates.h"
#include "proof/lemma.h"
#include "term/build.h"

enum {
    TINY_FORMULA = 200,
    PATIENCE = 8,
    MAX_IDLE_TURNS = 6,
    FEW_ATOMS = 10,  /* so many need no filter */
    MANY_ATOMS = 60, /* so many get the first stages only */
    FIRST_STAGES = 2,
    CORE_TICKS = 1000000,
};

/* The sets that each stage is tried on. */
enum { SET_CORE, SET_ALL, SET_SIGNED, SET_COUNT };

/* A conjunction, and how far the search for its witness has come. */
typedef struct goal {
    term_vec sets[SET_COUNT];
    uint32_t tried; /* stages times SET_COUNT */
    bool is_filtered, is_hopeless;
    bool is_refuted; /* the core is, but with no witness */
} goal;

typedef struct sos {
    linearisation *lin;
    clause_group group;
    VEC(goal) goals;
    map goal_of; /* by the hash of all its comparisons */
    uint32_t idle_turns;
    bool keeps_strict;
} sos;

static uint32_t share(const features *f)
{
    if (!f->products || f->nodes > SMALL_FORMULA)
        return 0;
    return !f->reals && f->nodes <= TINY_FORMULA ? 4 : 1;
}

static void *create(problem *p)
{
    sos *s = NEW(sos, 1);
    s->lin = linearisation_of(p);
    s->group = linearisation_new_group(s->lin);
    return s;
}

/* On success, sets `support` to the comparisons that the witness uses, and `words` to that. */
static bool find_witness(term_vec *support, index_vec *words, sos *s, const term_vec *atoms,
                         const witness_stage *r)
{
    signs facts;
    signs_init(&facts, s->lin->env, s->lin->store);
    facts.keeps_strict = s->keeps_strict;
    VEC_EACH (atom, atoms)
        signs_add(&facts, *atom);
    witness found = {0};
    bool is_found = witness_search_in(&found, s->lin->problem, &facts.system, r);
    if (is_found) {
        support->size = words->size = 0;
        signs_list_support(support, &facts, &found);
        if (linearisation_is_logged(s->lin))
            lemma_list_words(words, &facts, &found);
    }
    witness_clear(&found);
    signs_clear(&facts);
    return is_found;
}

/* Tries to do without each comparison that is not a fact, for up to so many ticks. */
static void minimise(term_vec *support, index_vec *words, sos *s, const witness_stage *r,
                     uint64_t ticks)
{
    budget *b = &s->lin->env->budget;
    uint64_t turn = budget_grant(b, ticks);
    term_vec suspects = {0}, others = {0};
    vec_append(&suspects, support->data, support->size);
    for (uint32_t i = 0; i < suspects.size && !budget_out(b); i++) {
        others.size = 0;
        VEC_EACH (atom, support)
            if (*atom != suspects.data[i])
                vec_push(&others, *atom);
        if (others.size < support->size &&
            !index_vec_has(&s->lin->problem->facts, suspects.data[i]))
            find_witness(support, words, s, &others, r);
    }
    budget_restore(b, turn);
    vec_clear(&suspects);
    vec_clear(&others);
}

static bool forbid(sos *s, rule why, const term_vec *atoms, const index_vec *words)
{
    term_vec clause = {0};
    VEC_EACH (atom, atoms)
        vec_push(&clause, term_not(*atom));
    bool is_new = linearisation_witnessed_lemma(s->lin, why, clause.data, clause.size, words);
    vec_clear(&clause);
    return is_new;
}

static bool try_set(sos *s, const term_vec *atoms, const witness_stage *r)
{
    budget *b = &s->lin->env->budget;
    uint64_t started = b->ticks;
    term_vec support = {0};
    index_vec words = {0};
    /* Rounding adds a constant, which makes a semidefinite program larger and more degenerate. */
    s->keeps_strict = false;
    VEC_EACH (atom, atoms)
        s->keeps_strict |=
            r->method == WITNESS_SQUARES && term_make_positive(s->lin->store, *atom) != *atom;
    bool is_found = find_witness(&support, &words, s, atoms, r);
    if (!is_found && s->keeps_strict) {
        s->keeps_strict = false;
        is_found = find_witness(&support, &words, s, atoms, r);
    }
    if (is_found) {
        /* A linear program's solution is a vertex, which is small already. */
        if (r->method >= WITNESS_TEMPLATES)
            minimise(&support, &words, s, r, 4 * (b->ticks - started));
        is_found = forbid(s, RULE_WITNESS, &support, &words);
        s->lin->env->stats.witnesses += is_found;
    }
    vec_clear(&support);
    vec_clear(&words);
    return is_found;
}

/* Cells tell exactly which comparisons are in conflict. Where they have their own engine, or `sos`
 * is to work alone, a failed search of `split` is the guide. Returns false if the turn ends. */
static bool filter(sos *s, goal *g)
{
    problem *p = s->lin->problem;
    budget *b = &p->env->budget;
    bool by_cells = p->env->options.engine != ENGINE_SOS && !p->features.reals;
    if (!by_cells && g->sets[SET_ALL].size <= FEW_ATOMS)
        return true;
    answer result = select_core(&g->sets[SET_CORE], p, &g->sets[SET_ALL],
                                by_cells ? ENGINE_MCSAT : ENGINE_SPLIT,
                                (uint64_t)CORE_TICKS * (by_cells ? 20 : 1));
    g->is_hopeless = result == ANSWER_SAT;
    g->is_refuted = by_cells && result == ANSWER_UNSAT;
    if (g->sets[SET_CORE].size && by_cells) {
        g->sets[SET_SIGNED].size = 0;
        vec_append(&g->sets[SET_SIGNED], g->sets[SET_CORE].data, g->sets[SET_CORE].size);
        select_signs(&g->sets[SET_SIGNED], s->lin, &g->sets[SET_CORE]);
    }
    return result != ANSWER_UNKNOWN || !budget_out(b);
}

static bool is_worth_trying(const goal *g, uint32_t set, uint32_t number)
{
    uint32_t size = g->sets[set].size;
    if (set == SET_SIGNED)
        return number >= FIRST_STAGES && size <= MANY_ATOMS / 2 && size != g->sets[SET_ALL].size &&
               size != g->sets[SET_CORE].size;
    return size && (size <= MANY_ATOMS || number < FIRST_STAGES) &&
           (set == SET_CORE || size != g->sets[SET_CORE].size);
}

/* For a certificate, the cells are built again over the core alone. */
static bool is_justified(sos *s, const term_vec *core)
{
    if (!linearisation_is_logged(s->lin))
        return true;
    term_vec clause = {0};
    VEC_EACH (atom, core)
        vec_push(&clause, term_not(*atom));
    bool holds = justify_clause(s->lin->problem, &clause, false);
    vec_clear(&clause);
    return holds;
}

/* Returns whether it has added a clause. */
static bool try_stages(sos *s, goal *g)
{
    problem *p = s->lin->problem;
    for (const witness_stage *r = NULL;
         !g->is_hopeless && (r = witness_schedule(g->tried / SET_COUNT));) {
        uint32_t number = g->tried / SET_COUNT, set = g->tried % SET_COUNT;
        if (!g->is_filtered && !(g->is_filtered = filter(s, g)))
            return false;
        if (g->is_refuted)
            break;
        if (!g->is_hopeless && is_worth_trying(g, set, number) && try_set(s, &g->sets[set], r))
            return true;
        if (budget_out(&p->env->budget))
            return false;
        g->tried++;
    }
    return g->is_refuted && is_justified(s, &g->sets[SET_CORE]) &&
           forbid(s, RULE_REAL_ALGEBRA, &g->sets[SET_CORE], NULL);
}

static goal *present_goal(sos *s)
{
    goal g = {.tried = SET_COUNT}; /* the linearisation has tried the first stage */
    term_vec *all = &g.sets[SET_ALL];
    select_linked(all, s->lin);
    vec_append(&g.sets[SET_SIGNED], all->data, all->size);
    if (all->size <= MANY_ATOMS)
        select_signs(&g.sets[SET_SIGNED], s->lin, all);
    uint64_t hash =
        hash_bytes((const char *)g.sets[SET_SIGNED].data, g.sets[SET_SIGNED].size * sizeof(term));
    if (map_get(&s->goal_of, hash) == NONE) {
        map_put(&s->goal_of, hash, s->goals.size);
        vec_push(&s->goals, g);
    } else {
        vec_clear(all);
        vec_clear(&g.sets[SET_SIGNED]);
    }
    return &s->goals.data[map_get(&s->goal_of, hash)];
}

static outcome run(void *self)
{
    sos *s = self;
    linearisation *lin = s->lin;
    linearisation_focus(lin, s->group);
    for (;;) {
        linearisation_assume(lin, NULL, 0, 0);
        search_result result = linearisation_search(lin, PATIENCE);
        if (result != SEARCH_WRONG)
            return linearisation_outcome(result);
        if (try_stages(s, present_goal(s)))
            s->idle_turns = 0;
        else /* The other engines' lemmas may yet lead to another conjunction. */
            return budget_out(&lin->env->budget) || ++s->idle_turns < MAX_IDLE_TURNS
                       ? OUTCOME_PAUSED
                       : OUTCOME_GAVE_UP;
    }
}

static void destroy(void *self)
{
    sos *s = self;
    VEC_EACH (g, &s->goals)
        for (uint32_t set = 0; set < SET_COUNT; set++)
            vec_clear(&g->sets[set]);
    vec_clear(&s->goals);
    map_clear(&s->goal_of);
    memory_free(s);
}

const engine sos_engine = {.share = share,
                           .create = create,
                           .run = run,
                           .destroy = destroy,
                           .takes_foreign_terms = true,
                           .logs_steps = true};
