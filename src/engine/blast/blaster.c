#include "engine/blast/blaster.h"

#include "term/build.h"

static term_store *store_of(const blaster *b)
{
    return b->problem->store;
}

static bool gave_up(blaster *b)
{
    budget_spend(&b->problem->env->budget, 30 + term_store_take_work(store_of(b)));
    b->is_broken = b->is_broken || circuit_is_full(&b->circuit);
    return b->is_broken;
}

static interval *range_of(blaster *b, term t)
{
    return ranges_at(&b->ranges, store_of(b), t);
}

static void set_word(blaster *b, term t, word w)
{
    vec_fill(&b->words, term_id(t) + 1, 0);
    b->words.data[term_id(t)] = w;
    byte_vec_mark(&b->has_word, term_id(t), 1);
}

static wire wire_of(const blaster *b, term formula)
{
    wire w = b->words.data[term_id(formula)].bits.data[0];
    return term_is_negated(formula) ? -w : w;
}

static tally tally_of(const blaster *b, term t)
{
    term_sum sum = term_as_sum(store_of(b), &t);
    tally result = {.constant = rat_copy(&sum.coefs[sum.size])};
    for (uint32_t i = 0; i < sum.size; i++)
        tally_add(&result, &sum.coefs[i], &b->words.data[term_id(sum.monomials[i])]);
    return result;
}

/* A sum is added up only when something other than a comparison needs it. */
static word word_of(blaster *b, term t)
{
    if (!byte_vec_get(&b->has_word, term_id(t))) {
        tally sum = tally_of(b, t);
        set_word(b, t, tally_word(&b->circuit, &sum, range_of(b, t)));
    }
    return b->words.data[term_id(t)];
}

/* Cuts an interval down to the values of `width` bits, or as many next to its end nearest 0. */
static void fit(blaster *b, interval *range, uint32_t width)
{
    rat span = {0}, end = {0};
    rat_pow(&span, RAT(2), width);
    rat_sub(&span, &span, RAT(1));
    for (side s = LOWER; s <= UPPER; s++) {
        side other = side_flip(s);
        int outwards = s == UPPER ? 1 : -1;
        rat_mul(&end, &span, RAT(outwards));
        if (interval_sign(range, other) == outwards)
            rat_add(&end, &end, &range->end[other]);
        if (interval_tighten(range, s, &end))
            b->is_exact = false;
    }
    rat_clear(&span);
    rat_clear(&end);
}

static void blast_input(blaster *b, term t, uint32_t width)
{
    fit(b, range_of(b, t), width);
    if (interval_is_empty(range_of(b, t))) {
        circuit_assert(&b->circuit, WIRE_FALSE);
        interval_set_point(range_of(b, t), RAT(0));
    }
    set_word(b, t, word_input(&b->circuit, range_of(b, t)));
}

static uint32_t derived_width(const blaster *b)
{
    return 2 * b->width + 2;
}

static void blast_division(blaster *b, term t, const term_node *node)
{
    term_store *store = store_of(b);
    /* Neither result is larger than the larger argument. */
    interval *range = range_of(b, t);
    uint32_t width =
        (uint32_t)MAX(word_of(b, node->args[0]).bits.size, word_of(b, node->args[1]).bits.size) + 1;
    bool was_exact = b->is_exact;
    fit(b, range, width);
    b->is_exact = was_exact;
    blast_input(b, t, width + 1);
    vec_push(&b->side_conditions, term_definition(store, t));
    if (interval_contains(range_of(b, node->args[1]), RAT(0))) {
        /* A model's functions give 0 unless it says otherwise. */
        vec_push(&b->side_conditions, term_or2(store, term_not(term_eq_zero(store, node->args[1])),
                                               term_eq_zero(store, t)));
        b->is_exact = false;
    }
}

static word blast_product(blaster *b, const term_node *node)
{
    word product = {0};
    interval range = {0};
    bool first = true;
    for (uint32_t i = 0; i < node->arity; i++) {
        word factor = word_of(b, node->args[i]);
        for (uint32_t k = 0; k < term_exponent(node, i) && !gave_up(b); k++) {
            word next = {.is_signed = factor.is_signed};
            if (first) {
                interval_set(&range, range_of(b, node->args[i]));
                vec_append(&next.bits, factor.bits.data, factor.bits.size);
            } else {
                bool square = !i && k == 1;
                if (square)
                    interval_pow(&range, &range, 2);
                else
                    interval_mul(&range, &range, range_of(b, node->args[i]));
                b->is_broken = !interval_is_bounded(&range);
                next = word_mul(&b->circuit, square ? &factor : &product, &factor, &range);
            }
            vec_clear(&product.bits);
            product = next;
            first = false;
        }
    }
    interval_clear(&range);
    return product;
}

static void blast_number(blaster *b, term t, const term_node *node)
{
    if (node->kind == KIND_VAR) {
        blast_input(b, t, b->width);
        return;
    }
    interval range = {0};
    ranges_compute(&range, &b->ranges, store_of(b), t);
    interval_clear(range_of(b, t));
    *range_of(b, t) = range;
    if (kind_is_division(node->kind)) {
        blast_division(b, t, node);
    } else if (!interval_is_bounded(&range)) {
        b->is_broken = true;
    } else if (node->kind == KIND_PRODUCT) {
        set_word(b, t, blast_product(b, node));
    } else if (node->kind == KIND_ITE) {
        word then = word_of(b, node->args[1]), otherwise = word_of(b, node->args[2]);
        set_word(b, t, word_ite(&b->circuit, wire_of(b, node->args[0]), &then, &otherwise, &range));
    }
}

