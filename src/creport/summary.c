#include "creport/summary.h"

#include "creport/notation.h"
#include "verify/arrays.h"

const check_words check_wording[] = {
    [CHECK_ASSERTION] = {.kind = "assertion",
                         .failure = "this assertion fails",
                         .doubt = "this assertion stayed open"},
    [CHECK_INVARIANT] = {.kind = "invariant",
                         .failure = "this invariant does not hold",
                         .doubt = "this invariant stayed open"},
    [CHECK_OVERFLOW] = {.kind = "overflow",
                        .failure = "a signed integer overflows",
                        .doubt = "a signed integer may overflow"},
    [CHECK_DIVISION] = {.kind = "division-by-zero",
                        .failure = "this divides by zero",
                        .doubt = "this may divide by zero"},
    [CHECK_SHIFT] = {.kind = "shift",
                     .failure = "this shift is undefined",
                     .doubt = "this shift may be undefined"},
    [CHECK_CONVERSION] = {.kind = "float-conversion",
                          .failure = "a float does not fit its integer",
                          .doubt = "a float may not fit its integer"},
    [CHECK_UNREACHABLE] = {.kind = "unreachable",
                           .failure = "unreachable code is reached",
                           .doubt = "unreachable code may be reached"},
    [CHECK_ARGUMENT] = {.kind = "argument",
                        .failure = "the function is undefined for this argument",
                        .doubt = "the function may be undefined for this argument"},
    [CHECK_LENGTH] = {.kind = "array-length",
                      .failure = "the length of this array is not positive",
                      .doubt = "the length of this array may not be positive"},
    [CHECK_UNINITIALISED] = {.kind = "uninitialised",
                             .failure = "an uninitialised value is read",
                             .doubt = "an uninitialised value may be read"},
    [CHECK_OVERLAP] = {.kind = "overlap",
                       .failure = "the two sides of this copy overlap",
                       .doubt = "the two sides of this copy may overlap"},
    [CHECK_NULL] = {.kind = "null-pointer",
                    .failure = "a null pointer is used",
                    .doubt = "a null pointer may be used"},
    [CHECK_DANGLING] = {.kind = "dangling-pointer",
                        .failure = "a dangling pointer is used",
                        .doubt = "a dangling pointer may be used"},
    [CHECK_BOUNDS] = {.kind = "out-of-bounds",
                      .failure = "this access is out of bounds",
                      .doubt = "this access may be out of bounds"},
    [CHECK_CONSTANT] = {.kind = "write-to-constant",
                        .failure = "a constant is written",
                        .doubt = "a constant may be written"},
    [CHECK_FREE] = {.kind = "bad-free",
                    .failure = "what is freed is no live block of the heap",
                    .doubt = "what is freed may be no live block of the heap"},
    [CHECK_LEAK] = {.kind = "leak",
                    .failure = "a block of the heap has been lost by here",
                    .doubt = "a block of the heap may have been lost by here"},
};

static entry *add_entry(summary *f, section part, site where)
{
    vec_push(&f->entries,
             (entry){.section = part, .site = where, .kind = "", .failure = f->failed});
    return &vec_last(&f->entries);
}

static uint64_t key_of(const program_node *node)
{
    return hash_mix(
        hash_mix(pair_key(node->kind, node->kind == NODE_ERROR ? node->check : node->name),
                 pair_key(node->site.file, node->site.line)),
        node->site.column);
}

/* Several nodes may be one check in the text. */
static bool is_new(summary *f, const program_node *node)
{
    bool is = map_get(&f->listed, key_of(node)) == NONE;
    map_put(&f->listed, key_of(node), 1);
    return is;
}

static void list_open(summary *f, const report *r, uint32_t index)
{
    const program *p = r->program;
    const program_node *node = &p->nodes.data[index];
    if (!is_new(f, node))
        return;
    entry *e = add_entry(f, OPEN, node->site);
    e->kind = node->kind == NODE_UNSUPPORTED ? "unsupported" : "termination";
    if (node->kind == NODE_UNSUPPORTED) {
        text_format(&e->detail, "%s is not supported, and may be reached",
                    program_text(p, node->name));
        f->is_partial = true;
    } else if (node->kind == NODE_CRASH) {
        e->kind = "premise";
        text_add(
            &e->detail,
            "a run uses a null or dangling pointer here, which this property takes not to happen");
    } else if (node->kind == NODE_ERROR) {
        e->kind = check_wording[node->check].kind;
        text_add(&e->detail, check_wording[node->check].doubt);
        f->open++;
    } else {
        text_format(&e->detail, "no ranking function was found for this %s",
                    node->kind == NODE_ENTRY ? "recursion" : "loop");
    }
    const edge *cause = r->verdict->inexact;
    if (!cause || r->verdict->inexact_node != index)
        return;
    e = add_entry(f, OPEN, cause->site.line ? cause->site : node->site);
    e->kind = "not-modelled";
    text_format(&e->detail, "a failing run was found, but it rests on %s, which is not modelled",
                cause->kind == EDGE_INPUT        ? program_text(p, cause->name)
                : cause->operation == DO_ADDRESS ? "an address"
                                                 : "what something else has written");
}

