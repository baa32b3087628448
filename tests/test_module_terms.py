"""Terms of the Python module: what they mean, how they print, and how they convert."""
import copy
import itertools
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import sympy

from module import Case, c, printed, solver_of

x, y, z = c.Ints("x y z")
a, b = c.Reals("a b")
p, q = c.Bools("p q")
u, v = c.BitVecs("u v", 4)
f = c.Function("f", c.IntSort(), c.IntSort())
A = c.Array("A", c.IntSort(), c.IntSort())
declared = c.Datatype("List")
declared.declare("cons", ("head", c.IntSort()), ("tail", declared))
declared.declare("nil")
List = declared.create()
items = c.Const("items", List)

FORMS = {
    "i": ["x", "y", "c.IntVal({k})", "({i} + {i})", "({i} - {i})", "({i} * {i})", "({k} * {i})",
          "(-{i})", "({i} / {i})", "({i} % {i})", "c.If({b}, {i}, {i})", "f({i})", "c.ToInt({r})",
          "c.Store(A, {i}, {i})[{i}]", "c.K(c.IntSort(), {i})[{i}]", "List.head({l})",
          "c.BV2Int({w})", "c.Sum({i}, {i}, {i})"],
    "r": ["a", "b", "c.Q({k}, 2)", "({r} + {r})", "({r} - {i})", "({r} * {r})", "({r} / {r})",
          "({r} ** 2)", "({i} ** 2)", "c.If({b}, {r}, {r})"],
    "b": ["p", "q", "c.BoolVal({k})", "c.Not({b})", "c.And({b}, {b})", "c.Or({b}, {b}, {b})",
          "c.Implies({b}, {b})", "c.Xor({b}, {b})", "({b} == {b})", "c.If({b}, {b}, {b})",
          "({i} <= {i})", "({i} > {i})", "({i} == {i})", "({r} < {r})", "({r} >= {r})",
          "({r} != {r})", "c.Distinct({i}, {i}, {i})", "({w} == {w})", "c.ULT({w}, {w})",
          "({l} == {l})", "List.is_nil({l})"],
    "w": ["u", "v", "c.BitVecVal({k}, 4)", "({w} + {w})", "({w} - {w})", "({w} * {w})", "(-{w})",
          "(~{w})", "({w} & {w})", "({w} | {w})", "({w} ^ {w})", "({w} << {w})", "({w} >> {w})",
          "c.Extract(3, 0, {w})", "c.RotateLeft({w}, {w})"],
    "l": ["items", "List.nil", "List.nil", "List.cons({i}, {l})", "List.tail({l})"]}


def random_source(draw, kind, depth):
    class Parts(dict):
        def __missing__(self, key):
            return draw.randint(-2, 2) if key == "k" else random_source(draw, key, depth - 1)
    return draw.choice(FORMS[kind] if depth else FORMS[kind][:3]).format_map(Parts())


def random_terms(count, kinds="irbw"):
    draw = random.Random(1)
    return [eval(random_source(draw, kinds[i % len(kinds)], 3)) for i in range(count)]


