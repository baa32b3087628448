/* The report as text and as JSON. Both come from one list of entries. */
#include "cfront/report.h"

#include "cfront/notation.h"
#include "term/build.h"
#include "term/print.h"
#include "verify/oracle.h"

#include <inttypes.h>

enum { MAX_SHOWN_INPUTS = 60 };

typedef enum section {
    FAILURE,
    OPEN,
    INPUTS,
    TRACE,
    INVARIANTS,
    RANKINGS,
    RECURRENT,
    SECTIONS
} section;

static const char *const keys[] = {"failure",    "open",    "inputs",   "trace",
                                   "invariants", "ranking", "recurrent"};
static const char *const titles[] = {NULL,           NULL,
                                     "inputs",       "trace",
                                     "invariants",   "ranking functions, in lexicographic order",
                                     "recurrent set"};

typedef struct entry {
    section section;
    site site;
    text subject, detail;
} entry;

typedef VEC(entry) entry_vec;

static entry *add_entry(entry_vec *entries, section part, site where)
{
    vec_push(entries, (entry){.section = part, .site = where});
    return &vec_last(entries);
}

static const char *name_of(const report *r, uint32_t name)
{
    return name == NONE ? "" : r->program->names.data[name];
}

static void list_nodes(entry_vec *entries, const report *r)
{
    const verdict *v = r->verdict;
    VEC_EACH (index, &v->nodes) {
        const program_node *node = &r->program->nodes.data[*index];
        bool is_listed = false;
        VEC_EACH (other, entries)
            is_listed = is_listed || !memcmp(&other->site, &node->site, sizeof node->site);
        if (is_listed)
            continue;
        text *detail =
            &add_entry(entries, v->answer == ANSWER_UNSAT ? FAILURE : OPEN, node->site)->detail;
        if (node->kind == NODE_UNSUPPORTED)
            text_format(detail, "%s is not supported, and may be reached", name_of(r, node->name));
        else if (node->kind == NODE_ERROR)
            text_add(detail, v->answer == ANSWER_UNSAT ? "this assertion fails"
                                                       : "this assertion stayed open");
        else
            text_add(detail, node->kind == NODE_ENTRY
                                 ? "no ranking function was found for this recursion"
                                 : "no ranking function was found for this loop");
    }
    if (v->answer == ANSWER_UNKNOWN && v->inexact)
        text_format(&add_entry(entries, OPEN, v->inexact->site)->detail,
                    "a failing run was found, but it rests on %s, which is not modelled",
                    name_of(r, v->inexact->name));
}

static void list_inputs(entry_vec *entries, const report *r)
{
    VEC_EACH (input, &r->verdict->inputs) {
        entry *e = add_entry(entries, INPUTS, input->edge->site);
        text_format(&e->subject, input->edge->origin == ORIGIN_CALL ? "%s()" : "%s",
                    name_of(r, input->edge->name));
        if (input->policy == NONE)
            rat_print(&e->detail, &input->value);
        else
            write_term(&e->detail, r->program, e->site.function, input->policy);
    }
}

static void list_trace(entry_vec *entries, const report *r)
{
    const program *p = r->program;
    VEC_EACH (taken, &r->verdict->trace) {
        const edge *step = taken->edge;
        entry *e = add_entry(entries, TRACE, step ? step->site : (site){.function = NONE});
        if (!step) {
            text_add(&e->detail, "...");
        } else if (step->kind == EDGE_ASSUME) {
            write_term(&e->detail, p, e->site.function, step->value);
        } else if (step->kind == EDGE_CALL) {
            text_format(
                &e->detail, "call %s",
                name_of(r, p->nodes.data[p->procedures.data[step->subject].entry].site.function));
        } else {
            write_variable(&e->subject, p, p->variables.data[step->subject].function,
                           step->subject);
            rat_print(&e->detail, &taken->value);
        }
    }
}

