"""Solvers of the Python module, and what only Conifer has."""
import copy
import doctest
import os
import re
import threading
from xml.etree import ElementTree

from module import Case, c, printed, run_python, solver_of
from test_programs import ROOT, Folder

x, y, z = c.Ints("x y z")
a, b, t = c.Reals("a b t")
p, q, r = c.Bools("p q r")
f = c.Function("f", c.IntSort(), c.IntSort())
ENDLESS = x ** 3 + y ** 3 + z ** 3 == 33


class Solving(Case):
    def test_terms_and_models_outlive_levels_and_solvers(self):
        solver = c.Solver()
        with solver:
            square = c.Int("n") * c.Int("n") == 49
            solver.add(square, c.Int("n") < 0)
            self.assertEqual(solver.check(), c.sat)
        model = solver.model()
        self.assertEqual((len(solver.assertions()), solver.check(square, c.Int("n") > 7)),
                         (0, c.unsat))
        self.assertRefused("no model", solver.model)
        self.assertRefused("cannot pop 1 of 0", solver.pop)
        del solver
        self.assertShows(model, "[n = -7]")
        self.assertShows([model[y], model.eval(y + c.Int("n")), model.eval(y, True)],
                         "[None, -7 + y, 0]")

    def test_a_symbol_comes_back_after_a_pop(self):
        solver = c.Solver()
        for i in range(3):
            with solver:
                solver.add(c.Sqrt(a) == i, b == c.simplify(c.Sqrt(2)))
                self.assertEqual(solver.check(a != i * i, a >= 0), c.unsat)
                self.assertEqual(solver.check(b * b != 2), c.unsat)

    def test_irrational_values_are_exact_terms(self):
        solver, roots = solver_of(a ** 3 - 3 * a + 1 == 0), []
        while solver.check() == c.sat:
            roots.append(solver.model()[a])
            solver.add(a != roots[-1])
        self.assertEqual(sorted(root.as_decimal(4) for root in roots),
                         ["-1.8793?", "0.3472?", "1.5320?"])
        self.assertShows([c.simplify(c.Sum(roots)), roots[0].poly()], "[0, [1, -3, 0, 1]]")
        self.assertRefused("irrational", roots[0].as_fraction)
        self.assertEqual(float(self.model_of(c.Sqrt(a) == c.Cbrt(b), b == 2, a > 0)[a]),
                         1.5874010519681996)

    def test_nothing_is_known_of_the_root_of_a_negative_number(self):
        self.model_of(c.Sqrt(a) < 0)
        self.assertValid(c.Implies(a == b, c.Sqrt(a) == c.Sqrt(b)))
        self.assertValid(c.ForAll(a, c.Implies(a >= 0, c.Sqrt(a) >= 0)))

    def test_functions_arrays_and_sorts_in_a_model(self):
        S = c.DeclareSort("S")
        g, (m, n) = c.Function("g", S, S), c.Consts("m n", S)
        A = c.Array("A", S, c.IntSort())
        model = self.model_of(g(m) == n, g(n) == m, m != n, A[m] == 3, A[n] == 4, f(2) == 5)
        self.assertShows([model[f], model[f].as_list()], "[[2 -> 5, else -> 0], [[2, 5], 0]]")
        self.assertSame(model.eval(g(model[m])), model[n])
        self.assertEqual(c.simplify(model[A][model[n]]), 4)
        self.assertIn(model[m], model[S])
        self.assertEqual([str(each) for each in model[S]],
                         [f"S!val!{i}" for i in range(len(model[S]))])
        self.assertRefused("outside its model", solver_of, m == model[n])
        law = c.ForAll(x, f(x) > 1)
        self.assertTrue(self.model_of(law).eval(law))
        model = self.model_of(c.ForAll(x, f(x) == x * y), f(2) == 6)
        self.assertShows([model.eval(f(100)), model.eval(f(7) + z), model[f].else_value()],
                         "[300, 21 + z, Var(0)*y]")

    def test_cores(self):
        solver = solver_of(c.Implies(p, x > 5))
        solver.assert_and_track(x < 3, "small")
        solver.assert_and_track(y > 0, q)
        self.assertEqual(solver.check(p, r), c.unsat)
        self.assertShows(solver.unsat_core(), "[small, p]")
        self.assertEqual(solver.check(c.ForAll(y, y * y > x), x > 0), c.unsat)
        self.assertShows(solver.unsat_core(), "[ForAll(y, y*y > x), x > 0]")
        self.assertEqual(solver.check(), c.sat)
        self.assertShows(solver_of(c.Implies(p, x == 2)).consequences([p, q], [x, r]),
                         "(sat, [Implies(p, x == 2)])")
        solver = c.Solver()
        solver.set("smt.core.minimize", True)
        self.assertEqual(solver.check(x * y == 6, x == 2, y == 4, x == 5), c.unsat)
        core = solver.unsat_core()
        for i in range(len(core)):
            self.assertEqual(solver.check(core[:i] + core[i + 1:]), c.sat)

    def test_options_and_statistics(self):
        for limit, reason in [({"timeout": 50}, "timeout"), ({"rlimit": 100}, "resourceout"),
                              ({"tick_limit": 100}, "resourceout")]:
            solver = solver_of(ENDLESS)
            solver.set(**limit, auto_config=False)
            self.assertEqual((copy.copy(solver).check(), solver.check()), (c.unknown, c.unknown))
            self.assertEqual(solver.reason_unknown(), reason)
        self.assertEqual(dict(solver.statistics())["queries"], solver.statistics().queries)
        self.assertRefused("did you mean 'time-limit'", solver.set, time_limt=1)
        self.assertRefused("neither true nor false", bool, c.unknown)
        c.set_param(rlimit=100, rational_to_decimal=True, precision=3)
        self.assertEqual(printed(c.solve, ENDLESS), "failed to solve\n")
        self.assertShows(c.Q(2, 3), "0.666?")

    def test_solve_and_prove(self):
        self.assertEqual(printed(c.solve, x > 0, x < 0), "no solution\n")
        self.assertEqual(printed(c.prove, x * x >= x), "proved\n")
        self.assertEqual(printed(c.prove, x * x > 0), "counterexample\n[x = 0]\n")

    def test_scripts(self):
        solver = c.Solver()
        solver.from_string("""(set-logic ALL) (declare-const x Int)
            (declare-datatypes ((Pair 1)) ((par (T) ((pair (left T) (right T))))))
            (define-fun below ((n Int)) Bool (exists ((k Int)) (and (> k 0) (= (+ x k) n))))
            (push) (assert false) (pop) (declare-const two (Pair Int)) (check-sat) (get-model)""")
        solver.from_string("(assert (forall ((k Int)) (=> (> k 4) (below k))))"
                           "(assert (= two (pair x (- 9 x 1)))) (assert (<= 4 x 7))")
        self.assertRefused("line 1 column 24: unknown symbol 'w'", solver.from_string,
                           "(assert false) (assert w)")
        self.assertRefused("not supported", solver.from_string, "(declare-const s String)")
        self.assertRefused("sort parameters", solver.from_string, """(declare-sort-parameter T)
            (assert (forall ((s T) (t T)) (= s t)))""")
        again = c.Solver()
        again.from_string(solver.to_smt2())
        for each in (solver, again):
            self.assertEqual(each.check(), c.sat)
            self.assertShows(each.model(), "[x = 4, two = pair(4, 4)]")
        colour, (red, _) = c.EnumSort("Colour", ["red", "blue"])
        script = "(declare-const k C) (assert (= (g n) (ite (= k red) 1 2)))"
        self.assertShows(c.parse_smt2_string(script, {"C": colour}, {"g": f, "n": y}),
                         "[f(y) == If(k == red, 1, 2)]")
        self.assertRefused("cannot read", solver.from_file, ROOT / "absent.smt2")

    def test_tactics(self):
        goal = c.Goal()
        goal.add(c.Or(x == 1, x == 7), y == x + 1, y > z, z > 5)
        found, = c.Then("split-clause", c.When(c.Probe("size") > 1, "solve-eqs"))(goal)[1:]
        self.assertEqual({*c.get_vars(found.as_expr())}, {z})
        self.assertTrue(found.convert_model(self.model_of(found)).eval(goal.as_expr()))
        self.assertShows(c.Tactic("qe")(c.Exists(a, a * a == b)), "[[b >= 0]]")
        self.assertEqual(printed(c.solve_using, c.Then("nla2bv", "smt").solver(), x * x == 0),
                         "[x = 0]\n")
        self.assertRefused("cannot apply the tactic 'bit-blast'", c.Tactic("bit-blast"), goal)