class Laws(Case):
    def models(self):
        draw = random.Random(2)
        return [self.model_of([each == draw.randint(-2, 2) for each in (x, y, u, v, f(0), A[1])],
                              2 * a == draw.randint(-3, 3), b * b == 2 + i % 3, p == (i < 3),
                              q == (i % 2 == 0), List.is_nil(items) == (i < 2), x / 0 == i)
                for i in range(6)]

    def test_simplifying_keeps_the_value(self):
        models = self.models()
        styles = [{}, {"som": True}, {"mul_to_power": True, "arith_lhs": True}]
        for term, style in zip(random_terms(1500), itertools.cycle(styles)):
            simple = c.simplify(term, **style)
            for model in models:
                self.assertSame(model.eval(simple, True), model.eval(term, True))

    def test_a_partial_value_is_completed_to_the_value(self):
        whole, part = self.model_of(x == 2, p, u == 3, y == -1, a == 5), self.model_of(x == 2, p)
        for term in random_terms(300):
            self.assertSame(whole.eval(part.eval(term), True), whole.eval(term, True))

    def test_a_term_is_its_function_applied_to_its_arguments(self):
        for term in random_terms(400, "irbwl"):
            self.assertSame(term.decl()(term.children()), term)

    def test_what_is_printed_builds_an_equal_term(self):
        c.set_option(max_width=10 ** 6)
        models = self.models()
        names = {**vars(c), **globals(), "head": List.head, "tail": List.tail, "cons": List.cons,
                 "nil": List.nil, "Int": c.IntSort()}
        for term in random_terms(400):
            # Python computes with bare numbers in its own way.
            term = c.substitute(term, [(c.IntVal(k), y) for k in range(-2, 3) if k != 2]
                                + [(c.BitVecVal(k, 4), v) for k in range(16)]
                                + [(c.Q(k, 2), a) for k in range(-4, 5)])
            if "2" not in str(term).replace("**2", "") and "is(" not in str(term):
                again = eval(str(term), names)
                self.assertTrue(all(model.eval(again == term, True) for model in models), term)

    def test_a_script_reads_back_as_equal_formulas(self):
        formulas, models = random_terms(200, "b"), self.models()
        for formula, read in zip(formulas, c.parse_smt2_string(solver_of(formulas).to_smt2())):
            self.assertTrue(all(model.eval(read == formula, True) for model in models), formula)

    def test_the_tests_for_overflow_agree_with_the_integers(self):
        for m, n in itertools.product(range(-4, 4), repeat=2):
            s, t = c.BitVecVal(m, 3), c.BitVecVal(n, 3)
            for formula, holds in [
                    (c.BVAddNoOverflow(s, t, True), m + n < 4),
                    (c.BVAddNoOverflow(s, t, False), m % 8 + n % 8 < 8),
                    (c.BVAddNoUnderflow(s, t), m + n >= -4), (c.BVSubNoOverflow(s, t), m - n < 4),
                    (c.BVSubNoUnderflow(s, t, True), m - n >= -4),
                    (c.BVSubNoUnderflow(s, t, False), m % 8 >= n % 8),
                    (c.BVMulNoOverflow(s, t, True), m * n < 4),
                    (c.BVMulNoOverflow(s, t, False), (m % 8) * (n % 8) < 8),
                    (c.BVMulNoUnderflow(s, t), m * n >= -4), (c.BVSNegNoOverflow(s), m != -4),
                    (c.BVSDivNoOverflow(s, t), (m, n) != (-4, -1))]:
                self.assertEqual(bool(formula), holds, formula)
        for k in range(16):
            self.assertValid(c.Implies(v == k, c.And(c.RotateLeft(u, v) == c.RotateLeft(u, k),
                                                     c.RotateRight(u, v) == c.RotateRight(u, k))))


