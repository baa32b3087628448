#include "algebra/meet.h"

/* What the generators of one cone may cost, and number. */
enum { ALLOWANCE = 2000000, MAX_GENERATORS = 200 };

cone *cone_new(env *e, ring *r)
{
    cone *c = NEW(cone, 1);
    cone_init(c, e, r);
    return c;
}

void cone_free(cone *c)
{
    if (c)
        cone_clear(c);
    memory_free(c);
}

static void forget_hull(meet *m)
{
    rays_clear(&m->hull);
    vec_clear(&m->axes);
}

void meet_clear(meet *m)
{
    forget_hull(m);
    cone_free(m->common);
    VEC_EACH (point, &m->points)
        rat_vec_clear(point);
    vec_clear(&m->points);
    vec_clear(&m->variables);
}

static bool have_same_zeros(cone *a, cone *b)
{
    bool same = a->zeros.members.size == b->zeros.members.size;
    for (uint32_t i = 0; same && i < a->zeros.members.size; i++)
        same = cone_has_zero(NULL, a, &basis_member(&b->zeros, i)->p) == ANSWER_SAT &&
               cone_has_zero(NULL, b, &basis_member(&a->zeros, i)->p) == ANSWER_SAT;
    return same;
}

static polyhedron positives_of(const cone *c)
{
    polyhedron p = {0};
    cone_list(&p, c);
    mpoly_vec_clear(&p.equations);
    polyhedron_tidy(&p);
    return p;
}

static bool constrain_hull(meet *m, const ray_vec *generators, const index_vec *axes,
                           bool are_lines)
{
    bool ok = true;
    for (uint32_t k = 0; ok && k < generators->size; k++) {
        linear form = form_from_vector(&generators->data[k].at, axes);
        rat_vec row = form_to_vector(&form, &m->axes);
        ok = rays_constrain(&m->hull, &row, are_lines);
        rat_vec_clear(&row);
        linear_clear(&form);
    }
    return ok;
}

/* Keeps the forms that are valid on all generators of the polyhedron of `c`. */
static bool add_to_hull(meet *m, const cone *c)
{
    polyhedron p = positives_of(c);
    index_vec axes = {0};
    vec_append(&axes, m->axes.data, m->axes.size);
    polyhedron_list_axes(&axes, &p);
    rays g;
    budget *b = &c->env->budget;
    uint64_t turn = budget_narrow(b, ALLOWANCE);
    bool ok =
        polyhedron_generators(&g, &p, &axes, b) && env_fits(c->env, g.extreme.size, MAX_GENERATORS);
    budget_restore(b, turn);
    if (!m->axes.size) {
        vec_append(&m->axes, axes.data, axes.size);
        rays_init(&m->hull, g.budget, ok ? axes.size : 0);
    }
    ok = ok && constrain_hull(m, &g.lines, &axes, true) &&
         constrain_hull(m, &g.extreme, &axes, false);
    rays_clear(&g);
    vec_clear(&axes);
    polyhedron_clear(&p);
    return ok;
}

static bool meet_by_hull(meet *m, cone *c)
{
    if (m->has_overrun || !have_same_zeros(m->common, c))
        return false;
    m->has_overrun = (!m->axes.size && !add_to_hull(m, m->common)) || !add_to_hull(m, c);
    if (m->has_overrun)
        return false;
    polyhedron p = {0};
    polyhedron_add_generators(&p, &m->hull, &m->axes);
    cone_set_positives(m->common, &p);
    polyhedron_clear(&p);
    return true;
}

/* If `c` is the cone of one point, sets its coordinates, by variable. */
static bool read_point(rat_vec *point, bitset *known, const cone *c)
{
    bool is_point = c->positives.size == 1 && mpoly_is_constant(&c->positives.data[0].p);
    for (uint32_t i = 0; is_point && i < c->zeros.members.size; i++) {
        const mpoly *p = &basis_member(&c->zeros, i)->p;
        const monomial_info *info = monomial_at(c->ring, vec_last(&p->entries).var);
        is_point = info->degree == 1 && p->entries.size == 1U + !rat_is_zero(mpoly_constant(p));
        if (!is_point)
            break;
        uint32_t var = info->powers[0].var;
        bitset_add(known, var);
        vec_fill(point, var + 1, 0);
        ASSUME(point->data);
        rat_neg(&point->data[var], mpoly_constant(p));
    }
    return is_point;
}

static bool evaluate_all(rat_vec *values, const mpoly_vec *forms, ring *r, const rat_vec *point,
                         const bitset *known)
{
    index_vec vars = {0};
    VEC_EACH (p, forms)
        mpoly_variables(&vars, r, p);
    bool ok = true;
    VEC_EACH (var, &vars)
        ok = ok && bitset_has(known, *var);
    mpoly_vec images = {0};
    VEC_EACH (coordinate, point)
        vec_push(&images, mpoly_term(coordinate, MONOMIAL_ONE));
    for (uint32_t i = 0; ok && i < forms->size; i++) {
        mpoly value = mpoly_compose(r, &forms->data[i], &images);
        vec_push(values, rat_copy(mpoly_constant(&value)));
        linear_clear(&value);
    }
    mpoly_vec_clear(&images);
    vec_clear(&vars);
    return ok;
}

