#include "support.h"

#include "algebra/meet.h"

enum { VARIABLES = 3, TAG = 4 };

static env e;
static ring r;
static byte_vec all_kept;

static void set_up(void)
{
    env_init(&e);
    ring_init(&r, &e.budget);
    vec_fill(&all_kept, TAG, ROLE_KEPT);
}

static void tear_down(void)
{
    ring_clear(&r);
    vec_clear(&all_kept);
}

TestSuite(cones, .init = set_up, .fini = tear_down);

/* Reads "xxy-2z+1", where w, x, y and z are the variables 3, 0, 1 and 2. */
static mpoly parse(const char *source)
{
    mpoly p = {0};
    while (*source) {
        int64_t sign = *source == '-' ? -1 : 1;
        source += *source == '-' || *source == '+';
        char *end = NULL;
        int64_t size = *source <= '9' ? strtol(source, &end, 10) : 1;
        monomial m = MONOMIAL_ONE;
        for (source = end ? end : source; *source >= 'w'; source++)
            m = monomial_mul(&r, m, monomial_power(&r, (uint32_t)(*source - 'w' + 3) % 4, 1));
        linear_push(&p, RAT(sign * size), m);
    }
    linear_normalise(&p);
    return p;
}

/* Each list ends in NULL. */
static void add_all(cone *c, void (*add)(cone *, const mpoly *, uint32_t), const char *const *list)
{
    for (; *list; list++) {
        mpoly p = parse(*list);
        add(c, &p, NONE);
        linear_clear(&p);
    }
}

#define LIST(...) ((const char *const[]){__VA_ARGS__, NULL})
#define NOTHING ((const char *const[]){NULL})

static cone make(const char *const *zeros, const char *const *positives)
{
    cone c;
    cone_init(&c, &e, &r);
    add_all(&c, cone_add_zero, zeros);
    add_all(&c, cone_add_positive, positives);
    cr_assert(cone_reduce(&c));
    return c;
}

static bool includes(cone *outer, const cone *inner)
{
    bool all = true;
    for (uint32_t i = 0; i < inner->zeros.members.size; i++)
        all = all && cone_has_zero(NULL, outer, &basis_member(&inner->zeros, i)->p) == ANSWER_SAT;
    VEC_EACH (d, &inner->positives)
        all = all && cone_contains(NULL, outer, &d->p) == ANSWER_SAT;
    return all;
}

static void expect_and_clear(cone *c, const char *const *zeros, const char *const *positives)
{
    cone wanted = make(zeros, positives);
    cr_assert(includes(c, &wanted) && includes(&wanted, c));
    cone_clear(&wanted);
    cone_clear(c);
}

Test(cones, example_3_1_saturation)
{
    cone c = make(NOTHING, LIST("xx-xy", "xy-xx", "xxy-z", "w-xyy", "z-w", "www"));
    cr_assert(cone_saturate(&c));
    expect_and_clear(&c, LIST("xy-xx", "xxx-z", "yz-xz", "w-z"), LIST("zzz"));
}

Test(cones, example_3_2_intersection)
{
    cone a = make(LIST("x-1"), LIST("1-y")), b = make(LIST("y-2"), LIST("xx-2")), both;
    cone_init(&both, &e, &r);
    cr_assert(cone_intersect(&both, &a, &b, TAG, &all_kept));
    expect_and_clear(&both, LIST("xy-2x-y+2"), LIST("2-y", "xx-y", "xx-1"));
    cone_clear(&a);
    cone_clear(&b);
}

Test(cones, example_4_1_cutting_planes)
{
    cone c = make(NOTHING, LIST("x-2y+1", "x+2y", "-x"));
    add_all(&c, cone_add_integer, LIST("2x", "2y"));
    bool grown = false;
    cr_assert(cone_cut(&grown, &c) && grown);
    cone cut = make(NOTHING, LIST("x", "-x", "y", "1-2y"));
    cr_assert(includes(&c, &cut) && includes(&cut, &c));
    cone_clear(&cut);
    cr_assert(cone_close(&c));
    mpoly whole = parse("4y+xz+3"), half = parse("y");
    cr_assert_eq(cone_has_integer(NULL, &c, &whole), ANSWER_SAT);
    cr_assert_eq(cone_has_integer(NULL, &c, &half), ANSWER_UNSAT);
    linear_clear(&whole);
    linear_clear(&half);
    expect_and_clear(&c, LIST("x"), LIST("y", "1-2y"));
}