static void list_inputs(summary *f, const program *p, const event_vec *inputs)
{
    VEC_EACH (input, inputs) {
        const edge *given = input->edge;
        if (given->origin == ORIGIN_ALLOCATION && input->term == NONE && rat_is_zero(&input->value))
            continue;
        entry *e = add_entry(f, INPUTS, given->site);
        text_format(&e->subject, given->origin <= ORIGIN_ALLOCATION ? "%s()" : "%s",
                    given->name == NONE ? "uninitialised memory" : program_text(p, given->name));
        if (given->origin == ORIGIN_ALLOCATION)
            text_add(&e->detail, "NULL");
        else if (input->term == NONE)
            write_value(&e->detail, p->variables.data[given->subject].type, &input->value);
        else
            write_term(&e->detail, p, e->site.function, input->term);
    }
}

static void write_pointer(text *out, const program *p, const event *seen)
{
    const object *o = &p->objects.data[seen->target];
    const char *name = o->name == NONE ? "(unnamed)" : program_text(p, o->name);
    if (seen->target < FIRST_OBJECT)
        text_add(out, (const char *[]){"NULL", "(unset)", "(address)"}[seen->target]);
    else if (name[0] == '*')
        text_format(out, "(the block that %s got)", name + 1);
    else
        text_format(out, "&%s", name);
    if (rat_is_zero(&seen->value))
        return;
    text_add(out, " + ");
    rat_print(out, &seen->value);
    text_add(out, " bytes");
}

static void list_event(summary *f, const program *p, const event *seen)
{
    const edge *step = seen->edge;
    entry *e = add_entry(f, TRACE, step ? step->site : (site){.function = NONE});
    if (!step) {
        text_add(&e->detail, "...");
    } else if (step->kind <= EDGE_CHECK) {
        write_term(&e->detail, p, e->site.function, seen->term);
    } else if (step->kind == EDGE_CALL) {
        text_format(
            &e->detail, "call %s",
            program_text(p, p->nodes.data[p->procedures.data[step->subject].entry].site.function));
    } else {
        word type =
            step->kind == EDGE_OPERATION ? step->part : p->variables.data[step->subject].type;
        const char *name = step->kind == EDGE_OPERATION
                               ? ""
                               : program_text(p, p->variables.data[step->subject].name);
        if (step->kind == EDGE_OPERATION)
            program_write_part(&e->subject, p, seen->object, 8 * seen->offset + step->first_bit,
                               type.bits);
        else if (type.kind == WORD_OFFSET) /* its name is "offset(NAME)" */
            text_format(&e->subject, "%.*s", (int)(strlen(name) - strlen("offset()")),
                        name + strlen("offset("));
        else
            text_add(&e->subject, name);
        if (seen->target == NONE)
            write_value(&e->detail, type, &seen->value);
        else
            write_pointer(&e->detail, p, seen);
    }
}

static void list_failure(summary *f, const program *p, const failure *run)
{
    const program_node *node = &p->nodes.data[run->node];
    if (!is_new(f, node))
        return;
    entry *e = add_entry(f, FAILURE, node->site);
    e->kind = check_wording[node->check].kind;
    text_add(&e->detail, check_wording[node->check].failure);
    list_inputs(f, p, &run->inputs);
    VEC_EACH (seen, &run->trace)
        list_event(f, p, seen);
    f->failed++;
}

static void list_claim(summary *f, const report *r, const claim *c)
{
    const program *p = r->program;
    const program_node *node = program_head(p, c->head);
    bool is_ranking = c->kind == CLAIM_RANKING;
    entry *e =
        add_entry(f, is_ranking ? RANKINGS : (c->kind == CLAIM_RECURRENT ? RECURRENT : INVARIANTS),
                  node->site);
    if (is_ranking)
        text_format(&e->detail, "#%u %s", c->rank, c->terms.size > 1 ? "phases " : "");
    else if (node->kind == NODE_ENTRY || node->kind == NODE_RETURN)
        text_format(&e->detail, "%s %s ", program_text(p, node->site.function),
                    node->kind == NODE_ENTRY ? "requires" : "ensures");
    for (uint32_t i = 0; i < c->terms.size; i++) {
        bool bracketed = !is_ranking && c->terms.size > 1 &&
                         (term_is(p->store, c->terms.data[i], KIND_OR) ||
                          is_application(p->store, c->terms.data[i], SYMBOL_FORALL));
        text_format(&e->detail, "%s%s", i ? (is_ranking ? "; " : " && ") : "",
                    bracketed ? "(" : "");
        write_claim(&e->detail, p, r->verdict, node->site.function, c->terms.data[i]);
        text_add(&e->detail, bracketed ? ")" : "");
    }
    text_add(&e->detail, c->terms.size ? "" : "true");
    if (c->condition != TERM_TRUE) {
        text_add(&e->detail, " when ");
        write_term(&e->detail, p, node->site.function, c->condition);
    }
    if (c->stride > 1)
        text_format(&e->detail, ", over %u iterations", c->stride);
}