class Forms(Case):
    def test_terms_print_as_in_z3(self):
        for text in ["x + y - z", "x - (y - z)", "(x*y)/z", "-(x + y)", "(-a)**2", "x**2 + 1 >= a",
                     "x%y != 0", "(x == y) == p", "If(p, x, 1)", "u & (v | u)", "(u << 1) + v",
                     "ULT(u, 3)", "Extract(2, 1, u)", "Store(A, x, y)[1]", "ToReal(x) + a",
                     "ForAll([x, y], Exists(z, f(x) < y + z))", "Distinct(x, y, z)", "2**x"]:
            self.assertShows(eval(text, {**vars(c), **globals()}), text)
        self.assertShows([c.Sqrt(a), u.sort(), A.sort(), (x + 1).decl(), f, c.K(c.IntSort(), 1)],
                         "[a**(1/2), BitVec(4), Array(Int, Int), +, f, K(Int, 1)]")
        self.assertEqual((x + y + 2 * z).sexpr(), "(+ x y (* 2 z))")

    def test_a_long_term_is_broken_and_cut(self):
        long = c.And([each > 0 for each in c.IntVector("x", 200)])
        self.assertTrue(str(long).startswith("And(x__0 > 0,\n    x__1 > 0,\n"))
        self.assertTrue(str(long).endswith(",\n    ...)"))
        c.set_option(max_lines=2)
        self.assertEqual(printed(c.pp, [long]), "[And(x__0 > 0,\n     x__1 > 0,\n...\n")

    def test_simplified_terms_have_z3s_form(self):
        for term, text in [(x + y + 2 * x + 3, "3 + 3*x + y"), (x < y + x + 2, "Not(y <= -2)"),
                           (2 * x <= 5, "x <= 2"), (c.And(p, c.And(q, p), True), "And(p, q)"),
                           (u - v - 1, "15 + u + 15*v"), (y * x - x * y, "0"),
                           (c.Sqrt(2) * c.Sqrt(8), "4"), (c.Cbrt(-c.Sqrt(2)), "-1.1224620483?")]:
            self.assertShows(c.simplify(term), text)
        self.assertShows(c.simplify((a + b) ** 2, som=True, mul_to_power=True),
                         "a**2 + 2*a*b + b**2")

    def test_powers_are_reals_that_may_stand_for_integers(self):
        self.assertShows(self.model_of(x == 3).eval(x ** 2 / 2), "9/2")
        self.assertShows(self.model_of(x == 3).eval((x ** 2 + 1) % 4), "2")
        self.assertEqual(self.model_of(2 ** x == 1024)[x], 10)
        self.assertShows(self.model_of(a == 4).eval(a ** c.Q(-3, 2)), "1/8")
        self.assertRefused("sort Int, not Real", lambda: a % 2)
        self.assertRefused("not supported", lambda: 2 ** a)

    def test_quantifiers_are_taken_apart(self):
        whole = c.ForAll([x, y], c.Exists(z, f(x) < y + z), patterns=[c.MultiPattern(f(x), f(y))],
                         weight=3, qid="law")
        self.assertShows(whole.body().body(), "f(Var(2)) < Var(1) + Var(0)")
        self.assertEqual((whole.num_vars(), whole.var_name(1), whole.weight(), whole.qid()),
                         (2, "y", 3, "law"))
        self.assertShows(whole.pattern(0), "MultiPattern(f(Var(1)), f(Var(0)))")
        self.assertShows(c.substitute_vars(whole.body(), 5, y), "Exists(z, f(y) < 5 + z)")
        self.assertTrue(c.is_var(whole.body().body().arg(1).arg(0)))

    def test_substitution_captures_no_variable(self):
        below = c.substitute(c.Exists(y, y > x), (x, y))
        self.assertValid(c.ForAll(y, below))
        self.assertShows(c.substitute(f(3) + x, (x, y), (y, x), (c.IntVal(3), x)), "f(x) + y")
        self.assertSame(c.substitute(c.Extract(3, 0, u), (c.IntVal(3), x)), c.Extract(3, 0, u))
        self.assertShows(c.Lambda(x, x * y)[5], "5*y")
        self.assertValid(c.Implies(A == c.Lambda(x, x * y), A[5] == 5 * y))

    def test_data_types(self):
        tree, forest = c.Datatype("Tree"), c.Datatype("Forest")
        tree.declare("leaf", ("name", c.IntSort()))
        tree.declare("node", ("name", c.IntSort()), ("below", forest))
        forest.declare("none")
        forest.declare("more", ("first", c.DatatypeSort("Tree")), ("rest", forest))
        Tree, Forest = c.CreateDatatypes(tree, forest)
        self.assertEqual(c.CreateDatatypes(tree, forest), (Tree, Forest))
        t = c.Const("t", Tree)
        model = self.model_of(Tree.is_node(t), Tree.name(t) == 7,
                              Tree.below(t) == Forest.more(Tree.leaf(1), Forest.none))
        self.assertShows(model[t], "node(7, more(leaf(1), none))")
        self.assertShows([model.eval(old.update_field(Tree.name, 8)) for old in (t, Tree.leaf(1))],
                         "[node(8, more(leaf(1), none)), leaf(1)]")
        first, second = c.EnumSort("E", ["e"])[0], c.EnumSort("E", ["e", "g"])[0]
        self.assertValid(c.Const("k", first) == first.e)
        self.model_of(c.Const("k", first) == first.e, c.Const("k", second) != second.e)
        _, pair, (left, _) = c.TupleSort("Pair", [c.IntSort(), c.BoolSort()])
        self.assertSame(c.simplify(left(pair(x, p))), x)

    def test_recursive_functions(self):
        factorial = c.RecFunction("factorial", c.IntSort(), c.IntSort())
        self.assertRefused("no definition yet", solver_of, factorial(3) == 6)
        c.RecAddDefinition(factorial, [x], c.If(x <= 0, 1, x * factorial(x - 1)))
        self.assertValid(factorial(4) == 24)
        self.assertEqual(c.simplify(factorial(20)), 2432902008176640000)
        self.assertEqual(self.model_of(x == 5).eval(factorial(x)), 120)
        endless = c.RecFunction("endless", c.IntSort(), c.IntSort())
        c.RecAddDefinition(endless, x, endless(x + 1))
        self.assertRefused("within the limits", c.simplify, endless(0))


