"""Questions that algebra settles at once, and on which a search alone would not end."""
import itertools
import math
import operator
import random
import re
from collections import Counter
from fractions import Fraction

from test_certificates import Certifying
from test_lemmas import script
from test_programs import CONIFER, run
from benchlib.generate import determined, mixed, nested_remainders, numeral, power_modulo
from benchlib.scramble import parse

LIMIT = "--tick-limit=100000000"
MEANINGS = {
    "+": lambda *a: sum(a), "*": lambda *a: math.prod(a), "mod": operator.mod,
    "-": lambda a, *b: a - sum(b) if b else -a, "=": operator.eq, "distinct": operator.ne,
    "<": operator.lt, ">": operator.gt, "<=": lambda a, b, c: a <= b <= c, "or": operator.or_,
    "not": operator.not_, "to_int": math.floor, "to_real": Fraction, "is_int": lambda a: a % 1 == 0,
}

# The hypotheses, a claim that follows, and one that does not.
ROUNDING = [
    ("(is_int x)", "(is_int (+ x 1.0))", "(is_int (+ x 0.5))"),
    ("(is_int x) (is_int y)", "(is_int (- (* 3.0 x) y))", "(is_int (/ (- x y) 2.0))"),
    ("(is_int (+ x y)) (is_int (- x y))", "(is_int (* 2.0 x))", "(is_int x)"),
    ("(is_int (* 2.0 x)) (is_int (* 3.0 x))", "(is_int x)", "(is_int (/ x 6.0))"),
    ("(is_int x) (is_int y)", "(is_int (* x y))", "(is_int (* 0.5 x y))"),
    ("(is_int y)", "(= (to_int (+ x y)) (+ (to_int x) (to_int y)))",
     "(= (to_int (- y x)) (- (to_int y) (to_int x)))"),
    ("", "(= (to_int (* 2.0 x)) (+ (to_int x) (to_int (+ x 0.5))))",
     "(= (to_int (* 2.0 x)) (* 2 (to_int x)))"),
    ("", "(= (to_int (/ x 3.0)) (div (to_int x) 3))", "(= (to_int (/ x 1.5)) (div (to_int x) 3))"),
    ("(not (is_int x))", "(= (+ (to_int x) (to_int (- x))) (- 1))", "(is_int (* 2.0 x))"),
]
POWERS = [
    *[lemma for p in (53, 1009, 65537) for lemma in [
        ("", f"(= {power_modulo('x', p, p)} (mod x {p}))",
         f"(= {power_modulo('x', p - 1, p)} 1)"),
        (f"(distinct (mod x {p}) 0)", f"(= {power_modulo('x', p - 1, p)} 1)",
         f"(= {power_modulo('x', p // 2, p)} 1)"),
        ("", f"(= {power_modulo('(+ x y)', p, p)} (mod (+ x y) {p}))",
         f"(= {power_modulo('(+ x y)', p + 1, p)} (mod (+ x y) {p}))")]],
    # RSA with the primes 53 and 61, and the least number of Carmichael.
    ("(<= 0 x 3232)", f"(= {power_modulo(power_modulo('x', 17, 3233), 413, 3233)} x)",
     f"(= {power_modulo(power_modulo('x', 17, 3233), 412, 3233)} x)"),
    ("", f"(= {power_modulo('x', 561, 561)} (mod x 561))",
     f"(= {power_modulo('x', 559, 559)} (mod x 559))"),
]


def value(node, names):
    if isinstance(node, str):
        return names[node] if node in names else (Fraction if "." in node else int)(node)
    if node[0] == "let":
        return value(node[2], names | {name: value(term, names) for name, term in node[1]})
    return MEANINGS[node[0]](*(value(argument, names) for argument in node[1:]))


def holds_somewhere(problem, values):
    commands = parse(problem)
    names = [command[1] for command in commands if command[0] == "declare-const"]
    return any(all(value(command[1], dict(zip(names, point))) for command in commands[len(names):])
               for point in itertools.product(values, repeat=len(names)))


def throw(rng, error):
    """A stone with a start p and a velocity v hits five moving targets, at the times t."""
    start = [rng.randint(10 ** 14, 10 ** 15) for _ in range(3)]
    velocity = [rng.randint(-300, 300) for _ in range(3)]
    lines = [f"(declare-const {name}{i} Int)" for name in "pvt" for i in range(5)]
    for target in range(5):
        time = rng.randint(10 ** 11, 10 ** 12)
        for axis in range(3):
            speed = rng.randint(-300, 300)
            place = start[axis] + (velocity[axis] - speed) * time + error * (target == axis == 0)
            lines.append(f"(assert (= (+ p{axis} (* v{axis} t{target}))"
                         f" (+ {numeral(place)} (* {numeral(speed)} t{target}))))")
    return "".join(lines)


