#include "expr/evaluate.h"

#include "expr/member.h"
#include "expr/word.h"

static const expr_value unknown = {.state = VALUE_UNKNOWN};

static void pop_values(expr_evaluator *e, uint32_t base)
{
    while (e->stack.size > base)
        value_clear(&vec_pop(&e->stack));
}

void expr_evaluator_clear(expr_evaluator *e)
{
    VEC_EACH (value, &e->memo)
        value_clear(value);
    value_clear(&e->result);
    number_field_clear(&e->field);
    vec_clear(&e->stack);
    vec_clear(&e->memo);
    map_clear(&e->memo_index);
    vec_clear(&e->frames);
    vec_clear(&e->point);
}

/* A model that gives a symbol a value outside its sort is no model. */
static bool is_of_sort(const expr_store *s, const real *value, expr sort)
{
    uint32_t width = word_sort_width(s, sort);
    if (width && (rat_sign(&value->rational) < 0 || rat_bits(&value->rational) > width))
        return false;
    if (sort == REAL_SORT)
        return true;
    return !value->root && rat_is_int(&value->rational) &&
           (sort != BOOL_SORT || rat_is_zero(&value->rational) || rat_is_one(&value->rational));
}

static bool set_point(expr_evaluator *e, expr_value *args, uint32_t count)
{
    e->point.size = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (args[i].state != VALUE_KNOWN || !value_settle(&args[i], &e->field))
            return false;
        vec_push(&e->point, args[i].number);
    }
    return true;
}

bool expr_evaluate_call(expr_value *out, expr_evaluator *e, expr symbol, expr_value *args,
                        uint32_t count)
{
    if (!set_point(e, args, count) || !e->model)
        return false;
    real_set(&out->number, expr_model_get(e->model, symbol, e->point.data, count));
    const expr_node *signature = expr_signature(e->store, symbol);
    return is_of_sort(e->store, &out->number,
                      signature ? expr_last(signature) : expr_sort(e->store, symbol));
}

static bool evaluate_symbol(expr_value *out, expr_evaluator *e, expr symbol, expr_value *args,
                            uint32_t count)
{
    return expr_is(e->store, symbol, EXPR_CONSTANT)
               ? expr_evaluate_call(out, e, symbol, args, count)
               : evaluate_datatype_symbol(out, e, symbol, args, count);
}

/* A node with one reference is reached only through that, so it is not met again. */
static bool is_remembered(const expr_evaluator *e, const expr_node *node)
{
    return e->remembers_all || node->references > 1 || expr_is_redex(e->store, node);
}

/* Pushes the value, or a frame that will. */
static void visit(expr_evaluator *e, expr next)
{
    const expr_node *node = expr_at(e->store, next);
    expr_value value = {0};
    if (node->op == EXPR_NUMBER) {
        rat_set(&value.number.rational, expr_number_of(node));
    } else if (node->op == EXPR_CONSTANT || node->op == EXPR_CONSTRUCTOR) {
        if (!evaluate_symbol(&value, e, next, NULL, 0))
            value.state = VALUE_UNKNOWN;
    } else if (is_remembered(e, node) && map_get(&e->memo_index, next) != NONE) {
        value = value_copy(&e->memo.data[map_get(&e->memo_index, next)]);
    } else {
        vec_push(&e->frames, (struct evaluation_frame){next, e->stack.size});
        return;
    }
    vec_push(&e->stack, value);
}

/* Ends the top frame with this value in place of its arguments. */
static void finish(expr_evaluator *e, expr_value value)
{
    struct evaluation_frame frame = vec_pop(&e->frames);
    pop_values(e, frame.base);
    if (is_remembered(e, expr_at(e->store, frame.e))) {
        map_put(&e->memo_index, frame.e, e->memo.size);
        vec_push(&e->memo, value_copy(&value));
    }
    budget_spend(e->budget, 10 * rat_words(&value.number.rational));
    vec_push(&e->stack, value);
}