static wire blast_formula(blaster *b, const term_node *node)
{
    circuit *c = &b->circuit;
    if (kind_is_comparison(node->kind)) {
        tally sum = tally_of(b, node->args[0]);
        return node->kind == KIND_GE ? tally_ge_zero(c, &sum) : tally_is_zero(c, &sum);
    }
    if (node->kind == KIND_VAR)
        return circuit_input(c);
    if (node->kind == KIND_TRUE)
        return WIRE_TRUE;
    if (node->kind == KIND_IFF)
        return -circuit_xor(c, wire_of(b, node->args[0]), wire_of(b, node->args[1]));
    if (node->kind == KIND_ITE)
        return circuit_ite(c, wire_of(b, node->args[0]), wire_of(b, node->args[1]),
                           wire_of(b, node->args[2]));
    wire_vec args = {0};
    for (uint32_t i = 0; i < node->arity; i++)
        vec_push(&args, wire_of(b, node->args[i]));
    wire any = circuit_any(c, args.data, args.size);
    vec_clear(&args);
    return any;
}

/* Returns false if the circuit is broken. */
static bool blast(blaster *b, term root)
{
    TERM_WALK (t, &b->walk, store_of(b), root) {
        const term_node *node = term_at(store_of(b), t);
        if (gave_up(b))
            break;
        if (node->kind == KIND_VAR)
            vec_push(&b->variables, t);
        if (node->sort == SORT_BOOL) {
            word w = {0};
            vec_push(&w.bits, blast_formula(b, node));
            set_word(b, t, w);
        } else {
            blast_number(b, t, node);
        }
    }
    return !gave_up(b);
}

/* An equation that gives a new variable its value sets that variable's interval too. Without
 * this, the result of a product would be as narrow as its factors. */
static void blast_if_definition(blaster *b, term fact)
{
    term_store *store = store_of(b);
    if (term_is_negated(fact) || !term_is(store, fact, KIND_ZERO))
        return;
    term p = term_at(store, fact)->args[0];
    term_sum sum = term_as_sum(store, &p);
    for (uint32_t i = sum.size; i--;) {
        term var = sum.monomials[i];
        if (!term_is(store, var, KIND_VAR) || !rat_is_unit(&sum.coefs[i]) ||
            byte_vec_get(&b->has_word, term_id(var)))
            continue;
        term value = term_add_scaled(store, var, RAT(-rat_sign(&sum.coefs[i])), p);
        if (!blast(b, value) || byte_vec_get(&b->has_word, term_id(var)))
            return;
        for (side s = LOWER; s <= UPPER; s++)
            interval_tighten(range_of(b, var), s, &range_of(b, value)->end[s]);
        term_walk_skip(&b->walk, var);
        vec_push(&b->variables, var);
        blast_input(b, var, derived_width(b));
        return;
    }
}

static void assert_formula(blaster *b, term formula)
{
    const term_node *node = term_at(store_of(b), formula);
    bool is_clause = node->kind == KIND_OR && !term_is_negated(formula);
    const term *parts = is_clause ? node->args : &formula;
    wire_vec clause = {0};
    for (uint32_t i = 0; i < (is_clause ? node->arity : 1) && blast(b, parts[i]); i++)
        vec_push(&clause, wire_of(b, parts[i]));
    circuit_clause(&b->circuit, clause.data, clause.size);
    vec_clear(&clause);
}

void blaster_build(blaster *b, problem *p, uint32_t width)
{
    *b = (blaster){.problem = p, .width = width, .is_exact = true};
    circuit_init(&b->circuit, p->env);
    ranges_assume(&b->ranges, p->store, p->facts.data, p->facts.size);
    ranges_assume(&b->ranges, p->store, p->assumptions.data, p->assumptions.size);
    for (uint32_t i = 0; i < p->facts.size && !gave_up(b); i++)
        blast_if_definition(b, p->facts.data[i]);
    for (uint32_t i = 0; i < p->facts.size && !gave_up(b); i++)
        assert_formula(b, p->facts.data[i]);
    for (uint32_t i = 0; i < p->assumptions.size && blast(b, p->assumptions.data[i]); i++)
        vec_push(&b->assumptions, wire_of(b, p->assumptions.data[i]));
    for (uint32_t i = 0; i < b->side_conditions.size && !gave_up(b); i++)
        assert_formula(b, b->side_conditions.data[i]);
    gave_up(b);
    p->env->stats.blast_rounds++;
}

void blaster_clear(blaster *b)
{
    circuit_clear(&b->circuit);
    ranges_clear(&b->ranges);
    term_walk_clear(&b->walk);
    VEC_EACH (w, &b->words)
        vec_clear(&w->bits);
    vec_clear(&b->words);
    vec_clear(&b->has_word);
    vec_clear(&b->variables);
    vec_clear(&b->side_conditions);
    vec_clear(&b->assumptions);
}

void blaster_take_model(blaster *b)
{
    model_clear(&b->problem->model);
    rat value = {0};
    VEC_EACH (var, &b->variables) {
        word_value(&value, &b->circuit, &b->words.data[term_id(*var)]);
        model_set(&b->problem->model, term_at(store_of(b), *var)->symbol, REAL(&value));
    }
    rat_clear(&value);
}