class Algebra(Certifying):
    def decide(self, problem, statistic, *options):
        """The answer, and whether the statistic has counted anything."""
        result = run(CONIFER, LIMIT, "--stats", *options, script=problem + "(check-sat)")
        self.assertNotRegex(result.stderr, r"rejected-models +[1-9]")
        return result.stdout.strip(), bool(re.search(statistic + " +[1-9]", result.stderr))

    def check(self, sort, table):
        for hypotheses, true, false in table:
            with self.subTest(true):
                self.assertEqual(self.solve(script(sort, hypotheses, true), LIMIT), "unsat\n")
                self.assertEqual(self.solve(script(sort, hypotheses, false), LIMIT), "sat\n")

    def test_rounding(self):
        self.check("Real", ROUNDING)
        for hypotheses, true, _ in ROUNDING:
            self.assertEqual(self.certify(script("Real", hypotheses, true))[0], "valid", true)

    def test_a_real_that_need_not_be_an_integer(self):
        self.assertEqual(self.solve(
            "(declare-const x Real)(declare-const i Int)(declare-const j Int)(assert (or (> j 1)"
            " (= x (to_real i))))(assert (not (is_int x)))(check-sat)", LIMIT), "sat\n")

    def test_generated_rounding_is_decided(self):
        answers = Counter()
        for seed in [*range(150), 10181, 10205, 10299, 10480, 20827, 25210]:
            problem = "".join(mixed(random.Random(seed)))
            answer = self.solve(problem + "(check-sat)", LIMIT).strip()
            answers[answer] += 1
            if answer == "unsat":
                self.assertFalse(holds_somewhere(problem, [Fraction(i, 12) for i in range(24)]))
        self.assertEqual(set(answers), {"sat", "unsat"})

    def test_powers_modulo_a_constant(self):
        self.check("Int", POWERS)

    def test_generated_remainders_agree_with_enumeration(self):
        by_algebra = Counter()
        for seed in range(120):
            problem = "".join(nested_remainders(random.Random(seed)))
            answer, is_used = self.decide(problem, "lemmas-modular", "--engine=lemmas")
            by_algebra[answer] += is_used
            period = math.lcm(*map(int, re.findall(r"\(\* h h\) (\d+)", problem)))
            if answer != "sat":
                self.assertEqual(answer, "unsat", seed)
                self.assertFalse(holds_somewhere(problem, range(-20, max(21, period))), seed)
        self.assertGreater(min(by_algebra["sat"], by_algebra["unsat"]), 10)

    def test_one_throw_hits_five_targets(self):
        for seed in range(6):
            self.assertEqual(self.decide(throw(random.Random(seed), seed % 2), "lemmas-systems")[0],
                             ["sat", "unsat"][seed % 2])

    def test_a_planted_solution_is_never_lost(self):
        outcomes = Counter(self.decide("".join(determined(random.Random(seed))), "lemmas-systems",
                                       "--engine=lemmas") for seed in range(100))
        self.assertNotIn("unsat", [answer for answer, _ in outcomes])
        self.assertGreater(outcomes["sat", True], 60)

    def test_a_certificate_justifies_residues_and_roots(self):
        n = 10 ** 12
        for problem in [script("Int", *POWERS[3][:2]),
                        script("Int", f"(= (+ (* x x) (* 3 y)) {n * (n + 3)})"
                               f"(= (+ (* y y) (* 5 x)) {n * (n + 5)})", "(= x y)")]:
            self.assertEqual(self.certify(problem, "--engine=lemmas")[0], "valid")

    def test_the_groebner_module_sees_squares_of_polynomials(self):
        squares = "(= (+ (^ (- x y) 2) (^ z 2)) 0)"
        quartic = "(= (+ (^ (- (* x x) (* y z)) 2) (^ (- (* x y) z 1) 2)) 0)"
        for hypotheses, true, false in [(squares, "(= (+ x z) y)", "(= x z)"),
                                        (quartic, "(= (* x y) (+ z 1))", "(= (* x y) z)")]:
            chain = "--strategy=simplex,groebner", "--groebner=reduce"
            self.assertEqual(self.solve(script("Real", hypotheses, true), *chain), "unsat\n")
            self.assertNotEqual(self.solve(script("Real", hypotheses, false), *chain), "unsat\n")
