/* The parts of other theories that are known, and so can be left out safely. */
#include "script.h"

bool names_foreign_function(const char *name)
{
    return is_listed(name,
                     "select store bv? nat2bv concat ubv_to_int sbv_to_int int2bv str.? re.? seq.? "
                     "set.? bag.? int.to.str fp fp.? RNE RNA RTP RTN RTZ roundNearest? "
                     "roundToward? sin cos tan sinh cosh tanh asin acos atan arcsin arccos "
                     "arctan exp log sqrt pi real.pi euler div0 mod0 /0 iand int.pow2");
}

bool names_foreign_sort(const char *name)
{
    return is_listed(name, "_ -> Array String RegLan RegEx Seq Set Bag List Tuple RoundingMode "
                           "Float16 Float32 Float64 Float128 Unicode");
}

/* NOLINTNEXTLINE(misc-no-recursion): the checker runs on a stack of a gigabyte. */
void skip_labels(const expression *e)
{
    for (int i = 0; i < e->count; i++) {
        if (i && is_word(&e->items[i - 1], ":named"))
            add_label(&e->items[i], foreign);
        skip_labels(&e->items[i]);
    }
}

/* A name, or a list that starts with one. */
static void skip_name(const expression *e, bool is_sort)
{
    bind_foreign(e->count ? e->items : e, is_sort);
}

static void skip_constructors(const expression *e, int first)
{
    if (e->count == 3 && is_word(e->items, "par"))
        e = &e->items[2];
    for (int i = first; i < e->count; i++) {
        skip_name(&e->items[i], false);
        for (int k = 1; k < e->items[i].count; k++)
            skip_name(&e->items[i].items[k], false);
    }
}

/* Before SMT-LIB 2.6, the first list had parameters, and each type started with its name. */
static void skip_data_types(const expression *sorts, const expression *types)
{
    bool is_old = !sorts->count || is_name(sorts->items);
    for (int i = 0; i < (is_old ? types : sorts)->count; i++)
        skip_name(&(is_old ? types : sorts)->items[i], true);
    for (int i = 0; i < types->count; i++)
        skip_constructors(&types->items[i], is_old);
}

bool skip_declaration(const char *name, const expression *e)
{
    if (!strcmp(name, "declare-datatype") && e->count == 3) {
        bind_foreign(&e->items[1], true);
        skip_constructors(&e->items[2], 0);
    } else if (!strcmp(name, "declare-datatypes") && e->count == 3) {
        skip_data_types(&e->items[1], &e->items[2]);
    } else if (!strcmp(name, "declare-sort-parameter") && e->count == 2) {
        bind_foreign(&e->items[1], true);
    } else if (!strcmp(name, "define-fun-rec") && e->count == 5) {
        bind_foreign(&e->items[1], false);
    } else if (!strcmp(name, "define-funs-rec") && e->count == 3) {
        for (int i = 0; i < e->items[1].count; i++)
            skip_name(&e->items[1].items[i], false);
    } else {
        return false;
    }
    skip_labels(e);
    return true;
}