class Optima(Case):
    def test_values(self):
        u = c.BitVec("u", 8)
        solver = solver_of(a * a <= 2, b < 3, u & 1 == 0, kind=c.Optimize)
        solver.set(priority="box")
        goals = [solver.maximize(a), solver.maximize(b), solver.minimize(x), solver.maximize(u)]
        self.assertRefused("no bounds", goals[0].value)
        self.assertEqual(solver.check(), c.sat)
        self.assertShows([goal.value() for goal in goals],
                         "[1.4142135623?, 3 + -1*epsilon, -1*oo, 254]")

    def test_soft_constraints_levels_and_scripts(self):
        solver = solver_of(x + y == 4, x >= 0, y >= 0, kind=c.Optimize)
        solver.push()
        solver.minimize(x)
        solver.pop()
        cost = solver.add_soft(x > 2, 3, "a|group")
        product = solver.maximize(x * y)
        solver.add_soft(y > 2, "1/2", "a|group")
        again = c.Optimize()
        again.from_string(str(solver))
        solver.push()
        self.assertEqual((solver.check(), again.check()), (c.sat, c.sat))
        solver.pop()
        self.assertShows([cost.value(), product.value(), again.model()[x]], "[1/2, 3, 3]")

    def test_a_front(self):
        solver, front = solver_of(x + y <= 2, x >= 0, y >= 0, kind=c.Optimize), []
        solver.set(priority="pareto")
        solver.assert_and_track(x != 1, p)
        goals = solver.maximize(x), solver.maximize(y)
        while solver.check() == c.sat:
            front.append([goal.value().as_long() for goal in goals])
        self.assertEqual(sorted(front), [[0, 2], [2, 0]])