Test(cones, a_cut_can_grow_the_ideal_and_so_allow_another)
{
    cone c = make(NOTHING, LIST("2x+1", "1-2x", "xy+2z-1"));
    add_all(&c, cone_add_integer, LIST("x", "z"));
    cr_assert(cone_close(&c));
    expect_and_clear(&c, LIST("x"), LIST("z-1"));
}

Test(cones, linear_restriction_drops_a_difference_times_an_invariant)
{
    cone c = make(LIST("y-xz", "w-xx"), NOTHING), restricted;
    cone_init(&restricted, &e, &r);
    uint8_t roles[] = {ROLE_KEPT, ROLE_LINEAR, ROLE_LINEAR, ROLE_LINEAR};
    cr_assert(cone_project(&restricted, &c, &(byte_vec){roles, LENGTH(roles), 0}));
    expect_and_clear(&restricted, NOTHING, LIST("w-xx", "xx-w"));
    cone_clear(&c);
}

static cone random_cone(uint32_t first)
{
    cone c;
    cone_init(&c, &e, &r);
    mpoly_vec shift = {0};
    for (uint32_t i = 0; i < VARIABLES; i++)
        vec_push(&shift, mpoly_term(RAT(1), monomial_power(&r, first + i, 1)));
    for (uint32_t i = 0, zeros = env_random(&e, 3); i < zeros + 3; i++) {
        mpoly p = random_mpoly(&e, &r, VARIABLES, 2), moved = mpoly_compose(&r, &p, &shift);
        (i < zeros ? cone_add_zero : cone_add_positive)(&c, &moved, i);
        linear_clear(&p);
        linear_clear(&moved);
    }
    mpoly_vec_clear(&shift);
    cr_assert(cone_saturate(&c));
    return c;
}

/* Often a member of `c`. */
static mpoly random_probe(const cone *c, uint32_t variables)
{
    mpoly p = random_mpoly(&e, &r, variables, 1 + env_random(&e, 2));
    if (env_random(&e, 2))
        linear_reset(&p);
    VEC_EACH (d, &c->positives)
        if (env_random(&e, 2))
            linear_addmul(&p, RAT(random_between(&e, 1, 3)), &d->p);
    for (uint32_t i = 0; i < c->zeros.members.size; i++) {
        mpoly factor = random_mpoly(&e, &r, variables, 1);
        mpoly_addmul(&p, &r, RAT(1), &factor, &basis_member(&c->zeros, i)->p);
        linear_clear(&factor);
    }
    return p;
}

static bool has(cone *c, const mpoly *p)
{
    return cone_contains(NULL, c, p) == ANSWER_SAT;
}

Test(cones, a_polynomial_is_in_the_intersection_exactly_when_it_is_in_both)
{
    uint32_t members = 0;
    for (int round = 0; round < 150; round++) {
        cone a = random_cone(0), b = random_cone(0), both;
        cone_init(&both, &e, &r);
        cr_assert(cone_intersect(&both, &a, &b, TAG, &all_kept));
        for (int i = 0; i < 30; i++) {
            mpoly p = random_probe((cone *[]){&a, &b, &both}[i % 3], VARIABLES);
            cr_assert_eq(has(&both, &p), has(&a, &p) && has(&b, &p), "round %d", round);
            members += i % 3 < 2 && has(&both, &p);
            linear_clear(&p);
        }
        cone_clear(&a);
        cone_clear(&b);
        cone_clear(&both);
    }
    cr_assert_gt(members, 300);
}