static void step_definition(expr_evaluator *e, expr lambda, const expr_node *call, bool is_done)
{
    if (is_done) {
        finish(e, vec_pop(&e->stack));
        return;
    }
    expr body = expr_instantiate(e->store, lambda, call->args + 1, e->budget);
    if (body != NONE)
        visit(e, body);
}

static void step_quantifier(expr_evaluator *e, expr quantifier, uint32_t done)
{
    const expr_entry *entry = e->model ? expr_model_quantifier(e->model, quantifier) : NULL;
    if (entry && (e->takes_guesses || entry->is_proved))
        finish(e, (expr_value){.number = real_copy(expr_entry_result(e->model, entry))});
    else if (entry && entry->witness != NONE && !done)
        visit(e, entry->witness);
    else if (done && value_is(&vec_last(&e->stack), expr_is(e->store, quantifier, EXPR_EXISTS)))
        finish(e, vec_pop(&e->stack));
    else
        finish(e, unknown);
}

static expr_value apply(expr_evaluator *e, const expr_node *node, expr_value *args, uint32_t count)
{
    const expr_operator *row = &expr_operators[node->op];
    for (uint32_t i = 0; !row->skips && i < count; i++)
        if (args[i].state != VALUE_KNOWN)
            return unknown;
    expr_value value = {0};
    if (node->op == EXPR_CALL ? evaluate_symbol(&value, e, node->args[0], args, count)
                              : row->evaluate && row->evaluate(&value, e, args, count))
        return value;
    value_clear(&value);
    return unknown;
}

/* The value of the rule, where that is needed, follows those of the arguments. */
static void step_rule(expr_evaluator *e, const expr_node *call, expr_value *args, uint32_t done)
{
    expr function = call->args[0];
    bool is_done = done == call->arity;
    if (!is_done && !set_point(e, args, done))
        finish(e, unknown);
    else if (!is_done && expr_model_has(e->model, function, e->point.data, done))
        finish(e, apply(e, call, args, done));
    else
        step_definition(e, expr_model_rule(e->model, function), call, is_done);
}

static void step(expr_evaluator *e)
{
    struct evaluation_frame frame = vec_last(&e->frames);
    const expr_node *node = expr_at(e->store, frame.e);
    skip_rule *skips = expr_operators[node->op].skips;
    uint32_t done = e->stack.size - frame.base, first = node->op == EXPR_CALL;
    expr_value *args = done ? &e->stack.data[frame.base] : NULL;
    if (expr_is_redex(e->store, node))
        step_definition(e, node->args[0], node, done);
    else if (first && done + 1 >= node->arity && e->model &&
             expr_model_rule(e->model, node->args[0]) != NONE)
        step_rule(e, node, args, done);
    else if (expr_operators[node->op].is_binder)
        step_quantifier(e, frame.e, done);
    else if (first + done == node->arity)
        finish(e, apply(e, node, args, done));
    else if (done && skips && skips(args, done))
        vec_push(&e->stack, (expr_value){.state = VALUE_SKIPPED});
    else
        visit(e, node->args[first + done]);
}

const real *expr_evaluate(expr_evaluator *e, expr root)
{
    if (expr_at(e->store, root)->level != NONE)
        return NULL;
    e->field.budget = e->budget;
    visit(e, root);
    while (e->frames.size && !budget_stopped(e->budget)) {
        budget_spend(e->budget, 10);
        step(e);
    }
    bool is_whole = !e->frames.size;
    if (is_whole)
        SWAP(e->result, vec_last(&e->stack));
    e->frames.size = 0;
    pop_values(e, 0);
    bool is_known = is_whole && e->result.state == VALUE_KNOWN &&
                    value_settle(&e->result, &e->field) && !e->budget->stopped;
    return is_known ? &e->result.number : NULL;
}

bool expr_evaluates_to(expr_evaluator *e, expr formula, bool truth)
{
    const real *value = expr_evaluate(e, formula);
    return value && rat_is_one(&value->rational) == truth;
}
