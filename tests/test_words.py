"""Bit-vectors and powers with variable exponents, as scripts use them."""
import itertools
import unittest

from recipes import Recipes
from test_certificates import CHECK
from test_programs import CONIFER, run

WORDS = "(declare-const x (_ BitVec {0}))(declare-const y (_ BitVec {0}))"
INTS = "".join(f"(declare-const {name} Int)" for name in "abmn")

# Where x is #xB6.
RESHAPED = {"((_ extract 6 2) x)": "#b01101", "(concat x #b1 x)": "#b10110110110110110",
            "((_ repeat 2) x)": "#xb6b6", "((_ zero_extend 4) x)": "#x0b6",
            "((_ sign_extend 4) x)": "#xfb6", "((_ sign_extend 0) x)": "#xb6",
            "((_ rotate_left 11) x)": "#xb5", "((_ rotate_right 1) x)": "#x5b",
            "(bvnot x)": "#x49", "(bvneg x)": "#x4a", "(bvnego x)": "false",
            "(bvcomp x x)": "#b1", "(bvredor x)": "#b1", "(bvredand x)": "#b0",
            "(ubv_to_int x)": "182", "(bv2nat x)": "182", "(sbv_to_int x)": "(- 74)",
            "((_ int_to_bv 4) (sbv_to_int x))": "#x6", "((_ int2bv 3) (- 1))": "#b111"}


def replies(script, *options):
    return run(CONIFER, "--tick-limit=1000000000", *options, script=script).stdout.splitlines()


def signed(value, width):
    return value - (value >> (width - 1) << width)


