#include "creport/report.h"

#include "term/print.h"
#include "verify/oracle.h"

void report_obligation(text *out, const report *r, const obligation *o)
{
    term_store *store = r->program->store;
    term_vec formulas = {0}, nodes = {0}, vars = {0};
    grounder g = {.store = store};
    arrays_ground(&formulas, &g, &o->formulas);
    grounder_clear(&g);
    uint32_t given = formulas.size;
    term_list_nodes(&nodes, store, formulas.data, formulas.size);
    VEC_EACH (t, &nodes)
        if (is_application(store, *t, SYMBOL_POWER))
            power_axioms(&formulas, store, *t);
    bool has_powers = formulas.size > given, has_elements = r->verdict->regions.size;
    text_format(out,
                "; On the way from line %u to line %u: %s.\n(set-logic QF_%sNIA)\n(set-info "
                ":status unsat)\n",
                r->program->nodes.data[o->from].site.line, r->program->nodes.data[o->to].site.line,
                o->purpose, has_powers || has_elements ? "UF" : "");
    if (has_powers)
        text_add(out, "; (times_power c b x) says that x is b times a power of c. The last "
                      "assertions are true of that.\n"
                      "(declare-fun times_power (Int Int Int) Bool)\n");
    if (has_elements)
        text_add(out,
                 "; What is said of all elements, or of their sums, is there in its instances.\n"
                 "(declare-sort Elements 0)\n(declare-fun element (Elements Int) Int)\n"
                 "(declare-fun sum_of (Elements Int Int) Int)\n");
    term_list_variables(&vars, store, formulas.data, formulas.size);
    VEC_EACH (var, &vars) {
        text_add(out, "(declare-const ");
        print_term(out, store, *var);
        text_format(out, " %s)\n",
                    term_is_int(store, *var)
                        ? "Int"
                        : (term_at(store, *var)->sort == SORT_BOOL ? "Bool" : "Elements"));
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
