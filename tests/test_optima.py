"""Optima: known ones, and seeded problems against enumeration and against plain queries."""
import itertools
import random
import re
from fractions import Fraction

from test_programs import CONIFER, Folder, run

REALS = "(declare-const x Real)(declare-const y Real)"
INTEGERS = "(declare-const x Int)(declare-const y Int)"
RELATIONS = {"<": "<", "<=": "<=", "=": "==", "distinct": "!=", ">=": ">="}


def number(n):
    if isinstance(n, Fraction):
        return f"(/ {number(n.numerator)} {n.denominator})"
    return str(n) if n >= 0 else f"(- {-n})"


def polynomial(rng, names, degree):
    """In SMT-LIB and in Python."""
    parts = [[rng.choice([-3, -2, -1, 1, 2, 3])] + rng.choices(names, k=rng.randint(i > 0, degree))
             for i in range(rng.randint(2, 3))]
    return ("(+ " + " ".join(f"(* {number(p[0])} 1 {' '.join(p[1:])})" for p in parts) + ")",
            "(" + "+".join("*".join(map(str, p)) for p in parts) + ")")


def formula(rng, names, degree, depth=2):
    if not depth or rng.random() < 0.2:
        relation, bound = rng.choice(list(RELATIONS)), rng.randint(-4, 4)
        text, code = polynomial(rng, names, degree)
        return f"({relation} {text} {number(bound)})", f"({code} {RELATIONS[relation]} {bound})"
    op = rng.choice(["and", "or"])
    a, b = (formula(rng, names, degree, depth - 1) for _ in range(2))
    return f"({op} {a[0]} {b[0]})", f"({a[1]} {op} {b[1]})"


def optima(output):
    """The values of each reply to get-objectives, whose objectives have plain names."""
    return [re.findall(r"^ \(\w* (.*)\)$", reply, re.MULTILINE)
            for reply in output.split("(objectives")[1:]]


def solve(script, *flags):
    return run(CONIFER, *flags, script=script).stdout