static void list_claim(entry_vec *entries, const report *r, const claim *c)
{
    const program *p = r->program;
    const program_node *node = program_head(p, c->head);
    bool is_ranking = c->kind == CLAIM_RANKING;
    entry *e = add_entry(
        entries, is_ranking ? RANKINGS : (c->kind == CLAIM_RECURRENT ? RECURRENT : INVARIANTS),
        node->site);
    if (is_ranking)
        text_format(&e->detail, "#%u %s", c->rank, c->terms.size > 1 ? "phases " : "");
    else if (node->kind == NODE_ENTRY || node->kind == NODE_RETURN)
        text_format(&e->detail, "%s %s ", name_of(r, node->site.function),
                    node->kind == NODE_ENTRY ? "requires" : "ensures");
    for (uint32_t i = 0; i < c->terms.size; i++) {
        bool bracketed =
            !is_ranking && c->terms.size > 1 && term_is(p->store, c->terms.data[i], KIND_OR);
        text_format(&e->detail, "%s%s", i ? (is_ranking ? "; " : " && ") : "",
                    bracketed ? "(" : "");
        write_term(&e->detail, p, node->site.function, c->terms.data[i]);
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

static entry_vec list_entries(const report *r)
{
    entry_vec entries = {0};
    list_nodes(&entries, r);
    list_inputs(&entries, r);
    list_trace(&entries, r);
    VEC_EACH (c, &r->verdict->claims)
        list_claim(&entries, r, c);
    return entries;
}

static void entries_clear(entry_vec *entries)
{
    VEC_EACH (e, entries) {
        vec_clear(&e->subject);
        vec_clear(&e->detail);
    }
    vec_clear(entries);
}

static const char *word_for(const verdict *v)
{
    return (const char *[]){
        [ANSWER_UNKNOWN] = "unknown", [ANSWER_SAT] = "true", [ANSWER_UNSAT] = "false"}[v->answer];
}

static const char *assumption(const report *r)
{
    return r->settings->is_mathematical
               ? "integers have no bounds, and division by zero does not happen"
               : "signed overflow, division by zero and other undefined behaviour do not happen";
}

static void write_section(text *out, const report *r, entry_vec *entries, section part)
{
    uint32_t count = 0;
    VEC_EACH (e, entries) {
        if (e->section != part || (++count > MAX_SHOWN_INPUTS && part == INPUTS))
            continue;
        if (count == 1 && titles[part])
            text_format(out, "%s%s:\n", titles[part],
                        part == INPUTS && r->settings->is_for_termination ? ", each time" : "");
        text_add(out, titles[part] ? "  " : "");
        if (e->site.line && e->site.file)
            text_format(out, "%s ", name_of(r, e->site.file));
        if (e->site.line)
            text_format(out, "line %u: ", e->site.line);
        text_format(out, "%s%s%s\n", text_string(&e->subject), e->subject.size ? " = " : "",
                    text_string(&e->detail));
    }
    if (count > MAX_SHOWN_INPUTS && part == INPUTS)
        text_format(out, "  and %u more, which --json and --harness give\n",
                    count - MAX_SHOWN_INPUTS);
}

void report_text(text *out, const report *r)
{
    const verdict *v = r->verdict;
    text_format(out, "%s\n%s%s", word_for(v), v->answer == ANSWER_UNKNOWN ? "reason: " : "by ",
                v->method);
    if (v->steps && v->answer != ANSWER_UNKNOWN)
        text_format(out, " (%" PRIu64 " step%s)", v->steps, v->steps == 1 ? "" : "s");
    text_add(out, "\n");
    entry_vec entries = list_entries(r);
    for (section part = 0; part < SECTIONS; part++)
        write_section(out, r, &entries, part);
    text_format(out, "assumed: %s\n", assumption(r));
    entries_clear(&entries);
}

static void write_member(text *out, const char *key, const char *string)
{
    text_format(out, "\"%s\": ", key);
    write_quoted(out, string);
}

void report_json(text *out, const report *r)
{
    const verdict *v = r->verdict;
    const char *members[][2] = {
        {"verdict", word_for(v)},
        {"property", r->settings->is_for_termination ? "termination" : "unreach-call"},
        {v->answer == ANSWER_UNKNOWN ? "reason" : "method", v->method},
        {"assumed", assumption(r)}};
    for (uint32_t i = 0; i < LENGTH(members); i++) {
        text_add(out, i ? ",\n  " : "{\n  ");
        write_member(out, members[i][0], members[i][1]);
    }
    text_format(out, ",\n  \"steps\": %" PRIu64, v->steps);
    entry_vec entries = list_entries(r);
    for (section part = 0; part < SECTIONS; part++) {
        const char *before = "";
        text_format(out, ",\n  \"%s\": [", keys[part]);
        VEC_EACH (e, &entries) {
            if (e->section != part)
                continue;
            text_format(out, "%s\n    {", before);
            write_member(out, "file", name_of(r, e->site.file));
            text_format(out, ", \"line\": %u, ", e->site.line);
            write_member(out, "function", name_of(r, e->site.function));
            text_add(out, ", ");
            write_member(out, "name", text_string(&e->subject));
            text_add(out, ", ");
            write_member(out, "value", text_string(&e->detail));
            text_add(out, "}");
            before = ",";
        }
        text_add(out, *before ? "\n  ]" : "]");
    }
    text_add(out, "\n}\n");
    entries_clear(&entries);
}

void report_obligation(text *out, const report *r, const obligation *o)
{
    term_store *store = r->program->store;
    term_vec formulas = {0}, nodes = {0}, vars = {0};
    vec_append(&formulas, o->formulas.data, o->formulas.size);
    term_list_nodes(&nodes, store, formulas.data, formulas.size);
    VEC_EACH (t, &nodes)
        if (term_is(store, *t, KIND_APPLY))
            power_axioms(&formulas, store, *t);
    bool has_powers = formulas.size > o->formulas.size;
    text_format(out,
                "; On the way from line %u to line %u: %s.\n(set-logic QF_%sNIA)\n(set-info "
                ":status unsat)\n",
                r->program->nodes.data[o->from].site.line, r->program->nodes.data[o->to].site.line,
                o->purpose, has_powers ? "UF" : "");
    if (has_powers)
        text_add(out, "; (times_power c b x) says that x is b times a power of c. The last "
                      "assertions are true of that.\n"
                      "(declare-fun times_power (Int Int Int) Bool)\n");
    term_list_variables(&vars, store, formulas.data, formulas.size);
    VEC_EACH (var, &vars) {
        text_add(out, "(declare-const ");
        print_term(out, store, *var);
        text_format(out, " %s)\n", term_is_int(store, *var) ? "Int" : "Bool");
    }
    VEC_EACH (formula, &formulas) {
        text_add(out, "(assert ");
        print_term(out, store, *formula);
        text_add(out, ")\n");
    }
    text_add(out, "(check-sat)\n");
    vec_clear(&formulas);
    vec_clear(&nodes);
    vec_clear(&vars);
}