class Python(Case):
    def test_only_a_plain_formula_has_a_truth_value(self):
        for formula in (x > 0, x == y, x != 1, p, c.ForAll(x, f(x) > 0)):
            self.assertRefused("not plain", bool, formula)
        self.assertRefused("not plain", lambda: 0 < x < 5)
        self.assertRefused("no truth value", bool, x)
        self.assertTrue(x == x and c.IntVal(2) < 3 and not c.RealVal(1) == 2)
        self.assertFalse(x == None)  # noqa: E711
        self.assertEqual({x: 1, y: 2, 0: 3, x.decl(): 4}[c.Int("y")], 2)

    def test_numbers_convert_exactly(self):
        huge = 7 ** 20000
        self.assertTrue(self.model_of(x == huge)[x].as_long() == huge)
        for number in (Fraction(huge, 3), Decimal("1.000000000000000000000000000000000001e-40")):
            self.assertTrue(self.model_of(a == number)[a].as_fraction() == Fraction(number))
        self.assertShows([c.RealVal(0.1), a + "1/3", x + 1.5, c.BitVecVal(-1, 8).as_signed_long()],
                         "[1/10, a + 1/3, ToReal(x) + 3/2, -1]")
        self.assertEqual([c.Q(-1, 8).as_decimal(k) for k in (2, 5)], ["-0.12?", "-0.125"])
        self.assertEqual(("abc"[c.IntVal(1)], float(c.Q(1, 4))), ("b", 0.25))
        for number in (float("nan"), Decimal("inf"), "1/0", "one", Decimal("1e999999999")):
            self.assertRefused("finite|digits", c.RealVal, number)
        self.assertRefused("expected an integer", c.IntVal, 0.5)

    def test_sympy_both_ways(self):
        n, s = sympy.Symbol("x", integer=True), sympy.Symbol("a", real=True)
        self.assertEqual(c.to_sympy(a ** 2 + c.Q(1, 3) * x), s ** 2 + n / 3)
        self.assertEqual(sympy.sympify(c.simplify(c.Sqrt(2))), sympy.sqrt(2))
        self.assertValid(c.from_sympy(sympy.expand((s + n) ** 2)) == (a + x) ** 2)
        self.assertValid(a + sympy.Rational(1, 2) * s == 1.5 * a)
        self.assertSame(c.from_sympy(sympy.Symbol("t") + 1, {sympy.Symbol("t"): y}), 1 + y)
        root = c.from_sympy(sympy.rootof(s ** 5 - s - 1, 0))
        self.assertEqual(root.as_decimal(5), "1.16730?")
        self.assertSame(c.from_sympy(c.to_sympy(root)), root)
        for m, k in itertools.product((-7, 7), (-3, 3)):
            self.assertEqual(c.to_sympy(x / y).subs({n: m, c.to_sympy(y): k}),
                             c.simplify(c.IntVal(m) / k).as_long())
            self.assertEqual(self.model_of(x == m).eval(c.from_sympy(sympy.Mod(n, k))), m % k)
        for formula in (c.Implies(c.And(p, x % 3 == 1), c.If(q, a, 2) > abs(a)), p == (a <= x)):
            self.assertValid(c.from_sympy(c.to_sympy(formula)) == formula)
        self.assertRefused("nothing for SymPy's sin", c.from_sympy, sympy.sin(s))
        self.assertRefused("SymPy has no", c.to_sympy, u + 1)

    def test_a_notebook_gets_mathematics(self):
        claim = c.ForAll(a, c.Implies(a / 2 >= c.Real("theta_1"), a ** 2 != 3))
        self.assertEqual(c.to_latex(claim),
                         r"\forall a.\; \frac{a}{2} \geq \theta_{1} \Rightarrow {a}^{2} \neq 3")
        self.assertEqual((x - (y + 1))._repr_latex_(), r"$\displaystyle x - \left(y + 1\right)$")
        self.assertIn(r"x &= 3", self.model_of(x == 3, f(x) == 1)._repr_latex_())
        self.assertNotRegex(c.to_latex(c.Int(r"$<b>\input{}")), r"[$<]|\\input")
        for term in random_terms(100, "irbwl"):
            self.assertEqual(c.to_latex(term).count("{"), c.to_latex(term).count("}"))

    def test_deep_and_shared_terms_do_no_harm(self):
        deep = shared = x
        for i in range(20000):
            deep = f(deep)
        for i in range(100):
            shared = c.If(shared > 0, shared, i)
        for term in (deep, shared):
            self.assertIn("...", str(term))
            self.assertIn(r"\ldots", c.to_latex(term))
            self.assertSame(c.substitute(c.substitute(term, (x, y)), (y, x)), term)
            self.assertSame(c.parse_smt2_string(solver_of(term > 0).sexpr())[0], term > 0)
            self.assertTrue(c.is_int(c.simplify(term)))

    def test_any_name_stays_a_name(self):
        names = ["a|b", "a%7cb", "\\", "and", "", "x) (assert false", "é\n", "let", "x", "?t!1"]
        variables = [c.Int(name) for name in names] + [c.Real("x")]
        solver = solver_of([variable == i for i, variable in enumerate(variables)],
                           c.Exists(variables[:2], variables[0] != variables[1]))
        self.assertEqual(solver.check(), c.sat)
        self.assertEqual([symbol.name() for symbol in solver.model()], names + ["x"])
        self.assertEqual(len(self.model_of(c.parse_smt2_string(solver.to_smt2()))), len(variables))
        self.assertEqual(self.model_of(variables[0] == 1).sexpr(), "(define-fun |a%7cb| () Int 1)")

    def test_a_fresh_variable_is_no_other(self):
        fresh = c.FreshInt()
        alike = c.Int(str(fresh))
        self.assertEqual(self.model_of(fresh == alike + 1, alike == 2)[fresh], 3)
        self.assertValid(c.Exists([fresh, alike], fresh != alike))
        self.model_of(c.parse_smt2_string(solver_of(fresh != alike).to_smt2()))

    def test_what_conifer_lacks_says_so(self):
        self.assertRefused("String is not supported: Conifer has no strings", c.String, "s")
        self.assertRefused("floating-point", c.z3.FPSort, 8, 24)
        with self.assertRaisesRegex(c.Z3Exception, "callbacks"):
            class Propagator(c.UserPropagateBase):
                pass

    def test_misuse_raises_one_exception(self):
        self.assertIs(copy.deepcopy(x), x)
        for words, misuse in [
                ("sort BitVec.4., not Int", lambda: u + x), ("a formula", lambda: c.And(x, p)),
                ("takes 1 argument", lambda: f(1, 2)), ("not NoneType", lambda: x + None),
                ("null character", lambda: c.Int("a\0")), ("j <= i", lambda: c.Extract(9, 0, u)),
                ("only a variable", lambda: c.ForAll(x + 1, p)), ("no end", lambda: list(A)),
                ("made by functions", lambda: c.ArithRef(5)), ("pickled", lambda: pickle.dumps(x)),
                ("at least one bit", lambda: c.BitVec("w", 0)), ("no //", lambda: x // 2)]:
            self.assertRefused(words, misuse)

    def test_no_arguments_make_a_function_fail_in_another_way(self):
        draw = random.Random(3)
        values = [x, a, p, u, A, f, items, List, c.IntSort(), declared, c.ForAll(x, x > y), None, 0,
                  2, -1, 10 ** 30, 0.5, "", "x", b"x", [], [x, p], [(p, 1)], (x, y), {}, object()]
        # These touch files, or are classes that only the module itself makes.
        skipped = """verify parse_smt2_file Fraction AstVector ApplyResult CertificateCheck Finding
            FuncEntry FuncInterp OptimizeObjective Verification""".split()
        for name, function in list(vars(c).items()):
            if name[0] == "_" or name in skipped or not callable(function):
                continue
            for count in range(120):
                arguments = [draw.choice(values) for _ in range(count % 4)]
                try:
                    printed(lambda: repr(function(*arguments)))
                except c.ConiferError:
                    pass
                except TypeError as fault:
                    self.assertRegex(str(fault), "positional argument", (name, arguments))