Test(cones, the_short_cuts_of_a_meet_agree_with_plain_intersection)
{
    /* The first half is checked after each cone; in the second, points gather in batches. */
    for (uint32_t round = 0; round < 120; round++) {
        meet m = {.tag = TAG, .roles = &all_kept};
        cone plain = make(LIST("1"), NOTHING);
        for (uint32_t k = 0; k < 5; k++) {
            cone given = make(NOTHING, NOTHING), both = make(NOTHING, NOTHING),
                 *own = cone_new(&e, &r);
            for (uint32_t i = 0; i < 4; i++) {
                mpoly p = mpoly_term(RAT(random_between(&e, 1, 4)), MONOMIAL_ONE);
                int64_t slope = random_between(&e, 1, 2);
                linear_push(&p, RAT(i < 2 ? slope : -slope), monomial_power(&r, i % 2, 1));
                if (round % 2 || (k == round % 5 && round % 4))
                    cone_add_positive(&given, &p, NONE);
                else if (i < 2)
                    cone_add_zero(&given, &p, NONE);
                linear_clear(&p);
            }
            cr_assert(cone_saturate(&given) && cone_project(own, &given, &all_kept) &&
                      meet_add(&m, own));
            cr_assert(cone_intersect(&both, &plain, &given, TAG, &all_kept));
            if (round < 60 || !m.may_wait || k == 4)
                cr_assert(meet_settle(&m) && includes(&both, m.common) && includes(m.common, &both),
                          "round %u", round);
            SWAP(plain, both);
            cone_clear(&given);
            cone_clear(&both);
        }
        cone_clear(&plain);
        meet_clear(&m);
    }
}

Test(cones, a_polynomial_is_in_the_preimage_exactly_when_its_image_is_in_the_cone)
{
    uint8_t roles[] = {ROLE_KEPT, ROLE_KEPT};
    uint32_t members = 0;
    for (int round = 0; round < 150; round++) {
        cone c = random_cone(2), preimage;
        cone_init(&preimage, &e, &r);
        mpoly_vec images = {0};
        for (uint32_t i = 0; i < 2; i++) {
            /* Every other round, this is a projection. */
            mpoly image = mpoly_term(RAT(1), monomial_power(&r, 2 + i, 1));
            if (round % 2)
                linear_push(&image, RAT(random_between(&e, -2, 2)), monomial_power(&r, 4, 1 + i));
            linear_normalise(&image);
            vec_push(&images, image);
        }
        cr_assert(cone_preimage(&preimage, &c, &images, &(byte_vec){roles, LENGTH(roles), 0}));
        for (int i = 0; i < 30; i++) {
            mpoly p = i % 2 ? random_probe(&preimage, 2) : random_mpoly(&e, &r, 2, 2),
                  image = mpoly_compose(&r, &p, &images);
            cr_assert_eq(has(&preimage, &p), has(&c, &image), "round %d", round);
            members += has(&c, &image);
            linear_clear(&p);
            linear_clear(&image);
        }
        mpoly_vec_clear(&images);
        cone_clear(&c);
        cone_clear(&preimage);
    }
    cr_assert_gt(members, 300);
}

Test(cones, the_origins_of_a_member_suffice_for_it)
{
    for (int round = 0; round < 200; round++) {
        cone whole = make(NOTHING, NOTHING), part = make(NOTHING, NOTHING);
        mpoly_vec inputs = {0};
        for (uint32_t i = 0; i < 6; i++) {
            vec_push(&inputs, random_mpoly(&e, &r, 2, 1 + i % 2));
            cone_add_positive(&whole, &vec_last(&inputs), i);
        }
        cr_assert(cone_saturate(&whole));
        mpoly p = random_probe(&whole, 2);
        bitset origins = {0};
        bool is_member = cone_contains(&origins, &whole, &p) == ANSWER_SAT;
        BITSET_EACH (i, &origins)
            cone_add_positive(&part, &inputs.data[i], i);
        cr_assert(cone_saturate(&part));
        cr_assert_eq(has(&part, &p), is_member, "round %d", round);
        vec_clear(&origins);
        linear_clear(&p);
        mpoly_vec_clear(&inputs);
        cone_clear(&whole);
        cone_clear(&part);
    }
}
