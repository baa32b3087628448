"""`conifer eliminate`: known results, seeded formulas at sample points, and pictures."""
import itertools
import random
import xml.etree.ElementTree as xml

from test_optima import formula, number, solve
from test_programs import CONIFER, ROOT, Folder, run


def declare(names, sort):
    return "".join(f"(declare-const {name} {sort})" for name in names)


def truths(declarations, result, points):
    """The truth of a formula over a and b at each point."""
    return solve(f"{declarations}(assert {result})" + "".join(
        f"(check-sat (= a {number(a)}) (= b {number(b)}))" for a, b in points)).split()


class Elimination(Folder):
    def eliminate(self, script, *flags):
        done = run(CONIFER, "eliminate", *flags, script=script)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout.strip()

    def test_results_are_short(self):
        for sort, quantified, wanted in [
                ("Real", "(exists ((x Real)) (= (+ (* x x) (* b x) c) 0))", "4*c <= b^2"),
                ("Real", "(forall ((x Real)) (=> (> x b) (> x c)))", "c <= b"),
                ("Real", "(forall ((x Real)) (exists ((y Real)) (= (* y y y) (+ x b))))", "true"),
                ("Real", "(exists ((x Real)) (= (* b x) 1))", "b != 0"),
                ("Real", "(exists ((x Real)) (and (> x 0) (= (/ 1 x) b)))", "b > 0"),
                ("Real", "(exists ((p Bool)) (= b (ite p 1 1)))", "b = 1"),
                ("Int", "(exists ((x Int)) (= b (+ (* 2 x) 1)))", "b mod 2 = 1"),
                ("Int", "(exists ((x Int)) (< b x c))", "c >= b + 2"),
                ("Int", "(exists ((x Int)) (and (<= 0 x 1) (= b (* x x x))))",
                 "b >= 0\nand b <= 1"),
        ]:
            with self.subTest(quantified):
                found = self.eliminate(f"{declare('bc', sort)}(assert {quantified})", "--pretty")
                self.assertEqual(found, wanted)

    def test_real_results_agree_with_the_input_at_sample_points(self):
        points = list(itertools.product(range(-2, 3), repeat=2))
        for seed in range(60):
            rng = random.Random(seed)
            bound = "xy" if seed % 3 == 0 else "x"
            body = formula(rng, "abx" + bound, 2 + (seed % 3 == 1), 1 + seed % 2)[0]
            variables = "".join(f"({name} Real)" for name in bound)
            with self.subTest(seed=seed):
                result = self.eliminate(
                    f"{declare('ab', 'Real')}(assert (exists ({variables}) {body}))")
                everything = declare("ab" + bound, "Real")
                self.assertEqual(truths(everything, result, points),
                                 truths(everything, body, points))
                self.assertEqual(solve(f"{everything}(check-sat {body} (not {result}))"), "unsat\n")

    def test_large_polynomials_are_no_reason_to_give_up(self):
        large = 7 ** 5000
        self.assertEqual(
            self.eliminate("(declare-const a Real)(assert (exists ((x Real)) (and (> x 0) (= 0 "
                           f"(+ (* x x x x x x x) (* {large} x x x) (* {large + 2} x) a)))))",
                           "--pretty"), "a < 0")

    def test_common_roots_agree_with_the_input_at_sample_points(self):
        points = list(itertools.product(range(-2, 3), repeat=2))
        for body in ["(= (+ (* x x x x x) (* a x x) b) (- (* x x x) a 1) 0)",
                     "(= (+ (* a x x x) (* b x) 1) (- (* x x x x) x b) 0)"]:
            result = self.eliminate(f"{declare('ab', 'Real')}(assert (exists ((x Real)) {body}))")
            self.assertEqual(*(truths(declare("abx", "Real"), f, points) for f in (result, body)))

    def test_integer_results_agree_with_enumeration(self):
        points = list(itertools.product(range(-3, 4), repeat=2))
        for seed in range(50):
            rng = random.Random(seed)
            text, code = formula(rng, "abxxyy", 1)
            modulus = rng.randint(1, 3)
            script = (f"{declare('ab', 'Int')}(assert (forall ((x Int)) (=> (<= a x (+ b 1)) "
                      f"(exists ((y Int)) (and (<= (- 5) y 5) (= (mod (+ x y) {modulus}) 0) "
                      f"{text})))))")
            wanted = ["sat" if all(any((x + y) % modulus == 0 and
                                       eval(code, {"a": a, "b": b, "x": x, "y": y})
                                       for y in range(-5, 6)) for x in range(a, b + 2))
                      else "unsat" for a, b in points]
            with self.subTest(seed=seed):
                self.assertEqual(truths(declare("ab", "Int"), self.eliminate(script), points),
                                 wanted)

    def test_mixed_results_agree_with_the_input_at_sample_points(self):
        points = [(f"(/ {number(a)} 2)", f"(/ {number(b)} 3)")
                  for a, b in itertools.product(range(-2, 3), repeat=2)]
        checks = "".join(f"(check-sat (= a {a}) (= b {b}))" for a, b in points)
        for seed in range(30):
            rng = random.Random(seed)
            body = f"(and (<= (- a 3) x (+ b 3)) (< (- 4) y 4) {formula(rng, 'abxxyy', 1)[0]})"
            sorts = rng.choice([("Int", "Int"), ("Int", "Real"), ("Real", "Int")])
            inner = f"(exists ((y {sorts[1]})) {body})"
            with self.subTest(seed=seed):
                parameters = declare("ab", "Real")
                result = self.eliminate(f"{parameters}(assert (exists ((x {sorts[0]})) "
                                        f"(and (distinct x a) {inner})))")
                self.assertEqual(solve(f"{parameters}(assert {result}){checks}"),
                                 solve(f"{parameters}{declare('x', sorts[0])}"
                                       f"{declare('y', sorts[1])}(assert (distinct x a))"
                                       f"(assert {body}){checks}"))

    def test_mixed_sentences_are_decided(self):
        for wanted, inner in [("sat", "(and (<= n r) (< r (+ n 1)))"),
                              ("unsat", "(and (< n r) (< r (+ n 1)))"),
                              ("sat", "(< (abs (- (* 3 n) (* 2 r))) 1.6)"),
                              ("unsat", "(< (abs (- (* 3 n) (* 2 r))) 1.5)")]:
            self.assertEqual(solve(f"(assert (forall ((r Real)) (exists ((n Int)) {inner})))"
                                   "(check-sat)"), wanted + "\n")

    def test_it_says_what_it_could_not_remove(self):
        square = "(exists ((x Int)) (= a (* x x)))"
        done = run(CONIFER, "eliminate", script=f"(declare-const a Int)(assert {square})"
                                                "(assert (exists ((y Int)) (< 0 y a)))")
        self.assertEqual(done.stdout.split(), f"(and (>= a 2) {square})".split())
        self.assertIn("could not be removed", done.stderr)

    def test_apply_replies_with_a_goal(self):
        self.assertEqual(
            solve("(declare-const a Real)(assert (exists ((x Real)) (< 0 x a)))(apply qe)"
                  "(check-sat)"),
            "(goals\n(goal\n  (> a 0.0)\n  :precision precise :depth 1)\n)\nsat\n")

    def test_the_controller_has_the_conditions_of_routh_and_hurwitz(self):
        result = self.eliminate((ROOT / "examples" / "controller.smt2").read_text())
        wanted = "(and (> ki 0) (> (* (- 8 kp) (+ 1 kp)) (* 9 ki)))"
        self.assertEqual(solve(f"{declare(['kp', 'ki'], 'Real')}"
                               f"(check-sat (distinct {result} {wanted}))"), "unsat\n")

    def picture(self, script):
        """The labels, and by colour and width the points of each path."""
        path = self.folder / "region.svg"
        self.eliminate(script, f"--plot={path}")
        root = xml.parse(path).getroot()
        marks = [[tuple(map(int, m.lower().split("h")[0].split()))
                  for m in p.get("d").split("M")[1:]]
                 for p in root.findall("{*}path") if p.get("transform")]
        return [t.text for t in root.findall("{*}text")], marks

    def test_a_picture_shows_areas_borders_and_points(self):
        names = declare(["|a<&|", "b"], "Real")
        disc = "(+ (* |a<&| |a<&|) (* b b))"
        for relation, wanted in [(f"(< {disc} 1)", "11000"), (f"(<= {disc} 1)", "10100"),
                                 (f"(= {disc} 1)", "00100"), (f"(= {disc} 0)", "00001")]:
            with self.subTest(relation):
                labels, marks = self.picture(f"{names}(assert {relation})")
                self.assertLessEqual({"a<&", "b", "0"}, set(labels))
                self.assertEqual("".join(str(int(bool(m))) for m in marks), wanted)
                radii = [((x - 3240) ** 2 + (y - 2600) ** 2) ** 0.5 for x, y in marks[1] + marks[2]]
                self.assertTrue(all(abs(r - 1600) < 2 for r in radii))

    def test_a_picture_of_integers_has_a_dot_for_each(self):
        marks = self.picture(f"{declare('ab', 'Int')}(assert (<= 0 a b 3))")[1]
        self.assertEqual(len(marks[4]), 10)

    def test_a_picture_needs_one_or_two_variables(self):
        path = self.folder / "region.svg"
        done = run(CONIFER, "eliminate", f"--plot={path}",
                   script=f"{declare('abc', 'Real')}(assert (< a b c))")
        self.assertEqual((done.returncode, path.exists()), (1, False))
        self.assertIn("one or two free variables", done.stderr)

    def test_consequences_answer_for_the_logic(self):
        script = f"{declare('bcx', 'Real')}(assert (= (+ (* x x) (* b x) c) 0))"
        for logic, flags, wanted in [("QF_NRA", [], "4*c <= b^2"), ("QF_LRR", [], "true"),
                                     ("QF_NRA", ["--strengthen=false"], "true"),
                                     ("QF_LRR", ["--strengthen"], "4*c <= b^2")]:
            self.assertEqual(run(CONIFER, "consequences", "--pretty", "--onto=b,c", *flags,
                                 script=f"(set-logic {logic}){script}").stdout, wanted + "\n")