static void list_notes(summary *f, const report *r)
{
    const verdict *v = r->verdict;
    VEC_EACH (node, &v->contradictions) {
        ASSUME(r->program);
        entry *e = add_entry(f, NOTES, r->program->nodes.data[*node].site);
        e->kind = "contradiction";
        text_add(&e->detail, "the assumptions contradict each other: no run gets past this one");
    }
    if (v->reaches_no_check) {
        entry *e = add_entry(f, NOTES, (site){.function = NONE});
        e->kind = "nothing-checked";
        text_add(&e->detail, "no check is reachable, so there was nothing to prove");
    }
    if (r->remark)
        text_add(&add_entry(f, NOTES, (site){.function = NONE})->detail, r->remark);
}

static void list_names(text *out, const program *p, const index_vec *names, const char *what)
{
    for (uint32_t i = 0; i < names->size; i++)
        text_format(out, "%s%s()", i ? ", " : what, program_text(p, names->data[i]));
}

static void list_premises(text *out, const report *r)
{
    static const char *const unchecked[] = {
        [QUESTION_SAFETY] = "",
        [QUESTION_UNREACH_CALL] =
            "; signed overflow, division by zero and other undefined behaviour do not happen",
        [QUESTION_NO_OVERFLOW] =
            "; a failed assertion ends a run; other undefined behaviour does not happen",
        [QUESTION_MEMORY_SAFETY] =
            "; a failed assertion ends a run; other undefined behaviour does not happen",
        [QUESTION_TERMINATION] =
            "; signed overflow, division by zero and other undefined behaviour do not happen"};
    static const char *const premises[] = {
        [PREMISE_ALLOCATION] = "; allocations succeed",
        [PREMISE_STACK] = "; the stack is large enough",
        [PREMISE_FLOATS] = "; floats are IEEE 754's, rounded to nearest",
        [PREMISE_DEVICES] = "; a volatile access to a bare address is valid, and changes no object",
        [PREMISE_LOCALE] = "; the locale is \"C\"",
        [PREMISE_ASSUMPTIONS] = "; the program's own assumptions hold"};
    const surroundings *around = r->around;
    const program *p = r->program;
    question asked = r->settings->question;
    if (!p)
        return;
    text_format(out, "the target is %.*s, with pointers of %u bits", (int)around->target.size,
                around->target.data, p->pointer_bits);
    text_add(out, p->is_mathematical ? "; integers have no bounds" : "");
    text_add(out, unchecked[asked]);
    for (premise which = 0; which < PREMISES; which++)
        if (which == PREMISE_ALLOCATION
                ? around->has_premise[which] && asked != QUESTION_SAFETY
                : around->has_premise[which] || (which == PREMISE_STACK && p->procedures.size))
            text_add(out, premises[which]);
    if (strcmp(r->settings->entry, "main") != 0)
        text_format(out, "; %s() starts with the globals at their first values",
                    r->settings->entry);
    list_names(out, p, &around->inputs, "; nothing but a value comes of ");
    list_names(out, p, &around->strangers, "; there is no fault and no endless loop inside ");
}

summary summary_of(const report *r)
{
    summary f = {0};
    const verdict *v = r->verdict;
    const program *p = r->program;
    VEC_EACH (run, &v->failures)
        list_failure(&f, p, run);
    VEC_EACH (index, &v->nodes)
        list_open(&f, r, *index);
    list_inputs(&f, p, &v->policies);
    VEC_EACH (c, &v->claims)
        list_claim(&f, r, c);
    for (uint32_t i = 0; p && i < p->edges.size; i++) {
        const edge *e = &p->edges.data[i];
        f.proved += e->kind == EDGE_CHECK && p->nodes.data[e->subject].kind == NODE_ERROR &&
                    is_new(&f, &p->nodes.data[e->subject]);
    }
    list_notes(&f, r);
    list_premises(&f.assumed, r);
    return f;
}

void summary_clear(summary *f)
{
    VEC_EACH (e, &f->entries) {
        vec_clear(&e->subject);
        vec_clear(&e->detail);
    }
    vec_clear(&f->entries);
    vec_clear(&f->assumed);
    map_clear(&f->listed);
}

const char *report_word(const report *r)
{
    return (const char *[]){
        [ANSWER_UNKNOWN] = "unknown", [ANSWER_SAT] = "true", [ANSWER_UNSAT] = "false"}
        [r->verdict->answer];
}

const char *report_name(const report *r, uint32_t name)
{
    return r->program ? program_text(r->program, name) : "";
}