class Extras(Case, Folder):
    def setUp(self):
        Case.setUp(self)
        Folder.setUp(self)

    def test_elimination_and_its_picture(self):
        found = c.eliminate(c.Exists(t, t * t + a * t + b == 0))
        self.assertValid(found == (a * a >= 4 * b))
        self.assertTrue(ElementTree.fromstring(found._repr_svg_()).tag.endswith("svg"))
        self.assertIn("<svg", found._repr_html_())
        self.assertRefused("could not be removed", c.eliminate, c.Exists(x, x * x == y))
        self.assertIsNone(c.region(a + b + t > 0)._repr_html_())
        self.assertRefused("one or two free variables", c.region(p).svg)
        ElementTree.fromstring(c.region(c.Real("<&") > 0)._repr_html_())

    def test_consequences(self):
        found = c.consequences([a == t + 1, b == t * t], [a, b])
        self.assertTrue(found.is_complete)
        self.assertValid(found == (b == (a - 1) ** 2))
        self.assertShows(c.consequences(c.And(x >= y, y >= 2), x).facts(), "[x >= 2]")
        self.assertValid(c.Not(c.consequences([x > 0, x < 0])))
        self.assertFalse(c.consequences(ENDLESS, tick_limit=10).is_complete)

    def test_certificates(self):
        odd = c.Real("a|b")
        certificate = c.certify(c.Implies(odd ** 2 + b ** 2 <= 1, odd * b <= c.Q(1, 2)))
        self.assertEqual((bool(certificate.check()), certificate.check().verdict), (True, "valid"))
        certificate.script = certificate.script.replace("(/ 1.0 2.0)", "(/ 1.0 3.0)")
        self.assertFalse(certificate.check())
        self.assertShows(certificate.check(), "invalid")
        self.assertRefused("the answer is sat", c.certify, x > 0)
        solver = solver_of(x * x < 9)
        solver.assert_and_track(x > y, p)
        self.assertEqual(solver.check(y > 2), c.unsat)
        self.assertTrue(solver.certificate().check())
        solver = solver_of(x * x < 9, kind=c.Optimize)
        solver.maximize(x)
        self.assertTrue(solver.certificate().check())

    def test_verifying(self):
        result = c.verify(ROOT / "examples" / "c" / "midpoint.c")
        self.assertEqual((bool(result), result.verdict, result.failures[0].kind),
                         (False, "false", "assertion"))
        self.assertTrue(result.failures[0].inputs)
        result = c.verify(ROOT / "examples" / "c" / "gcd.c", property="termination")
        self.assertTrue(result and result.ranking)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)
        self.write("-o; $x.c", "int main(void) { return 1 / N; }")
        self.assertEqual([c.verify("-o; $x.c", flags=[f"-DN={n}"]).verdict for n in (0, 1)],
                         ["false", "true"])
        self.assertRefused("undeclared identifier", c.verify, "-o; $x.c")
        self.assertRefused("wings", c.verify, "-o; $x.c", wings=2)