def towards_zero(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def meanings(a, b, width):
    """What the standard says, as truth values, or as integers whose low bits count."""
    s, t, half = signed(a, width), signed(b, width), 2 ** (width - 1)
    return {"bvand": a & b, "bvor": a | b, "bvxor": a ^ b, "bvnand": ~(a & b), "bvnor": ~(a | b),
            "bvxnor": ~(a ^ b), "bvadd": a + b, "bvsub": a - b, "bvmul": a * b,
            "bvudiv": a // b if b else -1, "bvurem": a % b if b else a,
            "bvsdiv": towards_zero(s, t) if t else (1 if s < 0 else -1),
            "bvsrem": s - t * towards_zero(s, t) if t else s, "bvsmod": s % t if t else s,
            "bvshl": a << min(b, width), "bvlshr": a >> min(b, width), "bvashr": s >> min(b, width),
            "bvult": a < b, "bvule": a <= b, "bvugt": a > b, "bvuge": a >= b,
            "bvslt": s < t, "bvsle": s <= t, "bvsgt": s > t, "bvsge": s >= t,
            "bvuaddo": a + b >= 2 * half, "bvusubo": a < b, "bvumulo": a * b >= 2 * half,
            "bvsaddo": not -half <= s + t < half, "bvssubo": not -half <= s - t < half,
            "bvsmulo": not -half <= s * t < half, "bvsdivo": s == -half and t == -1}


def literal(value, width):
    return str(value).lower() if isinstance(value, bool) else f"(_ bv{value % 2 ** width} {width})"


class Words(Recipes):
    def test_the_manual(self):
        self.follow("words.md", "Bit-vectors")
        self.follow("words.md", "Powers")

    def test_few_inputs_are_all_tried(self):
        a, b = "x", "y"
        script = WORDS.format(8)
        for step in range(13):
            script += (f"(define-const a{step} (_ BitVec 8) (ite (= {b} #x00) {a} {b}))"
                       f"(define-const b{step} (_ BitVec 8) "
                       f"(ite (= {b} #x00) {b} (bvurem {a} {b})))")
            a, b = f"a{step}", f"b{step}"
        # Euclid's algorithm takes longest on two Fibonacci numbers.
        script += (f"(push)(assert (distinct (bvurem x {a}) #x00))(check-sat)(pop)"
                   "(assert (distinct b10 #x00))(check-sat)(get-value (x y))")
        self.assertEqual(replies(script, "--engine=blast", "--tick-limit=20000000"),
                         ["unsat", "sat", "((x #x90)", " (y #xe9))"])

    def test_each_operator_means_what_the_standard_says(self):
        for width, engine in itertools.product([1, 3, 70], ["lemmas", "blast"]):
            edges = {v % 2 ** width for v in [0, 1, 2, 3, -1, -2, -3, 2 ** (width - 1)]}
            script = WORDS.format(width)
            for a, b in itertools.product(edges, repeat=2):
                claims = " ".join(f"(= ({name} x y) {literal(value, width)})"
                                  for name, value in meanings(a, b, width).items())
                script += (f"(push)(assert (= (concat x y) {literal(a << width | b, 2 * width)}))"
                           f"(define-const claim Bool (and {claims}))(check-sat-assuming (claim))"
                           "(assert (not claim))(check-sat)(pop)")
            self.assertEqual(replies(script, f"--engine={engine}"),
                             ["sat", "unsat"] * len(edges) ** 2, (width, engine))

    def test_bits_are_moved_and_converted(self):
        for term, value in RESHAPED.items():
            script = (WORDS.format(8) + f"(assert (= x #xB6))(check-sat)(eval {term})"
                      f"(assert (distinct {term} {value}))(check-sat)")
            self.assertEqual(replies(script), ["sat", value, "unsat"], term)

    def test_wide_arithmetic_is_proved_as_integers(self):
        for claim in ["(= x (bvadd (bvmul (bvudiv x y) y) (bvurem x y)))",
                      "(= (bvmul (bvadd x y) (bvsub x y)) (bvsub (bvmul x x) (bvmul y y)))",
                      "(= (bvadd x y) (bvadd (bvand x y) (bvor x y)))",
                      "(=> (bvule x (bvudiv (bvnot (_ bv0 512)) y)) (not (bvumulo x y)))"]:
            self.assertEqual(replies(WORDS.format(512) + f"(assert (not {claim}))(check-sat)"),
                             ["unsat"], claim)

    def test_masks_and_shifts_are_proved_as_circuits(self):
        for claim in ["(= (bvand x (bvneg x)) (bvand x (bvnot (bvsub x (_ bv1 32)))))",
                      "(= (bvlshr (bvshl x y) y) (bvand x (bvlshr #xffffffff y)))",
                      "(= (bvxor (bvashr x y) (bvashr (bvnot x) y)) #xffffffff)"]:
            self.assertEqual(replies(WORDS.format(32) + f"(assert (not {claim}))(check-sat)"),
                             ["unsat"], claim)

    def test_a_function_has_only_so_many_values(self):
        start = "(declare-fun f (Int) (_ BitVec 1))"
        self.assertEqual(replies(start + "(check-sat (distinct (f 0) (f 1) (f 2)))"
                                 "(assert (distinct (f 0) (f 1)))(check-sat)"
                                 "(assert (distinct (f 0) (f 1) (f 2)))(check-sat)"),
                         ["unsat", "sat", "unsat"])
        self.assertIn(" 1)", replies(start + "(maximize (bv2nat (f 0)))(check-sat)"
                                     "(get-objectives)")[2])

    def test_a_core_leaves_out_what_is_needless(self):
        script = WORDS.format(8) + """(assert (! (bvult x y) :named a))
        (assert (! (= (bvand x y) #x03) :named b))(assert (! (= (bvor x y) x) :named c))
        (assert (! (bvult #x01 (bvmul x x)) :named d))(check-sat)(get-unsat-core)"""
        answer, core = replies("(set-option :produce-unsat-cores true)" + script)
        self.assertEqual(answer, "unsat")
        self.assertLessEqual({"a", "c"}, set(core.strip("()").split()))

    def test_faults_are_named(self):
        for term, message in [("(bvadd x #x1)", "expected a term of sort (_ BitVec 8)"),
                              ("(bvnot 1)", "expected a bit-vector"), ("#b12", "binary digits"),
                              ("((_ extract 8 0) x)", "j <= i < 8"), ("#", "binary digits"),
                              ("((_ repeat 0) x)", "at least one bit"), ("(_ bv1)", "width"),
                              ("(_ bv1 0)", "at least one bit")]:
            self.assertIn(message, replies(WORDS.format(8) + f"(assert (= x {term}))")[0])
        self.assertEqual(replies(WORDS.format(10 ** 30))[0], "unsupported")

    def test_a_refutation_has_a_certificate(self):
        for script in [WORDS.format(8) + "(assert (bvult x (bvand x y)))(check-sat)",
                       WORDS.format(8) + "(check-sat (bvult x ((_ rotate_left 8) x)))",
                       INTS + "(assert (< (** 2 n) n))(check-sat)"]:
            problem, proof = self.write("a.smt2", script), self.folder / "a.proof"
            self.assertEqual(run(CONIFER, f"--proof={proof}", problem).stdout, "unsat\n")
            self.assertRegex(run(CHECK, problem, proof).stdout, "^valid", script)


class Powers(unittest.TestCase):
    def test_small_powers_have_the_standard_values(self):
        script = INTS + "(assert (= (div 1 0) 7))"
        points = list(itertools.product(range(-3, 4), repeat=2))
        for b, n in points:
            value = b ** n if n >= 0 else {0: 7, 1: 1, -1: (-1) ** -n}.get(b, 0)
            script += (f"(push)(assert (and (<= {b} b {b}) (<= {n} n {n})))"
                       f"(check-sat (= (** b n) {value}))(check-sat (distinct (** b n) {value}))"
                       "(pop)")
        for options in [[], ["--simplify-bounds=false", "--engine=lemmas"]]:
            self.assertEqual(replies(script, *options), ["sat", "unsat"] * len(points))

    def test_the_power_of_z3_has_reciprocals(self):
        self.assertEqual(replies(INTS + "(assert (= (^ 2 n) 0.125))(check-sat)(eval n)"),
                         ["sat", "(- 3)"])

    def test_laws_are_proved(self):
        for claim in ["(= (** a (+ n 1)) (* a (** a n)))", "(> (** 2 n) n)",
                      "(= (** a (+ m n)) (* (** a m) (** a n)))",
                      "(= (** (* a b) n) (* (** a n) (** b n)))",
                      "(= (** (** a m) n) (** a (* m n)))", "(= (** 4 n) (** 2 (* 2 n)))",
                      "(=> (< (** 2 m) (** 2 n)) (< m n))", "(<= (** 2 n) (** 3 n))",
                      "(=> (< m n) (<= (* 2 (** 2 m)) (** 2 n)))", "(>= (** a (* 2 n)) 0)",
                      "(distinct (** 2 n) 1000000)", "(=> (> n 0) (= (mod (** 2 n) 2) 0))"]:
            script = INTS + f"(assert (and (>= m 0) (>= n 0) (not {claim})))(check-sat)"
            self.assertEqual(replies(script), ["unsat"], claim)

    def test_logarithms_are_found(self):
        for formula, value in [(f"(= (** 3 n) {3 ** 200})", "200"),
                               ("(and (= (** b n) 243) (> n 1))", "5"),
                               ("(and (= (- (** 3 m) (** 2 n)) 1) (> n 1))", "3")]:
            self.assertEqual(replies(INTS + f"(assert {formula})(check-sat)(eval n)"),
                             ["sat", value], formula)

    def test_a_power_that_is_too_large_gives_unknown(self):
        script = INTS + f"(assert (and (> n {10 ** 30}) (> (** 2 n) a)))(check-sat)"
        self.assertEqual(replies(script, "--tick-limit=20000000"), ["unknown"])