/* Takes `value` times `unit` from each form. */
static void cancel_values(mpoly_vec *forms, const rat_vec *values, const mpoly *unit, budget *b)
{
    rat factor = {0};
    for (uint32_t i = 0; i < forms->size; i++) {
        rat_neg(&factor, &values->data[i]);
        if (!rat_is_zero(&factor))
            linear_addmul(&forms->data[i], &factor, unit);
        budget_spend(b, (20 + 80 * rat_words(&factor)) * unit->entries.size);
    }
    rat_clear(&factor);
}

/* The step of Buchberger and Moeller. `unit` is the member of the old basis with the least lead
 * that is not 0 at the point, scaled to be 1 there. */
static bool add_point(cone *out, polyhedron *old, const rat_vec *values, uint32_t chosen,
                      const cone *point)
{
    ring *r = out->ring;
    mpoly unit = linear_copy(&old->equations.data[chosen]);
    linear_divide(&unit, &values[0].data[chosen]);
    cancel_values(&old->equations, &values[0], &unit, r->budget);
    cancel_values(&old->inequalities, &values[1], &unit, r->budget);
    VEC_EACH (p, &old->equations)
        basis_adopt(&out->zeros, p);
    for (uint32_t i = 0; i < point->zeros.members.size; i++) {
        mpoly multiple = linear_copy(&unit);
        mpoly_mul(&multiple, r, &basis_member(&point->zeros, i)->p);
        monomial lead = basis_lead(&out->zeros, &multiple);
        bool is_needed = true;
        VEC_EACH (member, &out->zeros.members)
            is_needed =
                is_needed && !monomial_divides(r, out->zeros.elements.data[*member].lead, lead);
        if (is_needed)
            basis_adopt(&out->zeros, &multiple);
        linear_clear(&multiple);
    }
    mpoly_vec_clear(&old->equations);
    vec_push(&old->inequalities, unit);
    cone_set_positives(out, old);
    out->zeros.is_reduced = false;
    return basis_complete(&out->zeros) && !r->budget->stopped;
}

/* Buchberger's algorithm would spend most of its time confirming this basis. UNSAT if `c` is no
 * point off the zeros so far. */
static answer meet_point(cone *out, const cone *common, const cone *c)
{
    rat_vec point = {0};
    bitset known = {0};
    polyhedron old = {0};
    rat_vec values[2] = {0};
    bool applies = read_point(&point, &known, c);
    if (applies)
        cone_list(&old, common);
    applies = applies && evaluate_all(&values[0], &old.equations, c->ring, &point, &known) &&
              evaluate_all(&values[1], &old.inequalities, c->ring, &point, &known);
    uint32_t chosen = NONE;
    for (uint32_t i = 0; applies && i < values[0].size; i++)
        if (!rat_is_zero(&values[0].data[i]) &&
            (chosen == NONE ||
             order_degree_reverse_lexical(c->ring, basis_lead(&c->zeros, &old.equations.data[i]),
                                          basis_lead(&c->zeros, &old.equations.data[chosen])) < 0))
            chosen = i;
    answer result = ANSWER_UNSAT;
    if (chosen != NONE)
        result = add_point(out, &old, values, chosen, c) ? ANSWER_SAT : ANSWER_UNKNOWN;
    rat_vec_clear(&point);
    vec_clear(&known);
    polyhedron_clear(&old);
    rat_vec_clear(&values[0]);
    rat_vec_clear(&values[1]);
    return result;
}

static bool is_same_point(const rat_vec *a, const rat_vec *b)
{
    for (uint32_t i = 0; i < a->size; i++)
        if (!rat_equal(&a->data[i], &b->data[i]))
            return false;
    return true;
}

/* Whether `c` is a point like all cones before it, and so is listed now. */
static bool list_point(meet *m, const cone *c)
{
    rat_vec point = {0};
    bitset known = {0};
    m->has_others = m->has_others || !read_point(&point, &known, c) ||
                    (m->points.size && !bitset_equal(&known, &m->variables));
    bool is_new = !m->has_others;
    VEC_EACH (other, &m->points)
        is_new = is_new && !is_same_point(&point, other);
    if (is_new) {
        vec_push(&m->points, vector_copy(&point));
        SWAP(m->variables, known);
    }
    m->may_wait = is_new && m->points.size < 2 * m->settled;
    rat_vec_clear(&point);
    vec_clear(&known);
    return !m->has_others;
}

bool meet_settle(meet *m)
{
    if (m->settled == m->points.size)
        return true;
    cone *all = cone_new(m->common->env, m->common->ring);
    bool ok = points_cone(all, &m->points, &m->variables);
    if (ok) {
        SWAP(all, m->common);
        m->settled = m->points.size;
    }
    cone_free(all);
    return ok;
}

bool meet_add(meet *m, cone *c)
{
    bool is_listed = list_point(m, c), ok = is_listed || meet_settle(m);
    if (!m->common) {
        SWAP(m->common, c);
        m->settled = m->points.size;
    } else if (ok && !is_listed && !meet_by_hull(m, c)) {
        forget_hull(m);
        cone *both = cone_new(c->env, c->ring);
        answer added = meet_point(both, m->common, c);
        ok = added == ANSWER_SAT ||
             (added == ANSWER_UNSAT && cone_intersect(both, m->common, c, m->tag, m->roles));
        if (ok)
            SWAP(both, m->common);
        cone_free(both);
    }
    cone_free(c);
    return ok;
}
