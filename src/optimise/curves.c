/* Unbounded objectives over the integers. Each variable becomes a polynomial with integer
 * coefficients in one parameter, and the signs for large values of that are read off. */
#include "optimise/widen.h"

enum { PARAMETER = 0, MOST_CURVE_DEGREE = 64 };

/* The sign of a polynomial in the parameter, for all large values. */
static int final_sign(const ring *r, const mpoly *p)
{
    const linear_entry *top = NULL;
    VEC_EACH (entry, &p->entries)
        if (!top || monomial_at(r, entry->var)->degree > monomial_at(r, top->var)->degree)
            top = entry;
    return top ? rat_sign(&top->coef) : 0;
}

/* A variable of the equation that may be set to the rest of it, and is not settled; or NULL. */
static const linear_entry *find_dependent(region *r, const mpoly *p, const byte_vec *is_settled)
{
    const ring *own = &r->view.pool.ring;
    VEC_EACH (entry, &p->entries) {
        const monomial_info *info = monomial_at(own, entry->var);
        if (info->degree != 1 || !rat_is_unit(&entry->coef))
            continue;
        uint32_t var = info->powers[0].var;
        if (!byte_vec_get(is_settled, var) && view_moves(&r->view, r->view.leaves.data[var]))
            return entry;
    }
    return NULL;
}

/* Makes equations hold by moving one more variable for each. */
static void follow_equations(mpoly_vec *images, region *r, byte_vec *is_settled)
{
    pool *s = &r->view.pool;
    for (uint32_t i = 0; i < r->constraints.size && !budget_out(s->ring.budget); i++) {
        const mpoly *p = &pool_at(s, r->constraints.data[i].poly)->p;
        const linear_entry *entry =
            r->constraints.data[i].signs == ZERO ? find_dependent(r, p, is_settled) : NULL;
        mpoly error = entry ? mpoly_compose(&s->ring, p, images) : (mpoly){0};
        if (entry && error.entries.size && mpoly_degree(&s->ring, &error) <= MOST_CURVE_DEGREE) {
            uint32_t var = monomial_at(&s->ring, entry->var)->powers[0].var;
            linear_addmul(&images->data[var], RAT(-rat_sign(&entry->coef)), &error);
            byte_vec_mark(is_settled, var, 1);
            i = NONE;
        }
        linear_clear(&error);
    }
}

static bool stays_integral(region *r, const mpoly_vec *images)
{
    for (uint32_t var = 0; var < images->size; var++)
        VEC_EACH (entry, &images->data[var].entries)
            if (view_is_integer(&r->view, var) && !rat_is_int(&entry->coef))
                return false;
    return true;
}

static bool falls_for_ever(region *r, const mpoly_vec *images)
{
    pool *s = &r->view.pool;
    mpoly p = mpoly_compose(&s->ring, &r->objective, images);
    bool ok = !mpoly_is_constant(&p) && final_sign(&s->ring, &p) < 0 && stays_integral(r, images);
    for (uint32_t i = 0; ok && i < r->constraints.size; i++) {
        constraint c = r->constraints.data[i];
        mpoly_replace(&p, mpoly_compose(&s->ring, &pool_at(s, c.poly)->p, images));
        ok = c.signs & signs_of(final_sign(&s->ring, &p));
    }
    linear_clear(&p);
    return ok && !s->ring.budget->stopped;
}

/* Starts along the direction, which is freed. */
static bool try_curve(region *r, linear direction)
{
    view *v = &r->view;
    mpoly_vec images = {0};
    byte_vec is_settled = {0};
    VEC_EACH (value, &v->point) {
        vec_push(&images, mpoly_term(&value->rational, MONOMIAL_ONE));
        linear_normalise(&vec_last(&images));
    }
    VEC_EACH (entry, &direction.entries) {
        if (!images.data || !view_moves(v, v->leaves.data[entry->var]))
            continue;
        linear_push(&images.data[entry->var], &entry->coef,
                    monomial_power(&v->pool.ring, PARAMETER, 1));
        linear_normalise(&images.data[entry->var]);
        if (direction.entries.size == 1)
            byte_vec_mark(&is_settled, entry->var, 1);
    }
    follow_equations(&images, r, &is_settled);
    bool found = falls_for_ever(r, &images);
    mpoly_vec_clear(&images);
    vec_clear(&is_settled);
    linear_clear(&direction);
    return found;
}

void widen_along_curves(reach *out, region *r, const real_vec *earlier)
{
    view *v = &r->view;
    VEC_EACH (value, &v->point)
        if (value->root)
            return;
    linear onward = {0};
    rat step = {0};
    for (uint32_t var = 0; var < earlier->size; var++) {
        rat_sub(&step, &v->point.data[var].rational, &earlier->data[var].rational);
        linear_push(&onward, &step, var);
    }
    rat_clear(&step);
    linear_normalise(&onward);
    out->is_unbounded = try_curve(r, onward);
    for (uint32_t i = 0; i < 2 * v->leaves.size && !out->is_unbounded; i++) {
        if (budget_out(v->pool.ring.budget))
            return;
        linear axis = {0};
        linear_push(&axis, RAT(i % 2 ? -1 : 1), i / 2);
        out->is_unbounded = try_curve(r, axis);
    }
}