class Optima(Folder):
    def best(self, declarations, assertion, goal, term):
        sort = "Int" if declarations == INTEGERS else "Real"
        output = solve(f"{declarations}(assert {assertion})(define-const t {sort} {term})"
                       f"({goal} t)(check-sat)(get-objectives)")
        self.assertTrue(output.startswith("sat\n"), output)
        return optima(output)[0][0]

    def test_each_kind_of_optimum(self):
        circle, root = "(= (+ (* x x) (* y y)) 1)", "(root-obj (+ (^ x 2) (- 2)) 2)"
        for declarations, assertion, goal, term, wanted in [
                (REALS, circle, "maximize", "(+ x y)", root),
                (REALS, circle, "minimize", "(* x y)", "(- (/ 1.0 2.0))"),
                (REALS, "(< (* x x) 2)", "maximize", "x", f"(+ {root} (* (- 1.0) epsilon))"),
                (REALS, "(and (> x 0) (= (* x y) 1))", "minimize", "y", "epsilon"),
                (REALS, "(and (> x 0) (= (* x y) 1))", "maximize", "y", "oo"),
                (REALS, "(> x 3)", "minimize", "x", "(+ 3.0 epsilon)"),
                (REALS, "(< x y)", "minimize", "(- x y)", "(* (- 1) oo)"),
                (REALS, "(> x 0)", "minimize", "(+ x (/ 4 x))", "4"),
                (REALS, "(< (to_int x) 3)", "maximize", "x", "(+ 3.0 (* (- 1.0) epsilon))"),
                (REALS, "true", "minimize", "(+ (abs (- x 1)) (abs (+ x 2)))", "3"),
                (REALS, "(forall ((z Real)) (> (+ (* z z) (* x z) 1) 0))", "maximize", "x",
                 "(+ 2.0 (* (- 1.0) epsilon))"),
                (INTEGERS, "(forall ((z Int)) (=> (< 0 z x) (< z 7)))", "maximize", "x", "7"),
                (INTEGERS, "(= (* 3 x) (+ (* 7 y) 1))", "maximize", "x", "oo"),
                (INTEGERS, "(= y (* x x))", "maximize", "y", "oo"),
                (INTEGERS, "(< (* x x) 1000000000000000000000)", "maximize", "x", "31622776601"),
        ]:
            with self.subTest(assertion=assertion, term=term):
                self.assertEqual(self.best(declarations, assertion, goal, term), wanted)

    def test_integer_optima_agree_with_enumeration(self):
        for seed in range(60):
            rng = random.Random(seed)
            text, code = formula(rng, "xy", 2)
            goals = [polynomial(rng, "xy", 2) for _ in range(2)]
            soft = [(formula(rng, "xy", 1, 0), rng.randint(1, 5)) for _ in range(3)]
            script = (f"{INTEGERS}(assert (and (<= (- 4) x 4) (<= (- 4) y 4) {text}))"
                      f"(define-const a Int {goals[0][0]})(define-const b Int {goals[1][0]})"
                      "(maximize a)(minimize b)" +
                      "".join(f"(assert-soft {f[0]} :weight {w} :id g)" for f, w in soft))
            costs = {(-eval(goals[0][1], at), eval(goals[1][1], at),
                      sum(w for f, w in soft if not eval(f[1], at)))
                     for x, y in itertools.product(range(-4, 5), repeat=2)
                     if eval(code, at := {"x": x, "y": y})}
            front = [c for c in costs
                     if not any(d != c and all(i <= k for i, k in zip(d, c)) for d in costs)]
            for priority, points in [("lex", sorted(costs)[:1]), ("pareto", front),
                                     ("box", [tuple(map(min, zip(*costs)))] if costs else [])]:
                with self.subTest(seed=seed, priority=priority):
                    last = "(check-sat)" * (priority == "pareto" or not costs)
                    output = solve(f"(set-option :opt.priority {priority}){script}" +
                                   "(check-sat)(get-objectives)" * len(points) + last)
                    self.assertEqual(re.findall(r"^(?:un)?sat$", output, re.MULTILINE),
                                     ["sat"] * len(points) + ["unsat"] * bool(last))
                    self.assertCountEqual(optima(output), [[number(-a), number(b), number(c)]
                                                           for a, b, c in points])

    def test_real_optima_agree_with_queries_on_both_sides(self):
        step, kinds = Fraction(1, 10**6), set()
        for seed in range(80):
            rng = random.Random(seed)
            problem = (f"{REALS}(assert {formula(rng, 'xy', 2)[0]})" +
                       "(assert (< (+ (* x x) (* y y)) 9))" * (seed % 3 == 0) +
                       "(assert (<= (- 3) x y 3))" * (seed % 3 == 1) +
                       f"(define-const t Real {polynomial(rng, 'xy', 2)[0]})")
            output = solve(problem + "(minimize t)(check-sat)(get-objectives)(get-value (t))",
                           "--decimals=8")
            if output.startswith("unsat"):
                continue
            with self.subTest(seed=seed):
                self.assertTrue(output.startswith("sat\n"), output)
                found = optima(output)[0][0]
                kinds.add(("oo" in found, "epsilon" in found, "?" in found))
                if "oo" in found:
                    self.assertEqual(solve(problem + "(assert (< t (- 1000000)))(check-sat)"),
                                     "sat\n")
                    continue
                value = decimal(found)
                self.assertEqual(solve(f"{problem}(check-sat (< t {number(value + step)}))"
                                       f"(check-sat (< t {number(value - step)}))"), "sat\nunsat\n")
                if "epsilon" not in found:
                    self.assertEqual(decimal(output.splitlines()[-1]), value)
                elif "?" not in found:
                    self.assertEqual(solve(f"{problem}(check-sat (<= t {number(value)}))"),
                                     "unsat\n")
        self.assertEqual(len(kinds), 5)

    def test_bit_vector_optima_agree_with_enumeration(self):
        operators = {"bvadd": "+", "bvsub": "-", "bvmul": "*", "bvand": "&", "bvxor": "^"}

        def word(rng, depth):
            if not depth:
                leaf = rng.choice(["x", "y", "x", "y", str(rng.randrange(16))])
                return leaf if leaf in "xy" else f"(_ bv{leaf} 4)", leaf
            op, a, b = rng.choice(list(operators)), word(rng, depth - 1), word(rng, depth - 1)
            return f"({op} {a[0]} {b[0]})", f"(({a[1]} {operators[op]} {b[1]}) % 16)"

        for seed in range(30):
            rng = random.Random(seed)
            low, high, goal = word(rng, 1), word(rng, 1), word(rng, 2)
            values = [eval(goal[1], at) for x, y in itertools.product(range(16), repeat=2)
                      if eval(f"{low[1]} <= {high[1]}", at := {"x": x, "y": y})]
            output = solve("(declare-const x (_ BitVec 4))(declare-const y (_ BitVec 4))"
                           f"(assert (bvule {low[0]} {high[0]}))"
                           f"(define-const t (_ BitVec 4) {goal[0]})(maximize t)(minimize t)"
                           "(check-sat)(get-objectives)", "--priority=box")
            self.assertEqual(output.split()[0], "sat" if values else "unsat")
            if values:
                self.assertEqual(optima(output), [[str(max(values)), str(min(values))]], seed)

    def test_a_linear_program_has_the_optimum_of_its_dual(self):
        def optimum(rows, bounds, costs, relation, goal):
            def total(coefs):
                return "(+ " + " ".join(f"(* {c} x{i})" for i, c in enumerate(coefs)) + ")"
            script = "".join(f"(declare-const x{i} Real)(assert (>= x{i} 0))"
                             for i in range(len(costs)))
            script += "".join(f"(assert ({relation} {total(r)} {b}))" for r, b in zip(rows, bounds))
            output = solve(f"{script}(define-const t Real {total(costs)})({goal} t)(check-sat)"
                           "(get-objectives)")
            self.assertRegex(output, r"^sat\n.*\n \(t [(/ \d.)]+\n")
            return optima(output)

        for seed in range(20):
            rng = random.Random(seed)
            rows = [[rng.randint(i == k, 5) for k in range(8)] for i in range(8)]
            bounds, costs = ([rng.randint(0, 9) for _ in range(8)] for _ in range(2))
            self.assertEqual(optimum(rows, bounds, costs, "<=", "maximize"),
                             optimum(list(zip(*rows)), costs, bounds, ">=", "minimize"))

    def test_soft_clauses_agree_with_enumeration(self):
        for seed in range(30):
            rng = random.Random(seed)
            clauses = [([(i, rng.random() < 0.5) for i in rng.sample(range(6), rng.randint(1, 2))],
                        Fraction(rng.randint(-2, 9), 1 + seed % 2)) for _ in range(25)]
            script = "".join(f"(declare-const p{i} Bool)" for i in range(6))
            for literals, weight in clauses:
                parts = " ".join(f"p{i}" if sign else f"(not p{i})" for i, sign in literals)
                script += f"(assert-soft (or {parts}) :weight {number(weight)})"
            least = min(sum(w for literals, w in clauses if all(at[i] != s for i, s in literals))
                        for at in itertools.product([False, True], repeat=6))
            output = solve(script + "(check-sat)(get-objectives)", "--decimals=2")
            self.assertEqual((output[:4], decimal(optima(output)[0][0])), ("sat\n", least), seed)

    def test_objectives_are_popped_and_respect_assumptions(self):
        output = solve(f"{INTEGERS}(assert (<= 0 x 9))(push)(maximize x)(check-sat)(get-objectives)"
                       "(check-sat-assuming ((< x 5)))(get-objectives)(pop)(minimize x)(check-sat)"
                       "(get-objectives)")
        self.assertEqual(optima(output), [["9"], ["4"], ["0"]])

    def test_objectives_over_functions(self):
        output = solve("(declare-fun f (Int) Int)(declare-fun g (Int) (_ BitVec 8))"
                       "(declare-const x Int)(assert (<= 0 x 5))(assert (< (f x) (* 2 x)))"
                       "(define-const a Int (f 3))(define-const b (_ BitVec 8) (g x))(push)"
                       "(assert (< (f 3) (+ (f x) (- x 2) 1)))(assert (=> (> x 3) (< a 0)))"
                       "(maximize a)(check-sat)(get-objectives)(pop)"
                       "(maximize b)(minimize x)(check-sat (distinct (g x) #xff))(get-objectives)")
        self.assertEqual(optima(output), [["5"], ["254", "0"]])
        output = solve(f"{REALS}(declare-fun f (Real) Real)(assert (= x y))(assert (< (f x) 2))"
                       "(assert (< (* (f 7) (f 7)) 9))(assert (<= 0 (f y) x 1))"
                       "(define-const a Real (f 7))(define-const b Real (f x))"
                       "(maximize a)(maximize b)(check-sat)(get-objectives)", "--priority=box")
        self.assertEqual(optima(output), [["(+ 3.0 (* (- 1.0) epsilon))", "1"]])

    def test_objectives_over_arrays_data_types_and_quantified_functions(self):
        for problem, term, wanted in [
                ("(declare-const a (Array Int Int))(assert (<= 0 (select a y) 4))(assert (< x 3))",
                 "(select (store a 1 x) y)", "4"),
                ("(declare-datatype P ((pair (one Int) (two Int))))(declare-const p P)"
                 "(assert (= p (pair x y)))(assert (< 0 x y 6))", "(+ (one p) (two p))", "9"),
                ("(declare-fun f (Int) Int)(assert (forall ((n Int)) (<= (f n) 7)))", "(f x)", "7"),
        ]:
            output = solve(f"{INTEGERS}{problem}(define-const t Int {term})(maximize t)(check-sat)"
                           "(get-objectives)(get-value (t))")
            self.assertEqual(output, f"sat\n(objectives\n (t {wanted})\n)\n((t {wanted}))\n")

    def test_a_limit_leaves_the_best_model_and_true_bounds(self):
        script = (f"{INTEGERS}(declare-const z Int)(assert (and (> x 0) (> y 0) (> z 0)))"
                  "(define-const t Int (abs (- (+ (* x x x x x) (* y y y y y)) (* z z z z z))))"
                  "(minimize t)(check-sat)(get-objectives)(get-value (t))")
        output = solve(script, "--tick-limit=30000000")
        found = re.fullmatch(r"unknown\n\(objectives\n \(t \(interval (.*) (\d+)\)\)\n\)\n"
                             r"\(\(t (\d+)\)\)\n", output)
        self.assertEqual(found[2], found[3])
        self.assertIn(found[1], ["0", "(* (- 1) oo)"])

    def test_a_problem_with_an_objective_is_not_split(self):
        path = self.write("p.smt2", f"{INTEGERS}(assert (< 0 x y 9))(maximize x)(check-sat)")
        self.assertIn("it has an objective", run(CONIFER, "cubes", path, self.folder / "c").stderr)

    def test_bad_objectives_are_errors(self):
        for command in ["(maximize true)", "(minimize)", "(assert-soft x)", "(get-objectives)",
                        "(assert-soft true :weight x)", "(assert-soft true :weight)",
                        "(assert-soft true :size 1)", "(set-option :opt.priority best)"]:
            with self.subTest(command):
                self.assertRegex(solve(REALS + command), r'^\(error "line 1 column \d+')


def decimal(text):
    found = re.search(r"(\(- )?([\d.]+)", text)
    return Fraction(found[2]) * (-1 if found[1] else 1) if found else Fraction(0)