class Process(Case):
    def test_other_threads_run_during_a_query_and_may_end_it(self):
        solver, answers = solver_of(ENDLESS), []
        thread = threading.Thread(target=lambda: answers.append(solver.check()))
        thread.start()
        while not solver._is_checking:
            pass
        self.assertEqual(self.model_of(x * x == 49, x > 0)[x], 7)
        self.assertRefused("another thread", solver.add, p)
        solver.interrupt()
        thread.join()
        self.assertEqual((answers, solver.reason_unknown()), ([c.unknown], "interrupted"))
        self.assertEqual(solver.check(x == 0, y == 0), c.unsat)

    def test_threads_share_terms(self):
        found = {}

        def work(n):
            for k in range(2, 40):
                found[n, k] = self.model_of(x * x == (n + k) ** 2, x > 0, a * a == k)[x].as_long()
        threads = [threading.Thread(target=work, args=(n,)) for n in range(4)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        self.assertEqual(found, {(n, k): n + k for n in range(4) for k in range(2, 40)})

    def test_a_signal_ends_a_query_with_its_exception(self):
        result = run_python("""
import os, signal, threading, time
x, y, z = Ints("x y z")
s = Solver()
s.add(x ** 3 + y ** 3 + z ** 3 == 33)
def press():
    while not s._is_checking:
        time.sleep(0.01)
    time.sleep(0.1)
    os.kill(os.getpid(), signal.SIGINT)
signal.signal(signal.SIGINT, signal.default_int_handler)
for threads in (1, 2):
    s.set(threads=threads)
    threading.Thread(target=press).start()
    try:
        s.check()
    except KeyboardInterrupt:
        print("stopped", s.check(x == 0, y == 0))
threading.Thread(target=s.check, daemon=True).start()
""")
        self.assertEqual((result.stdout, result.stderr, result.returncode),
                         ("stopped unsat\n" * 2, "", 0))

    def test_what_is_dropped_is_freed(self):
        result = run_python("""
import resource
kept, peaks = Solver(), []
for i in range(3000):
    x = Int(f"{i} " * 2000)
    s = Solver()
    s.add(x == 10 ** 3000 + i)
    assert s.check() == sat and s.model()[x] > 0
    with kept:
        kept.add(x > i)
    peaks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
print(peaks[-1] - peaks[500])
""")
        self.assertLess(int(result.stdout), 2000, result.stderr)

    def test_the_import_loads_little(self):
        result = run_python("import sys; print(*sys.modules)")
        self.assertIn("conifer", result.stdout.split())
        self.assertFalse({"typing", "subprocess", "json", "sympy"} & {*result.stdout.split()})


class Manual(Case):
    def test_the_guide(self):
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(ROOT)
        blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
        test = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, "python.md", None, 0)
        failed, tried = doctest.DocTestRunner().run(test)
        self.assertEqual((failed, tried > 30), (0, True))

    def test_the_readme(self):
        source, = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
        self.assertEqual(run_python(source).stdout.splitlines(), re.findall(r"# (.*)", source))
