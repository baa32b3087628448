/* The E-graph: classes of equal terms, closed under congruence, as a theory of the core.
 *
 * Terms, applications and equations may be added at any point of the search, and stay for good.
 * They take effect at the next propagation. Every theory of the core hears of the merges. A term is
 * only a name here, so the caller says what is an application of what. */
#pragma once

#include "cdcl/cdcl.h"

typedef struct egraph egraph;

/* The core owns it. */
egraph *egraph_new(env *e, cdcl *core);

/* Adds a term, unless it is there. The two functions below add theirs too. */
void egraph_add(egraph *g, term t);

/* Makes `t` an application, once. All applications of one function have the same arity. */
void egraph_add_application(egraph *g, term t, uint32_t function, const term *args, uint32_t arity);

/* Says that `l`, which may be constant, is true exactly when two terms are equal. Only the first
 * literal for a pair counts. */
void egraph_add_equation(egraph *g, lit l, term left, term right);

/* The member that stands for the present class of `t`. A term that was not added is alone. */
term egraph_root(const egraph *g, term t);

/* The members of a class form a ring. */
term egraph_next(const egraph *g, term t);

/* Runs over the class of `t`, from `t` on. */
#define EGRAPH_CLASS(member, g, t) \
    for (term member##_first = (t), member = member##_first; member != NONE; \
         member = egraph_next(g, member), member = member == member##_first ? NONE : member)

/* Appends the applications that have a member of the class of `t` as an argument, with repeats. */
void egraph_list_parents(term_vec *out, const egraph *g, term t);

/* Appends true literals from which the equality of two members of a class follows. */
void egraph_explain(lit_vec *out, egraph *g, term left, term right);

/* Appends, and forgets, the pairs of terms that conflicts keep linking through a third. An equation
 * for such a pair lets later conflicts leave open which way they were linked. */
void egraph_take_shortcuts(term_vec *pairs, egraph *g);

/* For assertions: whether the classes are rings that are closed under congruence, and the equations
 * within them true. That holds whenever the core has propagated. */
bool egraph_is_closed(const egraph *g);

/* Appends the literal and the two terms of each equation that the variable of `l` was given. */
void egraph_list_equations(index_vec *triples, const egraph *g, lit l);
