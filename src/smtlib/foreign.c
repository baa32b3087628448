#include "smtlib/foreign.h"

#include "base/vec.h"

/* Whether the name is one of those between spaces, where `#` ends a prefix. */
static bool is_listed(const char *name, const char *list)
{
    while (*list) {
        size_t length = strcspn(list, " #");
        if (!strncmp(name, list, length) && (list[length] == '#' || !name[length]))
            return true;
        list += length + strspn(list + length, " #");
    }
    return false;
}

const char *foreign_function(const char *name)
{
    static const char *const theories[][2] = {
        {"lambda terms", "lambda"},
        {"strings, sequences and sets", "str.# re.# seq.# set.# bag.# int.to.str"},
        {"floating-point numbers", "fp fp.# RNE RNA RTP RTN RTZ roundNearest# roundToward#"},
        {"transcendental functions", "sin cos tan sinh cosh tanh asin acos atan arcsin arccos "
                                     "arctan exp log sqrt pi real.pi euler"},
        {"these operators of other solvers", "root-obj div0 mod0 /0 iand int.pow2 ext_rotate_# "
                                             "bvite bvultbv bvsltbv bvumul_no# bvsmul_no# bvudiv_i "
                                             "bvurem_i bvsdiv_i bvsrem_i bvsmod_i"},
    };
    for (uint32_t i = 0; i < LENGTH(theories); i++)
        if (is_listed(name, theories[i][1]))
            return theories[i][0];
    return NULL;
}

bool is_foreign_sort(const char *name)
{
    return is_listed(name, "String RegLan RegEx Seq Set Bag List Tuple RoundingMode "
                           "Float16 Float32 Float64 Float128 Unicode ->");
}
